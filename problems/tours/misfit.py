"""Why a model is not one for this plug-in."""


class Misfit(Exception):
    """Its message completes "the slave does not fit this model:"."""
