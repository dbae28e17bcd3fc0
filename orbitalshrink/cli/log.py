"""The log on standard error."""

import logging
import shutil
import sys

import click

from orbitalshrink.base.logs import details
from orbitalshrink.cli.text import printable

_PROGRESS = "orbitalshrink.solver.progress"


class _StandardError(logging.Handler):
    """On a terminal, a last line shows how the search stands, and each other line takes its place."""

    def __init__(self, live: bool) -> None:
        super().__init__()
        self._live, self._width = live, 0

    def emit(self, record: logging.LogRecord) -> None:
        text = "warning: " * (record.levelno >= logging.WARNING) + printable(record.getMessage())
        if self._live and record.name == _PROGRESS and record.levelno == logging.DEBUG:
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


def show(quiet: bool, verbose: bool) -> None:
    log, live = logging.getLogger("orbitalshrink"), sys.stderr.isatty()
    log.handlers = [_StandardError(live)]
    log.setLevel(logging.WARNING if quiet else logging.DEBUG if live else logging.INFO)
    details.setLevel(logging.DEBUG if verbose and not quiet else logging.INFO)
