"""The loop between a master and a slave."""
