"""The errors that orbitalshrink raises on purpose."""


class InputError(ValueError):
    """A file, a model or an option cannot be used. The message is one line for the user."""


class SlaveError(RuntimeError):
    """A slave raised an exception or gave an answer that is provably wrong."""


def require(holds: bool, message: str) -> None:
    if not holds:
        raise InputError(message)
