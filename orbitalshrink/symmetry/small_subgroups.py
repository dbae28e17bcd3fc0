"""Drawing subgroups with one or two generators of small order. An element is the array of each point's image."""

import math

import numpy as np

from orbitalshrink._native.groups import Stabiliser
from orbitalshrink.base.arrays import Ints, components

_LARGEST_ORDER = 64  # Of a generator.
_SHARES = 0.4, 0.3, 0.3  # Of cyclic groups, of two elements that commute, and of any two of prime order.
_MOST_BASES = 4


class SmallSubgroups:
    def __init__(self, group: Stabiliser, random: np.random.Generator) -> None:
        self._group, self._random = group, random

    def draw(self) -> list[Ints]:
        """The generators of one."""
        group, way = self._some_stabiliser(), self._random.choice(len(_SHARES), p=_SHARES)
        if way == 0:
            return [self.some_power(self._element(group))]
        if way == 1:
            return self._commuting_pair(group)
        return [self._of_prime_order(self._element(group)) for _ in range(2)]

    def some_power(self, element: Ints) -> Ints:
        """One of small order. It is the identity only if there is no other."""
        order = order_of(element)
        orders = [each for each in range(2, _LARGEST_ORDER + 1) if order % each == 0] or [order]
        return power(element, order // orders[self._random.integers(len(orders))])

    def _some_stabiliser(self) -> Stabiliser:
        """Two elements of a large group mostly generate all of it. Those of a stabiliser have less room."""
        group = self._group
        for _ in range(self._random.integers(_MOST_BASES) * self._random.integers(2)):
            orbits = group.orbits()
            moved = np.flatnonzero(orbits != np.arange(len(orbits)))
            if not len(moved) or (smaller := group.fixing(self._random.choice(moved))).is_trivial:
                break
            group = smaller
        return group

    def _element(self, group: Stabiliser) -> Ints:
        one, other = (group.random_element(seed) for seed in self._random.integers(2**62, size=2).tolist())
        return one[other]

    def _of_prime_order(self, element: Ints) -> Ints:
        order = order_of(element)
        primes = [each for each in (2, 3, 5, 7, 11, 13) if order % each == 0] or [order]
        return power(element, order // primes[self._random.integers(len(primes))])

    def _commuting_pair(self, group: Stabiliser) -> list[Ints]:
        """An involution t, and an element that commutes with it, from the dihedral group of t and a conjugate of t."""
        element, other = self._element(group), self._element(group)
        if (order := order_of(element)) % 2:
            return [self.some_power(element)]
        involution = power(element, order // 2)
        conjugate = np.empty_like(other)
        conjugate[other] = other[involution]
        turn = involution[conjugate]
        half, is_odd = divmod(order_of(turn), 2)
        # With an odd order, half of the way round conjugates the two back. With an even one, it is the group's centre.
        commuting = power(turn, half + 1)[other] if is_odd else power(turn, half)
        return [involution, self.some_power(commuting)]


def orbits_of(generators: list[Ints], degree: int) -> Ints:
    """The least point in the orbit of each."""
    if not generators:
        return np.arange(degree)
    return components(degree, np.tile(np.arange(degree), len(generators)), np.concatenate(generators))


def order_of(element: Ints) -> int:
    lengths = np.bincount(orbits_of([element], len(element)))
    return math.lcm(*np.unique(lengths[lengths > 0]).tolist())


def power(element: Ints, exponent: int) -> Ints:
    result = np.arange(len(element))
    while exponent:
        if exponent % 2:
            result = element[result]
        element, exponent = element[element], exponent // 2
    return result
