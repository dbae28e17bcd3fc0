"""One knapsack with several resources."""

from .problem import multidimensional_knapsack
from .slave import Multidim

__all__ = ["Multidim", "multidimensional_knapsack"]
