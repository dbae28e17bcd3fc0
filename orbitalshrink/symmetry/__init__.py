"""The formulation group of a model."""
