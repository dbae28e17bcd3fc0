"""The public functions and the solver object."""
