"""Commands, each in a process of its own, here or on a cluster. One that crashes harms no other."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from orbitalshrink.cluster import scheduler

Label = TypeVar("Label")

_TICK = 0.02


@dataclass(frozen=True)
class Job:
    """Python's `arguments`. The last line of output is a JSON object.

    A worker gets copies of the `files`, which the arguments must name relative to the working folder.
    """

    arguments: tuple[str, ...]
    files: tuple[str, ...] = ()


@dataclass(frozen=True)
class Finished:
    """With an `answer`, or else with the `failure`. Time and memory are those of the whole process."""

    answer: dict[str, Any] = field(default_factory=dict)
    failure: str = ""
    warnings: str = ""
    seconds: float = 0.0
    megabytes: float = 0.0


def run_jobs(
    jobs: Iterable[tuple[Label, Job]], workers: int = 1, address: str | None = None
) -> Generator[tuple[Label, Finished]]:
    """In the order in which they end. A job is drawn only when it can start. Closing this kills those that run."""
    waiting, running = iter(jobs), dict[Any, Label]()
    with ExitStack() as stack:
        start, slots = _locally(stack, workers) if address is None else _on_a_cluster(stack, address)
        while True:
            running |= {start(job): label for label, job in islice(waiting, max(0, slots() - len(running)))}
            if not running:
                return
            while not (ended := [future for future in running if future.done()]):
                time.sleep(_TICK)
            for future in ended:
                yield running.pop(future), _result(future)


def _result(future: Any) -> Finished:
    try:
        finished: Finished = future.result()
    except Exception as error:  # Dask has several for lost workers and a lost scheduler.
        return Finished(failure=f"the job was lost: {type(error).__name__}: {error}".splitlines()[0])
    return finished


def _locally(stack: ExitStack, workers: int) -> tuple[Callable[[Job], Any], Callable[[], int]]:
    pool, stop = stack.enter_context(ThreadPoolExecutor(workers)), threading.Event()
    stack.callback(stop.set)
    return lambda job: pool.submit(_run, job, Path(), stop.is_set), lambda: workers


def _on_a_cluster(stack: ExitStack, address: str) -> tuple[Callable[[Job], Any], Callable[[], int]]:
    client = stack.enter_context(scheduler.connected(address))

    def start(job: Job) -> Any:
        contents = {}
        for file in job.files:
            with suppress(OSError):  # The job itself says that the file is missing.
                contents[_mirrored(file)] = Path(file).read_bytes()
        with warnings.catch_warnings(action="ignore"):  # Dask would rather scatter, but a lost worker loses that.
            return client.submit(_run_on_copies, job, contents, _mirrored("."), pure=False)

    def slots() -> int:
        if client.status != "running":
            raise ConnectionError("the connection to the scheduler was lost")
        return scheduler.slots(client)

    return start, slots


def _mirrored(path: str) -> str:
    return "/".join(Path(os.path.normpath(Path.cwd() / path)).parts[1:])


def _run_on_copies(job: Job, contents: dict[str, bytes], folder: str) -> Finished:
    with tempfile.TemporaryDirectory() as root:
        Path(root, folder).mkdir(parents=True, exist_ok=True)
        for name, content in contents.items():
            Path(root, name).parent.mkdir(parents=True, exist_ok=True)
            Path(root, name).write_bytes(content)
        return _run(job, Path(root, folder), scheduler.abandoned)


def _run(job: Job, folder: Path, abandoned: Callable[[], bool]) -> Finished:
    command = [sys.executable, "-SP", str(Path(__file__).with_name("keeper.py")), *job.arguments]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        with subprocess.Popen(
            command, cwd=folder, stdin=subprocess.PIPE, stdout=output, stderr=errors, start_new_session=True
        ) as keeper:
            while keeper.poll() is None and not abandoned():
                time.sleep(_TICK)
        return _finished(_lines(output), _lines(errors))


def _lines(file: Any) -> list[str]:
    file.seek(0)
    return [line for line in file.read().decode(errors="replace").splitlines() if line.strip()]


def _finished(output: list[str], errors: list[str]) -> Finished:
    status, seconds, megabytes = 1.0, 0.0, 0.0
    with suppress(ValueError, IndexError):
        status, seconds, megabytes = map(float, output[-1].split())
        if status == 0:
            return Finished(json.loads(output[-2]), "", "; ".join(errors), seconds, megabytes)
    failure = errors[-1].removeprefix("orbitalshrink: ") if errors else "the process gave no answer"
    return Finished(
        {}, f"the process was ended by signal {-status:.0f}" if status < 0 else failure, "", seconds, megabytes
    )
