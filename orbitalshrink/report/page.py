"""One page that needs no other file. All text from the model is escaped."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.families.problem import with_input
from orbitalshrink.formats.pictures import escaped
from orbitalshrink.model.model import Model
from orbitalshrink.report import matrices
from orbitalshrink.report.groups import solution_by_blocks
from orbitalshrink.report.summary import summary
from orbitalshrink.report.timeline import timeline
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.result import Result
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.symmetry.blocks import find_blocks
from orbitalshrink.symmetry.group import formulation_group

_SHOWN = 500
_QUICK = 100_000  # Nonzeros up to which blocks and orbits are worth finding just for a picture.
_MOST_FOR_BLOCKS = 2_000_000  # The same for showing the solution by blocks.
_GROUP_SECONDS = 0.3
_HEAD = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: white; max-width: 900px; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.5em; overflow-wrap: anywhere } h2 { font-size: 1.15em; margin-top: 1.6em }
table { border-collapse: collapse } svg { max-width: 100%; height: auto }
th, td { padding: 2px 20px 2px 0; text-align: left; overflow-wrap: anywhere } th { color: #666; font-weight: normal }
.row { display: flex; flex-wrap: wrap; gap: 16px 24px; align-items: start } figure { margin: 0 } figcaption { color: #666 }
.block { border-left: 4px solid; padding-left: 8px; max-width: 260px; overflow-wrap: anywhere }
.block ul { list-style: none; margin: 0; padding: 0 } .block li { display: inline-block; margin: 2px 4px 2px 0; padding: 0 6px; background: #f0f0f0 }
</style>"""  # noqa: E501


def page(
    title: str,
    model: Model,
    result: Result,
    solution: Floats | None,
    shrinking: Shrinking | None,
    picture: str | None,
) -> str:
    """`shrinking` is that of the route, whose model may be a reduced one. `picture` is the plug-in's."""
    lines = with_input(summary(result), result.answer, warnings=True)
    sizes = [("", "columns", "rows", "nonzeros"), _size("model", model)]
    if shrinking is not None:
        sizes += [_size("reduced model", shrinking.model)] * (shrinking.model.columns != model.columns)
        sizes.append(_size("master", shrinking.master))
    values = [(name, f"{value:.12g}") for name, value in islice((result.solution or {}).items(), _SHOWN)]
    count = f"The first {_SHOWN} that are not 0" if len(result.solution or {}) > _SHOWN else "Those that are not 0"
    sections = {
        "Solution": picture or (None if result.answer else _by_blocks(model, solution)),
        "Model and master": _table(sizes) + f'<p></p><div class="row">{"".join(_figures(model, shrinking))}</div>',
        "Bounds over time": timeline(result.history, result.seconds),
        "Values": f"<details><summary>{count}</summary>{_table(values)}</details>" if values else None,
    }
    body = [f"<h2>{heading}</h2>\n{content}" for heading, content in sections.items() if content]
    start = f"<title>{escaped(title)}</title></head><body><h1>{escaped(title)}</h1>"
    return "\n".join([_HEAD, start, _table(lines), *body, "</body></html>\n"])


def _by_blocks(model: Model, solution: Floats | None) -> str | None:
    return None if solution is None or model.matrix.nnz > _MOST_FOR_BLOCKS else solution_by_blocks(model, solution)


def _figures(model: Model, shrinking: Shrinking | None) -> Iterator[str]:
    model = model if shrinking is None else shrinking.model
    quick = model.matrix.nnz <= _QUICK
    if quick and model.linear and (blocks := find_blocks(model)) is not None:
        yield _figure(matrices.by_blocks(model, blocks), "The matrix, by blocks")
    if shrinking is not None or quick:
        partition = shrinking.partition if shrinking else formulation_group(model, Deadline(_GROUP_SECONDS)).partition
        picture = matrices.by_classes(model, partition.rows, partition.columns, partition.columns)
        yield _figure(picture, "The matrix, by orbits")
    else:
        yield _figure(_plain(model, np.full(model.columns, -1)), "The matrix")
    if shrinking is not None:
        yield _figure(
            _plain(shrinking.master, np.arange(shrinking.master.columns)), "The master: one column for each orbit"
        )


def _plain(model: Model, colours: np.ndarray) -> str:
    return matrices.by_classes(model, np.arange(model.rows), np.arange(model.columns), colours)


def _size(name: str, model: Model) -> tuple[str, str, str, str]:
    return name, f"{model.columns:,}", f"{model.rows:,}", f"{model.matrix.nnz:,}"


def _figure(picture: str, caption: str) -> str:
    return f"<figure>{picture}<figcaption>{caption}</figcaption></figure>"


def _table(rows: Iterable[Sequence[str]]) -> str:
    lines = (f"<th>{escaped(head)}</th>" + "".join(f"<td>{escaped(c)}</td>" for c in cells) for head, *cells in rows)
    return "<table>" + "\n".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
