"""The account of what was read from a table, which goes with the result."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeAlias

log = logging.getLogger(__name__)

Account: TypeAlias = dict[str, Any]

_accounts: ContextVar[list[Account]] = ContextVar("accounts")


@dataclass
class Reading:
    """What a reader has taken from a table so far, and what the user should know about it.

    A table may be opened only to be looked at, so warnings wait for `close`. Without a `file` they do not wait.
    """

    file: str | None = None
    worksheet: str | None = None
    assumed_encoding: str | None = None
    roles: dict[int, str] = field(default_factory=dict)  # What each used column was taken for.
    used_above: set[tuple[int, int]] = field(default_factory=set)  # Lines and places of cells above the header.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
            if self.file is None:
                log.warning("%s", text)

    def close(self, header: list[str], facts: Mapping[str, Any]) -> None:
        if self.file is not None:
            for text in self.warnings:
                log.warning("%s: %s", self.file, text)
        account = {
            "file": self.file,
            "worksheet": self.worksheet,
            "assumed_encoding": self.assumed_encoding,
            "used": {role: header[column] for column, role in sorted(self.roles.items())},
            "ignored": [heading for column, heading in enumerate(header) if heading and column not in self.roles],
            **facts,
            "notes": self.notes,
            "warnings": self.warnings,
        }
        _accounts.get([]).append(account)


@contextmanager
def collecting_accounts() -> Iterator[list[Account]]:
    """Those of all tables that are read in the block, however deep in a reader: shift rules name several."""
    accounts: list[Account] = []
    token = _accounts.set(accounts)
    try:
        yield accounts
    finally:
        _accounts.reset(token)


def in_words(account: Account) -> list[tuple[str, str]]:
    """Labels and texts, for the terminal and the report. The warnings are left to the caller."""
    source = account["file"] or "a table"
    if account["worksheet"]:
        source += f", worksheet {account['worksheet']!r}"
    used = [
        heading if heading.casefold().startswith(role.casefold()) else f"{heading} as {role}"
        for role, heading in account["used"].items()
    ]
    columns = ", ".join(used) + "; ignored: " + (", ".join(account["ignored"]) or "none")
    return [("read", f"{source}: {account['summary']}"), ("columns", columns), *(("note", n) for n in account["notes"])]
