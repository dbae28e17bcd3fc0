"""BPstd, BPcgCP and BPcgMIP of Salvagnin's paper. They differ only in how they decide a packing."""

from orbitalshrink import Context, Lifted, Refuted, Strengthening, Verdict
from orbitalshrink.toolbox import Ints

from .checkers import by_patterns
from .instance import Answer, Knapsacks, NoPacking
from .knapsack_state import KnapsackState
from .method import Method
from .packer import Packer
from .plateau import find_aggregates, sum_columns
from .plateau_packing import PlateauVisits


class Assignment(Method):
    """The master has a sum column for each aggregate. Where a point fails, its whole plateau is decided by quotas."""

    def strengthen(self, state: KnapsackState) -> Strengthening:
        aggregates = find_aggregates(state.knapsacks)
        self._plateaus = PlateauVisits(state.knapsacks, aggregates)
        return sum_columns(aggregates, state.knapsacks.counts)

    def lift(self, chosen: Ints, state: KnapsackState, context: Context) -> Verdict:
        verdict = super().lift(chosen, state, context)
        if isinstance(verdict, Lifted) or (plateau := self._plateaus.due_at(chosen)) is None:
            return verdict
        answer = self._plateaus.pack(plateau, context.deadline)
        if answer is NoPacking.IMPOSSIBLE:
            return Refuted(nogood=plateau.nogood())
        return verdict if isinstance(answer, NoPacking) else state.lifted(answer)


class PatternsOnCpSat(Assignment):
    """Column generation solves the patterns' LP, before they are enumerated. Past `max_patterns`, BPstd steps in."""

    engine = "cpsat"

    def pack(self, knapsacks: Knapsacks, chosen: Ints, context: Context) -> Answer:
        limit = self.options.max_patterns
        if Packer(knapsacks, chosen, context, limit).is_refuted_by_the_lp():
            return NoPacking.IMPOSSIBLE
        answer = by_patterns(knapsacks, chosen, limit, self.engine, context)
        return super().pack(knapsacks, chosen, context) if answer is None else answer


class PatternsOnScip(PatternsOnCpSat):
    engine = "scip"
