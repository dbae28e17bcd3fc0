"""The log on standard error."""

import logging
import shutil
import sys

import click

from orbitalshrink.cli.text import printable


class _StandardError(logging.Handler):
    """On a terminal, each line of progress takes the place of the one before."""

    def __init__(self, live: bool) -> None:
        super().__init__()
        self._live, self._width = live, 0

    def emit(self, record: logging.LogRecord) -> None:
        text = "warning: " * (record.levelno >= logging.WARNING) + printable(record.getMessage())
        if self._live and record.name == "orbitalshrink.solver.progress":
            text = text[: shutil.get_terminal_size().columns - 1].ljust(self._width)
            click.echo("\r" + text, err=True, nl=False)
            self._width = len(text)
        else:
            self.flush()
            click.echo(text, err=True)

    def flush(self) -> None:
        if self._width:
            click.echo("\r" + " " * self._width + "\r", err=True, nl=False)
            self._width = 0


def show(quiet: bool) -> None:
    log, live = logging.getLogger("orbitalshrink"), sys.stderr.isatty()
    log.handlers = [_StandardError(live)]
    log.setLevel(logging.WARNING if quiet else logging.DEBUG if live else logging.INFO)
