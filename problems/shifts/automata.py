"""From rules to a staffing: an automaton for each shift type, unrolled over the day."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from orbitalshrink import InputError, Model
from orbitalshrink.toolbox import Bools, Floats, Ints, Matrix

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
        return Shift(crew, graph.only(labels == day[graph.depths]).origins)


def compiled(rules: Rules) -> Compiled:
    # Where there is no demand, every worker is one too many, and that is just a higher wage.
    cells = np.flatnonzero((rules.demand > 0) | np.isinf(rules.over))
    crews, labels = [], []
    for number, shift_type in enumerate(rules.types):
        try:
            crew, arc_labels = _crew(rules, number, cells)
        except InputError as error:
            raise InputError(f"shift {shift_type.name!r}: {error}") from None
        crews.append(crew)
        labels.append(arc_labels)
    return Compiled(rules, Staffing(tuple(crews), _outer(rules, cells, crews)), labels, cells)


def costs_and_entries(rules: Rules, cells: Ints, periods: Ints, labels: Ints) -> tuple[Floats, Matrix]:
    """The costs of these labels in these periods, and their entries in the linking rows."""
    activities = len(rules.activities)
    # A pause or rest has the cell -1, for which both tables get one more entry.
    cell = np.where(labels < activities, periods * activities + labels, -1)
    over = np.append(rules.over, 0)
    row_of_cell = np.full(rules.demand.size + 1, -1)
    row_of_cell[cells] = np.arange(len(cells))
    rows = row_of_cell[cell]
    costs = rules.wages[periods, labels] + np.where(rows < 0, over[cell], 0)
    linked = np.flatnonzero(rows >= 0)
    shape = len(labels), len(cells) + len(rules.types) + 1
    return costs, sparse.csr_array((np.ones(len(linked)), (linked, rows[linked])), shape=shape)


def staff_entries(rules: Rules, cells: Ints, number: int, starts: Floats) -> Matrix:
    """The entries in the rows of staff, for lines that are 1 in `starts` if a shift of this type begins with them."""
    rows = np.zeros((1, len(cells) + len(rules.types) + 1))
    rows[0, [len(cells) + number, -1]] = 1
    return sparse.csr_array(starts[:, None]) @ sparse.csr_array(rows)


def _crew(rules: Rules, number: int, cells: Ints) -> tuple[Crew, Ints]:
    shift_type = rules.types[number]
    graph, periods, symbols = _unrolled(rules, shift_type)
    usage = np.array([np.isin(symbols, count.labels) for count in shift_type.counts], dtype=np.int64)
    usage = usage.reshape(len(shift_type.counts), len(graph)).T
    binding = _binding_counts(shift_type, graph, usage)
    lower = np.array([count.limits.least for count in shift_type.counts], dtype=np.float64)
    upper = np.array([count.limits.most for count in shift_type.counts], dtype=np.float64)
    labels = np.minimum(symbols, rules.rest)
    starts = np.where(graph.tails == 0, 1.0, 0.0)
    costs, entries = costs_and_entries(rules, cells, periods, labels)
    # No cost is negative. So some best roster has no shift that neither meets a demand alone nor fills a least staff.
    needed = rules.demand.sum() + max(shift_type.staff.least, rules.staff.least)
    size = int(min(shift_type.staff.most, rules.staff.most, needed))
    entries = entries + staff_entries(rules, cells, number, starts)
    costs = costs + shift_type.cost * starts
    return Crew(graph, usage[:, binding], lower[binding], upper[binding], costs, entries, size), labels


def _unrolled(rules: Rules, shift_type: ShiftType) -> tuple[ShiftGraph, Ints, Ints]:
    """With each arc's period and symbol. The symbols are the labels, and one more for the rest around a shift."""
    off_duty = rules.rest + 1
    around = Repeat(Word((off_duty,)), 0, None)
    moves, is_final = _minimal_automaton(Chain((around, shift_type.pattern, around)))
    states = len(is_final)
    if len(moves) * rules.periods > MAX_ARCS:
        raise InputError(f"its pattern takes {states:,} states, which is too many for {rules.periods} periods")

    # A node for each period and state, and an arc for each period and move.
    before, symbols, after = np.tile(moves.T, rules.periods)
    periods = np.repeat(np.arange(rules.periods), len(moves))
    sink = rules.periods * states
    tails = periods * states + before
    heads = np.minimum((periods + 1) * states + after, sink)

    window = shift_type.window
    keeps_window = (symbols == off_duty) | ((periods >= window.start) & (periods < window.stop))
    may_end = (heads < sink) | is_final[after]
    arcs = np.flatnonzero(keeps_window & may_end)
    graph, kept = graph_of(tails[arcs], heads[arcs], sink)
    if not len(graph):
        raise InputError(f"no shift of its pattern fits into the {len(window)} periods that are open to it")
    return graph, periods[arcs[kept]], symbols[arcs[kept]]


