"""Seeded instances, and answers for them that owe nothing to the package. Tests and benchmarks share them."""
