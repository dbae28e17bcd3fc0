"""A worker that crashes or hangs loses only its own call."""

import os
import time

from benchmarks.workers import in_workers


def test_each_seed_gets_its_answer():
    assert dict(in_workers(abs, range(-5, 0), workers=2, seconds=60)) == {-5: 5, -4: 4, -3: 3, -2: 2, -1: 1}


def test_a_crash_has_no_answer_and_the_next_call_runs():
    assert list(in_workers(os._exit, [1, 2], workers=1, seconds=60)) == [(1, None), (2, None)]


def test_a_hang_is_ended():
    assert list(in_workers(time.sleep, [3600], workers=1, seconds=0.1)) == [(3600, None)]
