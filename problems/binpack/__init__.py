"""Multiple knapsack models: the master picks the items, the slave packs them into the bins."""

from .slave import BinPack

__all__ = ["BinPack"]
