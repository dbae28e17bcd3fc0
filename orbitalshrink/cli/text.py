"""Users' text on a terminal."""


def printable(text: str) -> str:
    """One line, without the control characters that a file's names might hold."""
    return "".join(character if character.isprintable() else " " for character in text)
