"""From rules to a staffing: an automaton for each shift type, unrolled over the day."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from orbitalshrink import InputError, Model
from orbitalshrink.toolbox import Floats, Ints, Matrix

from .language import Chain, Choice, Pattern, Repeat, Word
from .rules import Rules, ShiftType
from .shift_graph import ShiftGraph, graph_of
from .staffing import MAX_ARCS, Crew, Roster, Shift, Staffing

_FIRST_LETTER = 0x4E00  # The library's symbols are characters. From here on, none is an operator.


@dataclass(frozen=True, eq=False)
class Compiled:
    """The rules as a `staffing`. `labels` has an entry for each arc of each crew.

    The linking rows are the `cells` of the demand table that can be missed, then a row for each crew, and one for all.
    """

    rules: Rules
    staffing: Staffing
    labels: list[Ints]
    cells: Ints

    def days(self, roster: Roster) -> list[tuple[int, Ints]]:
        return [(crew, self.labels[crew][path]) for crew, path in roster]

    def shift(self, crew: int, day: Ints) -> Shift:
        graph, labels = self.staffing.crews[crew].graph, self.labels[crew]
        periods = graph.distances(np.ones(len(graph)))[0][graph.tails].astype(np.int64)
        return Shift(crew, graph.only(labels == day[periods]).origins)


def compiled(rules: Rules) -> Compiled:
    # Where there is no demand, every worker is one too many, and that is just a higher wage.
    cells = np.flatnonzero((rules.demand > 0) | np.isinf(rules.over))
    crews, labels = [], []
    for number, kind in enumerate(rules.types):
        try:
            crew, arc_labels = _crew(rules, number, cells)
        except InputError as error:
            raise InputError(f"shift {kind.name!r}: {error}") from None
        crews.append(crew)
        labels.append(arc_labels)
    return Compiled(rules, Staffing(tuple(crews), _outer(rules, cells, crews)), labels, cells)


def priced(rules: Rules, cells: Ints, periods: Ints, labels: Ints) -> tuple[Floats, Matrix]:
    """The costs of these labels in these periods, and their entries in the linking rows."""
    activities, row = len(rules.activities), np.full(rules.demand.size + 1, -1)
    row[cells] = np.arange(len(cells))
    cell = np.where(labels < activities, periods * activities + labels, -1)
    costs = rules.wages[periods, labels] + np.where(row[cell] < 0, np.append(rules.over, 0)[cell], 0)
    linked, shape = np.flatnonzero(row[cell] >= 0), (len(labels), len(cells) + len(rules.types) + 1)
    return costs, sparse.csr_array((np.ones(len(linked)), (linked, row[cell[linked]])), shape=shape)


def hiring(rules: Rules, cells: Ints, number: int, starts: Floats) -> Matrix:
    """The entries in the rows of staff, for lines that are 1 in `starts` if a shift of this type begins with them."""
    rows = np.zeros((1, len(cells) + len(rules.types) + 1))
    rows[0, [len(cells) + number, -1]] = 1
    return sparse.csr_array(starts[:, None]) @ sparse.csr_array(rows)


def _crew(rules: Rules, number: int, cells: Ints) -> tuple[Crew, Ints]:
    kind = rules.types[number]
    graph, periods, symbols = _unrolled(rules, kind)
    usage = np.array([np.isin(symbols, count.labels) for count in kind.counts], dtype=np.int64)
    usage = usage.reshape(len(kind.counts), len(graph)).T
    binding = _binding_counts(kind, graph, usage)
    limits = np.array([(count.limits.least, count.limits.most) for count in kind.counts]).reshape(-1, 2)[binding]
    labels, starts = np.minimum(symbols, rules.rest), 1.0 * (graph.tails == 0)
    costs, entries = priced(rules, cells, periods, labels)
    # No cost is negative. So some best roster has no shift that neither meets a demand alone nor fills a least staff.
    needed = rules.demand.sum() + max(kind.staff.least, rules.staff.least)
    size = int(min(kind.staff.most, rules.staff.most, needed))
    entries = entries + hiring(rules, cells, number, starts)
    crew = Crew(graph, usage[:, binding], limits[:, 0], limits[:, 1], costs + kind.cost * starts, entries, size)
    return crew, labels


def _unrolled(rules: Rules, kind: ShiftType) -> tuple[ShiftGraph, Ints, Ints]:
    """With each arc's period and symbol. The symbols are the labels, and one more for the rest around a shift."""
    from automata.fa.dfa import DFA  # It loads networkx, which a model file has no use for.
    from automata.fa.nfa import NFA

    off = rules.rest + 1
    around = Repeat(Word((off,)), 0, None)
    automaton = DFA.from_nfa(NFA.from_regex(_expression(Chain((around, kind.pattern, around)))))
    order = [automaton.initial_state]
    number, moves = {order[0]: 0}, []
    for state in order:  # Numbered as they are met, since the library's numbers change from run to run.
        for letter, following in sorted(automaton.transitions.get(state, {}).items()):
            if number.setdefault(following, len(order)) == len(order):
                order.append(following)
            moves.append((number[state], ord(letter) - _FIRST_LETTER, number[following]))
    if len(moves) * rules.periods > MAX_ARCS:
        raise InputError(f"its pattern takes {len(order):,} states, which is too many for {rules.periods} periods")
    final = np.array([state in automaton.final_states for state in order])
    before, symbols, after = np.tile(np.array(moves).T, rules.periods)
    periods, sink = np.repeat(np.arange(rules.periods), len(moves)), rules.periods * len(order)
    open_ = (symbols == off) | ((periods >= kind.window.start) & (periods < kind.window.stop))
    arcs = np.flatnonzero(open_ & ((periods < rules.periods - 1) | final[after]))
    heads = np.minimum((periods + 1) * len(order) + after, sink)
    graph, kept = graph_of((periods * len(order) + before)[arcs], heads[arcs], sink)
    if not len(graph):
        raise InputError(f"no shift of its pattern fits into the {len(kind.window)} periods that are open to it")
    return graph, periods[arcs[kept]], symbols[arcs[kept]]


