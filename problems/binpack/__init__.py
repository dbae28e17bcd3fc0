"""Multiple knapsack and bin packing: the master picks the items or the number of bins, and the slave packs."""

from typing import TYPE_CHECKING

from orbitalshrink.toolbox import on_first_use

from .slave import BinPack

if TYPE_CHECKING:
    from .lists import bin_packing, multiple_knapsack
else:  # Every solve loads the slave, and few need the rest.
    __getattr__ = on_first_use(__name__, {".lists": ["bin_packing", "multiple_knapsack"]})

__all__ = ["BinPack", "bin_packing", "multiple_knapsack"]
