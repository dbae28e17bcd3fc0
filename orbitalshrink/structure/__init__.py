"""Blocks, items and the role of each column. Nothing here needs symmetry, or starts a search."""