def _expression(pattern: Pattern) -> str:
    match pattern:
        case Word(labels):
            return f"({'|'.join(chr(_FIRST_LETTER + label) for label in labels)})"
        case Chain(parts):
            return f"({''.join(map(_expression, parts))})"
        case Choice(parts):
            return f"({'|'.join(map(_expression, parts))})"
        case Repeat(part, least, most):
            return f"({_expression(part)}{{{least},{most or ''}}})"


def _binding_counts(kind: ShiftType, graph: ShiftGraph, usage: Ints) -> list[int]:
    """Those that the pattern does not see to already. Names the first that leaves no shift."""
    binding: list[int] = []
    for at, count in enumerate(kind.counts):
        least, most = (sign * int(graph.distances(sign * usage[:, at])[1][0]) for sign in (1, -1))
        if count.limits.least > most or count.limits.most < least:
            raise InputError(f"no shift meets {count.rule}: its pattern and window allow {least} to {most}")
        binding += [at] * (least not in count.limits or most not in count.limits)
    return binding


def require_shifts(compiled: Compiled) -> None:
    """Counts that can each be met may still contradict each other."""
    for at, (kind, crew) in enumerate(zip(compiled.rules.types, compiled.staffing.crews, strict=True)):
        if compiled.staffing.exact is not None and not len(compiled.staffing.exact[at]):
            binding = _rules_of(kind, crew)
            raise InputError(f"shift {kind.name!r}: no shift of its pattern meets {' and '.join(binding)}")


def _rules_of(kind: ShiftType, crew: Crew) -> list[str]:
    limits = set(zip(crew.lower, crew.upper, strict=True))
    return [count.rule for count in kind.counts if (count.limits.least, count.limits.most) in limits]


def _outer(rules: Rules, cells: Ints, crews: list[Crew]) -> Model:
    """A column for those missing in each cell, and one for those too many, unless their price is infinite."""
    demand, rows = rules.demand.ravel()[cells], len(cells) + len(crews) + 1
    prices = np.append(rules.under.ravel()[cells], rules.over.ravel()[cells])
    slack = np.flatnonzero(np.isfinite(prices))
    signs = np.where(slack < len(cells), 1.0, -1.0)
    places = np.tile(np.arange(len(cells)), 2)[slack], np.arange(len(slack))
    return Model(
        sparse.csr_array((signs, places), shape=(rows, len(slack))),
        prices[slack],
        row_lower=[*demand, *(kind.staff.least for kind in rules.types), rules.staff.least],
        row_upper=[*demand, *(crew.size for crew in crews), rules.staff.most],
        upper=np.append(demand, np.full(len(cells), sum(crew.size for crew in crews)))[slack],
        integer=True,
    )