def _minimal_automaton(pattern: Pattern) -> tuple[Ints, Bools]:
    """Its moves, each as a state, a symbol and the next state; and which states are final. It starts in state 0."""
    from automata.fa.dfa import DFA  # It loads networkx, which a model file has no use for.
    from automata.fa.nfa import NFA

    automaton = DFA.from_nfa(NFA.from_regex(_expression(pattern)))
    states = [automaton.initial_state]
    numbers = {automaton.initial_state: 0}
    moves = []
    for state in states:  # Numbered as they are met, since the library's numbers change from run to run.
        for letter, following in sorted(automaton.transitions.get(state, {}).items()):
            if following not in numbers:
                numbers[following] = len(states)
                states.append(following)
            moves.append((numbers[state], ord(letter) - _FIRST_LETTER, numbers[following]))
    return np.array(moves), np.array([state in automaton.final_states for state in states])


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


def _binding_counts(shift_type: ShiftType, graph: ShiftGraph, usage: Ints) -> list[int]:
    """Those that the pattern does not see to already. Names the first that leaves no shift."""
    binding: list[int] = []
    for at, count in enumerate(shift_type.counts):
        least, most = int(graph.least(usage[:, at])), int(graph.most(usage[:, at]))
        if count.limits.least > most or count.limits.most < least:
            raise InputError(f"no shift meets {count.rule}: its pattern and window allow {least} to {most}")
        if least not in count.limits or most not in count.limits:
            binding.append(at)
    return binding


def require_shifts(compiled: Compiled) -> None:
    """Counts that can each be met may still contradict each other."""
    for at, (shift_type, crew) in enumerate(zip(compiled.rules.types, compiled.staffing.crews, strict=True)):
        if compiled.staffing.exact is not None and not len(compiled.staffing.exact[at]):
            binding = _rules_of(shift_type, crew)
            raise InputError(f"shift {shift_type.name!r}: no shift of its pattern meets {' and '.join(binding)}")


def _rules_of(shift_type: ShiftType, crew: Crew) -> list[str]:
    limits = set(zip(crew.lower, crew.upper, strict=True))
    return [count.rule for count in shift_type.counts if (count.limits.least, count.limits.most) in limits]


def _outer(rules: Rules, cells: Ints, crews: list[Crew]) -> Model:
    """A column for those missing in each cell, and one for those too many, unless their cost is infinite."""
    demand = rules.demand.ravel()[cells]
    costs = np.append(rules.under.ravel()[cells], rules.over.ravel()[cells])
    signs = np.repeat([1.0, -1.0], len(cells))
    rows = np.tile(np.arange(len(cells)), 2)
    upper = np.append(demand, np.full(len(cells), sum(crew.size for crew in crews)))
    allowed = np.flatnonzero(np.isfinite(costs))
    shape = len(cells) + len(crews) + 1, len(allowed)
    return Model(
        sparse.csr_array((signs[allowed], (rows[allowed], np.arange(len(allowed)))), shape=shape),
        costs[allowed],
        row_lower=[*demand, *(shift_type.staff.least for shift_type in rules.types), rules.staff.least],
        row_upper=[*demand, *(crew.size for crew in crews), rules.staff.most],
        upper=upper[allowed],
        integer=True,
    )
