"""One knapsack with several resources."""

from typing import TYPE_CHECKING

from orbitalshrink.toolbox import on_first_use

from .slave import Multidim

if TYPE_CHECKING:
    from .problem import multidimensional_knapsack
else:  # Every solve loads the slave, and few need the rest.
    __getattr__ = on_first_use(__name__, {".problem": ["multidimensional_knapsack"]})

__all__ = ["Multidim", "multidimensional_knapsack"]
