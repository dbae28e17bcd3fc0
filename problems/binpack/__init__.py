"""Multiple knapsack and bin packing: the master picks the items or the number of bins, and the slave packs."""

from .lists import bin_packing, multiple_knapsack
from .slave import BinPack

__all__ = ["BinPack", "bin_packing", "multiple_knapsack"]
