"""A slave for independent set models, whose rows all say "at most one of these binaries"."""

import numpy as np

from orbitalshrink import Context, Lifted, Model, Nogood, Refuted, Undecided, Verdict
from orbitalshrink.toolbox import Floats


class IndependentSet:
    def declines(self, model: Model) -> str | None:
        binary = model.integer & (model.lower == 0) & (model.upper == 1)
        if not binary.all():
            return f"column {model.column_names[binary.argmin()]!r} is not binary"
        if (model.matrix.data != 1).any() or (model.row_upper != 1).any() or (model.row_lower > 0).any():
            return "not every row says 'at most one of these'"
        return None

    def lift(self, point: Floats, context: Context) -> Verdict:
        shrinking = context.shrinking
        conflict = (shrinking.model.matrix.T @ shrinking.model.matrix).toarray() > 0
        orbit, values = shrinking.partition.columns, np.zeros(shrinking.model.columns)

        def extend(allowed: np.ndarray, wanted: Floats) -> bool:
            if context.deadline.expired or (np.bincount(orbit, allowed) < wanted).any():
                return False
            for column in np.flatnonzero(allowed & (wanted[orbit] > 0)):
                allowed[column], values[column] = False, 1
                if extend(allowed & ~conflict[column], wanted - (np.arange(len(wanted)) == orbit[column])):
                    return True
                values[column] = 0
            return not wanted.any()

        if extend(np.ones(len(values), dtype=bool), point):
            return Lifted(values)
        if context.deadline.expired:
            return Undecided()
        # Asking for more from any orbit cannot help.
        return Refuted(nogood=Nogood(at_least=dict(enumerate(point))))
