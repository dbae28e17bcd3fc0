"""The master of a partition, and the bounds that it gives."""
