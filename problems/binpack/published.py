"""The methods of Pisinger (1999), Fukunaga (2011), and Dell'Amico, Delorme, Iori and Martello (2019)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink import Context, Cut, ExtraColumn, Lifted, Model, Nogood, Refuted, Strengthening
from orbitalshrink.toolbox import Deadline, Ints, rows_of, with_rows

from . import _packing
from .checkers import by_completion
from .cuts import benders_cut
from .flows import flows
from .heuristics import split
from .instance import Answer, ByWeight, Knapsacks, NoPacking
from .method import CUTS, PRUNINGS, Method
from .pattern_lp import MAX_WEIGHTS, Limits, PatternLp
from .plateau import terms
from .preprocess import dominance, dominance_cuts, number_cut
from .record import Record
from .surrogate import surrogate

_NODES_A_SECOND = 50_000_000
_MAX_LP_CUTS = 200
_MULKNAP_SECONDS, _KNAPSACK_ROUNDS = 2.0, 10  # Hy-MKP's tau and nu.


class _Published(Method):
    """All start from the split of the one large knapsack, so that each has a packing and a bound to show."""

    preprocessed = True

    def _start(self, record: Record) -> None:
        if "dominance" in self.options.preprocessing:
            record.pairs = dominance(record.knapsacks)
        chosen, bound = surrogate(record.knapsacks, record.deadline)
        record.offer(split(record.knapsacks, chosen, record.deadline))
        record.prove(bound)

    def _rows(self, record: Record) -> list[Cut]:
        """What dominance and the bound on the number of items add to a model."""
        number = [number_cut(record.knapsacks, record.deadline)] if "number" in self.options.preprocessing else []
        return [*dominance_cuts(record.knapsacks, record.pairs), *number]


class BoundAndBound(_Published):
    def strengthen(self, record: Record) -> Strengthening:
        self._start(record)
        _search(record, self._pruning, record.deadline)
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
        return -1


class BinCompletion(BoundAndBound):
    @property
    def _pruning(self) -> int:
        return PRUNINGS.index(self.options.pruning)


def _search(record: Record, pruning: int, deadline: Deadline) -> None:
    if record.over:
        return
    knapsacks, packing = record.knapsacks, record.knapsacks.empty_packing()
    profits, types = knapsacks.integer_profits, np.flatnonzero(knapsacks.counts * knapsacks.integer_profits)
    types = types[np.argsort(-knapsacks.weights[types], kind="stable")]
    instance = knapsacks.weights[types], profits[types], knapsacks.counts[types], knapsacks.capacities
    found, complete = _packing.search(*instance, int(record.best.sum(axis=0) @ profits), pruning, deadline)
    if found is not None:
        packing[:, types] = found.reshape(len(packing), len(types))
        record.offer(packing)
    if complete:
        record.prove(-math.inf)


class Reflect(_Published):
    """Where the graph is too large, the loop runs on the surrogate with bin completion alone."""

    reflect = True

    def strengthen(self, record: Record) -> Strengthening:
        self._start(record)
        if not record.over and (graph := flows(record.knapsacks, record.knapsacks.counts, self.reflect)):
            model = with_rows(graph.model(), self._rows(record))
            record.delegate(model, graph.packing)
        return Strengthening()

    def pack(self, knapsacks: Knapsacks, chosen: Ints, context: Context) -> Answer:
        weighty = chosen * (knapsacks.weights > 0)
        if not (weighty.any() and len(knapsacks.capacities) and (graph := flows(knapsacks, weighty, self.reflect))):
            return by_completion(knapsacks, chosen, _NODES_A_SECOND * context.effort, context.deadline)
        model = graph.model()
        lower = np.append(weighty.astype(float), model.lower[len(chosen) :])
        verdict = context.decide(replace(model, costs=0 * model.costs, lower=lower), "highs")
        if not isinstance(verdict, Lifted):
            return NoPacking.IMPOSSIBLE if isinstance(verdict, Refuted) else NoPacking.UNKNOWN
        packing = graph.packing(np.asarray(verdict.values))
        packing[0] += chosen - weighty
        return packing

    def refutation(self, chosen: Ints, record: Record, context: Context) -> Refuted:
        return _nogood(record.knapsacks, chosen)


class ArcFlow(Reflect):
    reflect = False


class KnapsackDecomposition(Reflect):
    """Its slave searches for a second and then solves the reflect model."""

    def strengthen(self, record: Record) -> Strengthening:
        self._start(record)
        if record.over:
            return Strengthening()
        rows = self._rows(record)
        return Strengthening(rows + (_feasibility_cuts(record, rows) if self.options.cuts == "lp" else []))

    def pack(self, knapsacks: Knapsacks, chosen: Ints, context: Context) -> Answer:
        answer = by_completion(knapsacks, chosen, _NODES_A_SECOND, context.deadline)
        return super().pack(knapsacks, chosen, context) if answer is NoPacking.UNKNOWN else answer

    def refutation(self, chosen: Ints, record: Record, context: Context) -> Refuted:
        """For a combinatorial Benders cut, leave out the lightest item for as long as the rest still does not fit."""
        knapsacks = record.knapsacks
        record.offer(split(knapsacks, chosen, record.deadline))
        while self.options.cuts != CUTS[0] and not record.over:
            fewer = chosen - (np.arange(len(chosen)) == np.where(chosen > 0, knapsacks.weights, np.inf).argmin())
            if self.pack(knapsacks, fewer, context) is not NoPacking.IMPOSSIBLE:
                break
            chosen = fewer
        return _nogood(knapsacks, chosen)


class ReflectDecomposition(KnapsackDecomposition):
    """The master holds the reflect model with continuous arcs."""

    def strengthen(self, record: Record) -> Strengthening:
        self._start(record)
        return self._with_flows(record, [])

    def _with_flows(self, record: Record, cuts: Sequence[Cut]) -> Strengthening:
        if record.over:
            return Strengthening()
        cuts, knapsacks = [*cuts, *self._rows(record)], record.knapsacks
        if (graph := flows(knapsacks, knapsacks.counts, reflect=True)) is None:
            return Strengthening(cuts)
        model = graph.model(whole=False)
        arcs = [ExtraColumn(upper=most, integer=False) for most in model.upper[len(knapsacks.counts) :].tolist()]
        return Strengthening([*cuts, *rows_of(model)], arcs)


class Hybrid(ReflectDecomposition):
    """Hy-MKP: bound-and-bound briefly, a few rounds of the knapsack-based decomposition, then the reflect-based one."""

    def strengthen(self, record: Record) -> Strengthening:
        self._start(record)
        _search(record, -1, record.deadline.after_work(_MULKNAP_SECONDS))
        knapsacks, context = record.knapsacks, record.context.with_effort(math.inf)
        cuts = dominance_cuts(knapsacks, record.pairs)
        for _ in range(_KNAPSACK_ROUNDS):
            if record.over or not isinstance(best := context.decide(_master(knapsacks, cuts, whole=True)), Lifted):
                break
            chosen = np.asarray(best.values).astype(np.int64)
            record.prove(float(chosen @ knapsacks.profits))
            if not isinstance(answer := self.pack(knapsacks, chosen, context), NoPacking):
                record.offer(answer)
            # With several items of a type, a nogood is no row. The loop can branch on it.
            if answer is not NoPacking.IMPOSSIBLE or not (rows := _nogood(knapsacks, chosen).cuts):
                break
            cuts += rows
        return self._with_flows(record, cuts[len(record.pairs) :])


def _nogood(knapsacks: Knapsacks, chosen: Ints) -> Refuted:
    if (chosen[chosen > 0] == knapsacks.counts[chosen > 0]).all():
        return Refuted([Cut(terms(1 * (chosen > 0)), upper=float(chosen.sum() - 1))])
    return Refuted(nogood=Nogood(at_least=terms(chosen)))


def _master(knapsacks: Knapsacks, cuts: Sequence[Cut], whole: bool) -> Model:
    weights, room = sparse.csr_array(knapsacks.weights[None, :]), knapsacks.capacities.sum()
    one = Model(weights, knapsacks.profits, row_upper=room, upper=knapsacks.counts, integer=whole, maximize=True)
    return with_rows(one, cuts)


def _feasibility_cuts(record: Record, rows: list[Cut]) -> list[Cut]:
    """Cut off the master's LP optimum until patterns can carry it. Their LP stands in for the reflect model's."""
    knapsacks, cuts = record.knapsacks, list[Cut]()
    if len(np.unique(knapsacks.weights)) > MAX_WEIGHTS:
        return cuts
    by_weight = replace(knapsacks, profits=knapsacks.weights.astype(float))
    lp = PatternLp(by_weight, np.zeros((0, len(knapsacks.counts)), np.int64), None, record.deadline)
    while len(cuts) < _MAX_LP_CUTS and not record.over:
        if not isinstance(best := record.context.decide(_master(knapsacks, rows + cuts, whole=False), "highs"), Lifted):
            break
        point = np.maximum(np.asarray(best.values), 0)
        mix = lp.solve(
            Limits(0 * point, point), knapsacks.capacities, -math.inf, 0, point @ knapsacks.weights, wide=True
        )
        if mix is None or not (cut := benders_cut(knapsacks, mix.prices, record.deadline)).excludes(point * (1 - 1e-7)):
            break
        cuts.append(cut)
    return cuts
