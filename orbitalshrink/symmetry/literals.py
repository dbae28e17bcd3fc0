"""A group that acts on literals, so that it can replace a binary by its complement.

With n columns, literal j says that column j is 1, and literal n + j that it is 0. Other columns are only permuted.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from orbitalshrink._native.groups import Stabiliser
from orbitalshrink.base.arrays import Bools, Floats, Ints
from orbitalshrink.model.model import Model, free_binaries
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.symmetry.group import Symmetry, formulation_group
from orbitalshrink.symmetry.normal_form import NormalForm

_LARGEST_ENTRY = 1e6  # Complementing adds entries to their row's side, which must stay exact.
_LARGE_LOG10_ORDER = 1.5


@dataclass(frozen=True, eq=False)
class LiteralGroup:
    """Each generator is the literals that it moves, and their images."""

    model: Model
    generators: list[tuple[Ints, Ints]]
    log10_order: float
    has_complements: bool

    @property
    def is_large(self) -> bool:
        """A smaller group saves a proof less than an engine's own cuts and presolve do."""
        return self.log10_order >= _LARGE_LOG10_ORDER

    def stabiliser(self, seed: int) -> Stabiliser:
        return stabiliser_of(2 * self.model.columns, self.generators, seed)


def stabiliser_of(degree: int, generators: Sequence[tuple[Ints, Ints]], seed: int) -> Stabiliser:
    start = np.cumsum([0, *(len(moved) for moved, _ in generators)])
    moved, images = np.concatenate([np.zeros((2, 0), dtype=np.int64), *map(np.array, generators)], axis=1)
    return Stabiliser(degree, start, moved, images, seed)


def opposite(of_literals: np.ndarray) -> np.ndarray:
    """What each literal's complement has."""
    return np.roll(of_literals, len(of_literals) // 2)


def truth_of(values: Floats) -> Bools:
    """Of each literal, for values of the binaries."""
    return np.append(values > 0.5, values < 0.5)


def literal_group(model: Model, plain: Symmetry, deadline: Deadline) -> LiteralGroup:
    """The `plain` group of a linear model's columns, or a larger one with complements."""
    columns, order = model.columns, plain.log10_order or 0.0
    if (doubled := with_complements(model)) is not None:
        found = formulation_group(doubled, deadline)
        literal_of = np.append(np.arange(columns), columns + np.flatnonzero(free_binaries(model)))
        moves = [(literal_of[each.columns], literal_of[each.column_images]) for each in found.generators]
        if any(((moved < columns) != (images < columns)).any() for moved, images in moves):
            return LiteralGroup(model, _on_literals(moves, columns), found.log10_order or 0.0, True)
    moves = [(each.columns, each.column_images) for each in plain.generators]
    return LiteralGroup(model, _on_literals(moves, columns), order, False)


def _on_literals(moves: Iterable[tuple[Ints, Ints]], columns: int) -> list[tuple[Ints, Ints]]:
    """The complement of a literal goes to that of its image."""
    generators = []
    for moved, images in moves:
        moved, images = moved[moved < columns], images[moved < columns]
        generators.append((np.append(moved, moved + columns), np.append(images, (images + columns) % (2 * columns))))
    return generators


def with_complements(model: Model) -> Model | None:
    """The model with a further column for each binary's complement. None if refinement tells those from the rest.

    Each row becomes one or two inequalities whose literals have positive entries, and the costs are made so too.
    That form is unique, so each symmetry with complements permutes its columns.
    """
    is_binary, is_upper, is_lower = free_binaries(model), np.isfinite(model.row_upper), np.isfinite(model.row_lower)
    matrix = sparse.vstack([model.matrix[is_upper], -model.matrix[is_lower]], format="csr")
    sides, scores = np.append(model.row_upper[is_upper], -model.row_lower[is_lower]), model.sense * model.costs
    entries = matrix.data[is_binary[matrix.indices]]
    if not is_binary.any() or (entries != np.rint(entries)).any() or np.abs(entries).max(initial=0) > _LARGEST_ENTRY:
        return None

    is_turned = is_binary[matrix.indices] & (matrix.data < 0)
    kept = sparse.csr_array((matrix.data * ~is_turned, matrix.indices, matrix.indptr), matrix.shape)
    turned = sparse.csr_array((-matrix.data * is_turned, matrix.indices, matrix.indptr), matrix.shape)
    count = int(is_binary.sum())
    pairing = sparse.hstack([sparse.eye_array(model.columns, format="csr")[is_binary], sparse.eye_array(count)])
    doubled = Model(
        sparse.vstack([sparse.hstack([kept, turned[:, is_binary]]), pairing]),
        np.append(np.where(is_binary, np.maximum(scores, 0), scores), np.maximum(-scores[is_binary], 0)),
        row_lower=np.append(np.full(len(sides), -np.inf), np.ones(count)),
        row_upper=np.append(sides + turned.sum(axis=1), np.ones(count)),
        lower=np.append(model.lower, np.zeros(count)),
        upper=np.append(model.upper, np.ones(count)),
        integer=np.append(model.integer, np.ones(count, dtype=bool)),
    )
    colours = NormalForm(doubled).graph().colours[: doubled.columns]
    return doubled if np.isin(colours[model.columns :], colours[: model.columns]).any() else None
