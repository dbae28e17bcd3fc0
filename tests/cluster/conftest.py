import subprocess
import sys

import distributed
import pytest


class Cluster:
    """A scheduler on loopback, and workers that are processes of their own, in another folder than the client's."""

    def __init__(self, folder):
        self._folder, self.workers = folder, []
        self._local = distributed.LocalCluster(
            n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", scheduler_kwargs={"dashboard": False}
        )
        self.address = self._local.scheduler_address
        self.client = distributed.Client(self.address, set_as_default=False)

    def fill(self, count=2):
        options = "--no-nanny --no-dashboard --nthreads 1 --host 127.0.0.1 --dashboard-address 127.0.0.1:0"
        command = [sys.executable, "-m", "distributed.cli.dask_worker", self.address, *options.split()]
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        for _ in range(count - len(self.workers)):
            self.workers.append(subprocess.Popen(command, cwd=self._folder, stderr=subprocess.DEVNULL))
        self.client.wait_for_workers(count, timeout=120)
        return self

    def close(self):
        for worker in self.workers:
            worker.kill()
            worker.wait()
        self.client.close()
        self._local.close()


@pytest.fixture(scope="session")
def _cluster(tmp_path_factory):
    yield (cluster := Cluster(tmp_path_factory.mktemp("workers")))
    cluster.close()


@pytest.fixture
def cluster(_cluster):
    return _cluster.fill()
