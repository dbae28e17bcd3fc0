"""The measures of solution quality."""

from pathlib import Path

import pytest

from benchmarks import harness, quality
from benchmarks.suites import Case
from orbitalshrink.cluster.jobs import Finished

CASE = Case(Path("model.mps"), "model", 1)


def run(history, status="feasible"):
    answer = {"status": status, "objective": history[-1][1] if history else None, "history": history, "seconds": 9.0}
    return harness.judged(Finished(answer, seconds=10.0), CASE, 0.0)


def test_the_primal_integral_counts_start_up_and_each_solution():
    """Two seconds without a solution, four at a gap of a half, and four at the best value."""
    assert quality.primal_integral(run([(1, 20), (5, 10)]), 10, 10) == pytest.approx(0.4)
    assert quality.primal_integral(run([]), 10, 10) == 1


def test_losses_are_reported_beside_wins(capsys):
    other = Case(Path("other.mps"), "other", -1)
    runs = {harness.OURS: run([(1, 10)]), "scip": run([(1, 12)])}
    quality.report(list(runs), {CASE: runs, other: runs}, 10)
    printed = capsys.readouterr().out
    assert "| model | win | 10 | 12 | scip |" in printed and "| other | loss | 10 | 12 | scip |" in printed
    assert printed.count("1 of 2 (50%)") == 2
