"""Forks a process for each command line on standard input, and answers with its exit status.

Loading NumPy, SciPy and the solvers takes most of a small command's time, and here it is done once.
"""

import json
import os
import runpy
import signal
import sys

TIME_LIMIT = 120


def become_the_command(arguments, folder, stdout, stderr):
    os.chdir(folder)
    for descriptor, path in [(1, stdout), (2, stderr)]:
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), descriptor)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with Ctrl-C ignored.
    signal.alarm(TIME_LIMIT)
    sys.argv = ["orbitalshrink", *arguments]
    runpy.run_module("orbitalshrink", run_name="__main__")
    sys.exit(0)


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # A process with threads must not fork.
    import pyscipopt  # noqa: F401

    from orbitalshrink import solve  # noqa: F401

    for request in sys.stdin:
        child = os.fork()
        if child == 0:
            become_the_command(**json.loads(request))
        _, status = os.waitpid(child, 0)
        print(os.waitstatus_to_exitcode(status), flush=True)
