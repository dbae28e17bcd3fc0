"""The methods of Pisinger (1999), Fukunaga (2011), and Dell'Amico, Delorme, Iori and Martello (2019)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink import Context, Cut, ExtraColumn, Lifted, Model, Nogood, Refuted, Strengthening
from orbitalshrink.toolbox import Deadline, Ints, rows_of, with_rows

from . import _packing, surrogate
from .arc_flow import flow_graph
from .benders import benders_cut
from .checkers import by_completion
from .heuristics import split
from .instance import Answer, ByWeight, Knapsacks, NoPacking
from .knapsack_state import KnapsackState
from .method import Method
from .options import PRUNINGS
from .pattern_lp import PatternLp, suits_pattern_lp
from .patterns import Limits
from .plateau import terms
from .preprocess import dominance, dominance_cuts, number_cut

_NODES_A_SECOND = 50_000_000  # Of bin completion.
_MAX_LP_CUTS = 200
_LEAST_VIOLATION = 1e-7  # Relative. A cut that the LP's point violates by less would not move it.
_MULKNAP_SECONDS, _KNAPSACK_ROUNDS = 2.0, 10  # Hy-MKP's tau and nu.
_BOUND_AND_BOUND = -1  # For the native search, in place of one of bin completion's prunings.


class _Published(Method):
    """All start from the split of the surrogate knapsack, so that each has a packing and a bound to show."""

    preprocessed = True

    def _start(self, state: KnapsackState) -> None:
        if "dominance" in self.options.preprocessing:
            state.dominance_pairs = dominance(state.knapsacks)
        with state.context.working_as(surrogate.NAME):
            chosen, bound = surrogate.solve(state.knapsacks, state.deadline)
            state.offer(split(state.knapsacks, chosen, state.deadline))
            state.prove(bound)

    def _rows(self, state: KnapsackState) -> list[Cut]:
        """What dominance and the bound on the number of items add to a model."""
        number = [number_cut(state.knapsacks, state.deadline)] if "number" in self.options.preprocessing else []
        return [*dominance_cuts(state.knapsacks, state.dominance_pairs), *number]


class BoundAndBound(_Published):
    def strengthen(self, state: KnapsackState) -> Strengthening:
        self._start(state)
        _search(state, self._pruning, state.deadline)
        return Strengthening()

    def pack(self, knapsacks: Knapsacks, chosen: Ints, context: Context) -> Answer:
        items, deadline = ByWeight.of(knapsacks, chosen), context.deadline.after_work(context.effort)
        total, weights = int(items.weights @ items.counts), items.weights
        found, complete = _packing.search(
            weights, weights, items.counts, knapsacks.capacities, total - 1, self._pruning, deadline
        )
        if found is None:
            return NoPacking.IMPOSSIBLE if complete else NoPacking.UNKNOWN
        return items.packing(found.reshape(len(knapsacks.capacities), len(weights)))

    @property
    def _pruning(self) -> int:
        return _BOUND_AND_BOUND


class BinCompletion(BoundAndBound):
    @property
    def _pruning(self) -> int:
        return PRUNINGS.index(self.options.pruning)


def _search(state: KnapsackState, pruning: int, deadline: Deadline) -> None:
    if state.over:
        return
    knapsacks, packing = state.knapsacks, state.knapsacks.empty_packing()
    profits, types = knapsacks.integer_profits, np.flatnonzero(knapsacks.counts * knapsacks.integer_profits)
    types = types[np.argsort(-knapsacks.weights[types], kind="stable")]
    instance = knapsacks.weights[types], profits[types], knapsacks.counts[types], knapsacks.capacities
    to_beat = int(state.best.sum(axis=0) @ profits)
    with state.context.working_as("bound-and-bound" if pruning == _BOUND_AND_BOUND else "bin completion"):
        found, complete = _packing.search(*instance, to_beat, pruning, deadline)
        if found is not None:
            packing[:, types] = found.reshape(len(packing), len(types))
            state.offer(packing)
        if complete:
            state.prove(-math.inf)


class Reflect(_Published):
    """Where the graph is too large, the loop runs on the surrogate with bin completion alone."""

    reflect = True

    def strengthen(self, state: KnapsackState) -> Strengthening:
        self._start(state)
        if not state.over and (graph := flow_graph(state.knapsacks, state.knapsacks.counts, self.reflect)):
            model = with_rows(graph.model(), self._rows(state))
            with state.context.working_as("reflect" if self.reflect else "arc-flow"):
                state.delegate(model, graph.packing)
        return Strengthening()

    def pack(self, knapsacks: Knapsacks, chosen: Ints, context: Context) -> Answer:
        weighty = chosen * (knapsacks.weights > 0)
        graph = flow_graph(knapsacks, weighty, self.reflect) if weighty.any() and len(knapsacks.capacities) else None
        if graph is None:
            return by_completion(knapsacks, chosen, _NODES_A_SECOND * context.effort, context.deadline)
        model = graph.model()
        lower = np.append(weighty.astype(float), model.lower[len(chosen) :])
        verdict = context.decide(replace(model, costs=0 * model.costs, lower=lower), "highs")
        if not isinstance(verdict, Lifted):
            return NoPacking.IMPOSSIBLE if isinstance(verdict, Refuted) else NoPacking.UNKNOWN
        packing = graph.packing(np.asarray(verdict.values))
        packing[0] += chosen - weighty
        return packing

    def refutation(self, chosen: Ints, state: KnapsackState, context: Context) -> Refuted:
        return _nogood(state.knapsacks, chosen)


class ArcFlow(Reflect):
    reflect = False


class KnapsackDecomposition(Reflect):
    """Its slave searches for a second and then solves the reflect model."""

    def strengthen(self, state: KnapsackState) -> Strengthening:
        self._start(state)
        if state.over:
            return Strengthening()
        rows = self._rows(state)
        return Strengthening(rows + (_feasibility_cuts(state, rows) if self.options.cuts == "lp" else []))

    def pack(self, knapsacks: Knapsacks, chosen: Ints, context: Context) -> Answer:
        answer = by_completion(knapsacks, chosen, _NODES_A_SECOND, context.deadline)
        return super().pack(knapsacks, chosen, context) if answer is NoPacking.UNKNOWN else answer

    def refutation(self, chosen: Ints, state: KnapsackState, context: Context) -> Refuted:
        """For a combinatorial Benders cut, leave out the lightest item for as long as the rest still does not fit."""
        knapsacks = state.knapsacks
        state.offer(split(knapsacks, chosen, state.deadline))
        while self.options.cuts != "nogood" and not state.over:
            lightest = np.where(chosen > 0, knapsacks.weights, np.inf).argmin()
            fewer = chosen.copy()
            fewer[lightest] -= 1
            if self.pack(knapsacks, fewer, context) is not NoPacking.IMPOSSIBLE:
                break
            chosen = fewer
        return _nogood(knapsacks, chosen)


class ReflectDecomposition(KnapsackDecomposition):
    """The master holds the reflect model with continuous arcs."""

    def strengthen(self, state: KnapsackState) -> Strengthening:
        self._start(state)
        return self._with_flows(state, [])

    def _with_flows(self, state: KnapsackState, cuts: Sequence[Cut]) -> Strengthening:
        if state.over:
            return Strengthening()
        cuts, knapsacks = [*cuts, *self._rows(state)], state.knapsacks
        if (graph := flow_graph(knapsacks, knapsacks.counts, reflect=True)) is None:
            return Strengthening(cuts)
        model = graph.model(whole=False)
        arcs = [ExtraColumn(upper=most, integer=False) for most in model.upper[len(knapsacks.counts) :].tolist()]
        return Strengthening([*cuts, *rows_of(model)], arcs)


class Hybrid(ReflectDecomposition):
    """Hy-MKP: bound-and-bound briefly, a few rounds of the knapsack-based decomposition, then the reflect-based one."""

    def strengthen(self, state: KnapsackState) -> Strengthening:
        self._start(state)
        _search(state, _BOUND_AND_BOUND, state.deadline.after_work(_MULKNAP_SECONDS))
        knapsacks, context = state.knapsacks, state.context.with_effort(math.inf)
        cuts = dominance_cuts(knapsacks, state.dominance_pairs)
        for _ in range(_KNAPSACK_ROUNDS):
            if state.over or not isinstance(best := context.decide(_master(knapsacks, cuts, whole=True)), Lifted):
                break
            chosen = np.asarray(best.values).astype(np.int64)
            state.prove(float(chosen @ knapsacks.profits))
            if not isinstance(answer := self.pack(knapsacks, chosen, context), NoPacking):
                state.offer(answer)
            # With several items of a type, a nogood is no row. The loop can branch on it.
            if answer is not NoPacking.IMPOSSIBLE or not (rows := _nogood(knapsacks, chosen).cuts):
                break
            cuts += rows
        return self._with_flows(state, cuts[len(state.dominance_pairs) :])


def _nogood(knapsacks: Knapsacks, chosen: Ints) -> Refuted:
    """No choice that holds these items fits. That is one row if they are all there is of their types."""
    if (chosen[chosen > 0] == knapsacks.counts[chosen > 0]).all():
        return Refuted([Cut(terms(1 * (chosen > 0)), upper=float(chosen.sum() - 1))])
    return Refuted(nogood=Nogood(at_least=terms(chosen)))


def _master(knapsacks: Knapsacks, cuts: Sequence[Cut], whole: bool) -> Model:
    weights, room = sparse.csr_array(knapsacks.weights[None, :]), knapsacks.capacities.sum()
    one = Model(weights, knapsacks.profits, row_upper=room, upper=knapsacks.counts, integer=whole, maximize=True)
    return with_rows(one, cuts)


def _feasibility_cuts(state: KnapsackState, rows: list[Cut]) -> list[Cut]:
    """Cut off the master's LP optimum until patterns can carry it. Their LP stands in for the reflect model's."""
    knapsacks, cuts = state.knapsacks, list[Cut]()
    if not suits_pattern_lp(knapsacks):
        return cuts
    by_weight = replace(knapsacks, profits=knapsacks.weights.astype(float))
    lp = PatternLp(by_weight, state.deadline)
    while len(cuts) < _MAX_LP_CUTS and not state.over:
        best = state.context.decide(_master(knapsacks, rows + cuts, whole=False), "highs")
        if not isinstance(best, Lifted):
            break
        point = np.maximum(np.asarray(best.values), 0)
        limits, load = Limits(np.zeros_like(point), point), point @ knapsacks.weights
        solution = lp.solve(limits, knapsacks.capacities, cutoff=-math.inf, step=0, known_bound=load, wide=True)
        if solution is None:
            break
        cut = benders_cut(knapsacks, solution.duals, state.deadline)
        if not cut.excludes(point * (1 - _LEAST_VIOLATION)):
            break
        cuts.append(cut)
    return cuts
