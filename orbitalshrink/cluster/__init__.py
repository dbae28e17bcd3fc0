"""Many models and many machines."""
