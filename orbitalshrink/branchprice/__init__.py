"""Branch-and-price for any kind of pattern: the restricted master, the dive, the tree and shared branching rules."""
