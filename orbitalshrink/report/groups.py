"""A solution as blocks with their items."""

import re

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.formats.pictures import Drawing, escaped
from orbitalshrink.model.model import Model
from orbitalshrink.reductions.ordering import blocks_behind_ordering
from orbitalshrink.structure.split import Split, find_split

_MOST_BLOCKS, _MOST_ITEMS = 200, 200  # That are shown, and of each.
_NUMBERED = re.compile(r"_?[cCrR]_?\d+")  # What modelling libraries call a row that has no name.


def solution_by_blocks(model: Model, values: Floats) -> str | None:
    """HTML. Where there are no items, a block shows its columns that are not 0."""
    if (split := find_split(model)) is not None:
        groups = _items_by_block(model, split, values)
    elif model.linear and (found := blocks_behind_ordering(model, 0.0)) is not None:
        tables = [columns for kind in found[1].kinds for columns in kind.columns]
        groups = {f"block {at + 1}": _nonzeros(model, np.sort(columns), values) for at, columns in enumerate(tables)}
    else:
        return None
    filled = [(title, names) for title, names in groups.items() if names]
    cards = [_card(title, names, Drawing.colour(at)) for at, (title, names) in enumerate(filled[:_MOST_BLOCKS])]
    notes = {"more are not shown": len(filled) - len(cards), "are empty": len(groups) - len(filled)}
    rest = "".join(f"<p>Of the blocks, {count:,} {note}.</p>" for note, count in notes.items() if count)
    return f'<div class="row">{"".join(cards)}</div>{rest}'


def _items_by_block(model: Model, split: Split, values: Floats) -> dict[str, list[str]]:
    """An item goes by its row's name. If that is a mere number, the name of its place says more."""
    groups: dict[str, list[str]] = {f"block {block + 1}": [] for block in range(split.blocks)}
    for item, block in enumerate(split.blocks_of(values).tolist()):
        name = model.row_names[split.item_rows[item]]
        if block == split.blocks:
            groups.setdefault("in no block", []).append(name)
        else:
            place = model.column_names[split.places[item, block]]
            groups[f"block {block + 1}"].append(place if _NUMBERED.fullmatch(name) else name)
    return groups


def _nonzeros(model: Model, columns: np.ndarray, values: Floats) -> list[str]:
    names = model.column_names
    return [names[at] + f" = {values[at]:.6g}" * bool(values[at] != 1) for at in columns.tolist() if values[at]]


def _card(title: str, names: list[str], colour: str) -> str:
    shown = [*names[:_MOST_ITEMS], *[f"and {len(names) - _MOST_ITEMS:,} more"] * (len(names) > _MOST_ITEMS)]
    items = "".join(f"<li>{escaped(name)}</li>" for name in shown)
    start = f'<figure class="block" style="border-color: {colour}">'
    return f"{start}<figcaption>{title}</figcaption><ul>{items}</ul></figure>"
