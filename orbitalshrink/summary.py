"""A result in words, for the terminal and the report."""

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from orbitalshrink.result import Result


def summary(result: "Result") -> dict[str, str | None]:
    stats = result.stats
    symmetry = master = None
    if stats.log10_order is not None:
        symmetry = f"a group of order {group_order(stats.log10_order)}" if stats.log10_order else "none"
    if stats.master_columns is not None and stats.master_rows is not None:
        master = size(stats.master_columns, stats.master_rows)
    if result.route == "engine":
        route = "engine, with the master's bound" if master else "engine"
    elif result.route == "exact":
        route = "exact: the master needs no slave"
    else:
        verdicts = f"{stats.lifted:,} lifted, {stats.refuted:,} refuted, {stats.undecided:,} undecided"
        route = (
            f"slave {result.route}: {counted(stats.points, 'master point')} ({verdicts}), {counted(stats.cuts, 'cut')}"
        )
    return {
        "model": f"{size(stats.columns, stats.rows)}, {counted(stats.nonzeros, 'nonzero')}",
        "symmetry": symmetry,
        "blocks": None if stats.blocks is None else f"{stats.blocks:,}",
        "master": master,
        "cluster": None if stats.parts is None else counted(stats.parts, "part"),
        "route": route,
        "status": result.status + " (interrupted)" * stats.interrupted,
        "objective": number(result.objective),
        "bound": number(result.bound),
        "gap": f"{result.gap:.4%}" if result.gap else None,
        "time": f"{result.seconds:.2f} s",
    }


def number(value: float | None) -> str:
    return "none" if value is None else f"{value:.12g}"


def size(columns: int, rows: int) -> str:
    return f"{counted(columns, 'column')}, {counted(rows, 'row')}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)


def group_order(log10_order: float) -> str:
    if log10_order < 9:
        return f"{round(10**log10_order):,}"
    return f"{10 ** (log10_order % 1):.2f}e{math.floor(log10_order)}"
