"""Measuring a command as a whole process, start-up included. Needs Linux."""

import json
import subprocess
import sys
from dataclasses import dataclass
from typing import Any

ORBITALSHRINK = [sys.executable, "-P", "-m", "orbitalshrink"]

# A child's peak memory counts what its parent held when it forked, so a small process does the starting.
_STOPWATCH = """
import resource, subprocess, sys, time
started = time.perf_counter()
status = subprocess.run(sys.argv[1:]).returncode
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
sys.exit(status)
"""


@dataclass(frozen=True)
class Measured:
    answer: dict[str, Any]
    seconds: float
    megabytes: float


def measure(command: list[str]) -> Measured:
    """The command's last line of output must be a JSON object."""
    done = subprocess.run([sys.executable, "-S", "-c", _STOPWATCH, *command], stdout=subprocess.PIPE, check=True)
    *_, answer, figures = done.stdout.splitlines()
    seconds, megabytes = map(float, figures.split())
    return Measured(json.loads(answer), seconds, megabytes)
