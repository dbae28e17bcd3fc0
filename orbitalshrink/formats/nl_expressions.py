"""The expressions of an .nl file, which come in prefix notation."""

from collections.abc import Callable

from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.nl_words import Words
from orbitalshrink.model.expressions import UNARY, Expression, number, power, product, quotient, weighted_sum

_ANY = -1  # The number of operands follows the operator.


def added(*operands: Expression) -> Expression:
    return weighted_sum((1, operand) for operand in operands)


_OPERATORS: dict[int, tuple[int, Callable[..., Expression]]] = {
    0: (2, added),
    1: (2, lambda one, other: weighted_sum([(1, one), (-1, other)])),
    2: (2, product),
    3: (2, quotient),
    5: (2, power),
    15: (1, UNARY["abs"]),
    16: (1, lambda operand: operand.times(-1)),
    39: (1, UNARY["sqrt"]),
    42: (1, UNARY["log10"]),
    43: (1, UNARY["log"]),
    44: (1, UNARY["exp"]),
    54: (_ANY, added),
    76: (2, power),
    77: (1, lambda operand: product(operand, operand)),
    78: (2, power),
}
_OTHERS = {
    4: "mod",
    11: "min",
    12: "max",
    13: "floor",
    14: "ceil",
    35: "if",
    38: "tan",
    41: "sin",
    46: "cos",
    64: "<<...>>",
}


def read_expression(words: Words, variable: Callable[[int], Expression]) -> Expression:
    """Without recursion, since a long sum may be written as sums of two."""
    waiting: list[tuple[int, Callable[..., Expression], list[Expression]]] = []
    while True:
        if (letter := words.letter()) == "o":
            waiting.append((*_operator(words), []))
        else:
            leaf = _leaf(letter, words, variable)
            if not waiting:
                return leaf
            waiting[-1][2].append(leaf)
        while len(waiting[-1][2]) == waiting[-1][0]:
            _, function, operands = waiting.pop()
            if not waiting:
                return function(*operands)
            waiting[-1][2].append(function(*operands))


def _operator(words: Words) -> tuple[int, Callable[..., Expression]]:
    if (code := words.whole()) not in _OPERATORS:
        known = "+, -, *, /, powers, abs, sqrt, log and exp"
        raise InputError(f"the operator {_OTHERS.get(code, f'o{code}')} is not supported, only {known}")
    count, function = _OPERATORS[code]
    return words.whole() if count == _ANY else count, function


def _leaf(letter: str, words: Words, variable: Callable[[int], Expression]) -> Expression:
    if letter == "v":
        return variable(words.whole())
    numbers: dict[str, Callable[[], float]] = {"n": words.real, "l": words.whole, "s": words.short}
    if letter not in numbers:
        raise InputError(
            "an external function is not supported" if letter == "f" else "an expression is cut off or damaged"
        )
    return number(numbers[letter]())
