"""The pricing problem of column generation: the most profitable patterns of one block."""
