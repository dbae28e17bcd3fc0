"""Running `python -m orbitalshrink` in a process of its own, so that no private entry point is needed."""

import atexit
import json
import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

HERE = Path(__file__).parent
FILES = HERE / "files"
PLUGINS = HERE / "plugins"


def run(*arguments, folder=FILES, fresh=False):
    """A `fresh` process starts as a user's does. Any other is forked from the launcher, which is far quicker."""
    arguments = [str(argument) for argument in arguments]
    if fresh or sys.platform != "linux":
        line = [sys.executable, "-m", "orbitalshrink", *arguments]
        return subprocess.run(line, cwd=folder, capture_output=True, text=True, timeout=120, check=False)
    with tempfile.TemporaryDirectory() as scratch:
        stdout, stderr = Path(scratch, "stdout"), Path(scratch, "stderr")
        request = {"arguments": arguments, "folder": folder, "stdout": stdout, "stderr": stderr}
        print(json.dumps(request, default=os.fspath), file=_launcher().stdin, flush=True)
        status = int(_launcher().stdout.readline())
        return subprocess.CompletedProcess(arguments, status, stdout.read_text(), stderr.read_text())


def run_json(*arguments, status=0, **how):
    finished = run(*arguments, "--json", **how)
    assert finished.returncode == status, finished.stderr
    return json.loads(finished.stdout)


@cache
def _launcher():
    line = [sys.executable, "-P", HERE / "launcher.py"]
    launcher = subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    atexit.register(launcher.communicate)  # It ends with its input.
    return launcher
