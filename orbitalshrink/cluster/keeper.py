"""Runs Python with its arguments, and kills it if standard input closes. Then prints its status, time and memory.

A child's peak memory counts what its parent held when it forked, so this script stays small.
"""

import os
import subprocess
import sys
import threading
import time


def main() -> None:
    started = time.perf_counter()
    child = subprocess.Popen([sys.executable, "-P", *sys.argv[1:]], stdin=subprocess.DEVNULL)

    def kill_when_abandoned() -> None:
        os.read(0, 1)
        child.kill()

    threading.Thread(target=kill_when_abandoned, daemon=True).start()
    print(f"\n{child.wait()}", time.perf_counter() - started, _megabytes())


def _megabytes() -> float:
    if sys.platform == "win32":
        return 0.0
    import resource

    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024 ** (2 if sys.platform == "darwin" else 1)


if __name__ == "__main__":
    main()
