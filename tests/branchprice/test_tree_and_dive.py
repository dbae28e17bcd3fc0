"""The tree and the dive on problems that need no LP."""

import itertools
import math
from typing import NamedTuple

import numpy as np
import pytest

from orbitalshrink.toolbox import ItemPairs, Tree, dive


class Node(NamedTuple):
    bound: float
    taken: tuple = ()


class Knapsack:
    """Minimises the negated profit. It cannot settle the choice `unknown`."""

    def __init__(self, seed, unknown=None):
        self.weights, self.profits = np.random.default_rng(seed).integers(1, 20, (2, 8))
        self.best, self.unknown = 0, unknown

    def optimum(self):
        choices = [each for each in itertools.product((0, 1), repeat=8) if self.weights @ each <= 30]
        return max(choices, key=lambda each: self.profits @ each)

    def rules_out(self, node):
        return node.bound >= self.best

    def relax(self, node):
        decided = len(node.taken)
        if self.weights[:decided] @ node.taken > 30:
            return None
        return node._replace(bound=-float(self.profits[:decided] @ node.taken + self.profits[decided:].sum()))

    def children(self, node):
        return [Node(node.bound, (*node.taken, value)) for value in (1, 0)] if len(node.taken) < 8 else None

    def settle(self, node):
        if node.taken != self.unknown:
            self.best = node.bound
        return node.taken != self.unknown


@pytest.mark.parametrize("best_first", [False, True])
def test_the_bound_is_true_at_every_step_and_the_end_is_the_optimum(best_first, seeds):
    for seed in seeds(15):
        problem = Knapsack(seed)
        tree, optimum = Tree(problem, [problem], Node(-math.inf), best_first), -problem.profits @ problem.optimum()
        for _ in tree.steps():
            assert min(tree.bound, problem.best) <= optimum, seed
        assert (problem.best, tree.bound, tree.exhausted) == (optimum, math.inf, True), seed


@pytest.mark.parametrize("best_first", [False, True])
def test_a_node_that_cannot_be_settled_stays_in_the_bound(best_first, seeds):
    for seed in seeds(15):
        best = Knapsack(seed).optimum()
        problem = Knapsack(seed, unknown=best)
        tree = Tree(problem, [problem], Node(-math.inf), best_first)
        list(tree.steps())
        assert min(tree.bound, problem.best) == -problem.profits @ best, seed


class Words:
    """Two of the letters a to d. Those in `dead` fail at once."""

    def __init__(self, dead=""):
        self.dead = dead

    def relax(self, word):
        return None if len(word) == 2 or set(word) & set(self.dead) else "abcd"

    def choices(self, word, letters, tabu):
        return ((word + letter, frozenset(letter)) for letter in letters if letter not in word and letter not in tabu)


@pytest.mark.parametrize(
    ("diver", "limits", "words"),
    [
        (Words(), (0, 0), ["ab"]),
        (Words(), (1, 0), ["ab", "ac", "bc"]),
        (Words(), (3, 0), ["ab", "ac", "ad", "bc", "bd", "cd"]),
        (Words(dead="a"), (0, 0), []),
        (Words(dead="a"), (0, 1), ["bc", "bd"]),
    ],
)
def test_discrepancies_and_retries_widen_a_dive_and_no_set_comes_twice(diver, limits, words):
    assert [word for word, _ in dive(diver, "", *limits) if len(word) == 2] == words


def test_the_two_branches_on_a_pair_leave_out_no_partition():
    together, apart = ItemPairs().split(0, 2)
    for blocks in itertools.product(range(3), repeat=4):
        table = 1.0 * (np.arange(3)[:, None] == blocks)
        assert together.allows(table).all() != apart.allows(table).all()
        assert ItemPairs.meetings(table, np.ones(3))[0, 2] == together.allows(table).all()
