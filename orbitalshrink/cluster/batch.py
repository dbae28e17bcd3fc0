"""Solving many files, with a table of results that grows as they end and says what is left to do."""

import csv
import hashlib
import io
import json
import os
import re
import shlex
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path

from orbitalshrink.base.errors import InputError
from orbitalshrink.cluster.jobs import Finished, Job, run_jobs
from orbitalshrink.formats.files import naming, write_atomically
from orbitalshrink.formats.tables.csv_text import csv_bytes, defused

ERROR = "error"
_FIGURES = "objective", "bound", "gap", "seconds"


@dataclass(frozen=True)
class Row:
    """`fingerprint` stands for the contents of the files that were read."""

    file: str
    status: str
    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float | None
    route: str
    message: str
    options: str
    fingerprint: str

    @property
    def key(self) -> tuple[object, object]:
        return defused(self.file), defused(self.options)


class Batch:
    """`options` are those of `solve`. `plugins` are the files that they name. `solutions` is a folder for the JSON."""

    def __init__(
        self, options: Sequence[str], plugins: Sequence[str], output: str | None, solutions: str | None
    ) -> None:
        self._options, self._output, self._solutions = tuple(options), output, solutions
        self._shared = plugins
        self._rows = {row.key: row for row in _read(output)} if output else {}

    def run(self, files: Sequence[str], workers: int, address: str | None) -> Generator[tuple[Row, bool]]:
        """Each file's row, and whether it is new. It is stored before it is handed out."""
        todo, options = [], shlex.join(option.removeprefix("--") for option in self._options)
        for file in dict.fromkeys(files):
            job = self._job(file)
            row = Row(file, ERROR, None, None, None, None, "", "", options, _fingerprint(job.files))
            known = self._rows.get(row.key, row)
            solution_missing = self._solutions and not self._solution_path(row).exists()
            if known.fingerprint == row.fingerprint != "" and known.status != ERROR and not solution_missing:
                yield replace(known, file=file), False
            else:
                todo.append((row, job))
        with closing(run_jobs(todo, workers, address if todo else None)) as ended:
            for blank, finished in ended:
                self._store(row := _filled(blank, finished), finished)
                yield row, True

    def _job(self, file: str) -> Job:
        has_family = any(option.startswith("--problem") for option in self._options)
        named = _named_in(Path(file)) if has_family or file.lower().endswith((".toml", ".json")) else []
        options = "--json", "--quiet", "--seed=0", *self._options  # So runs repeat. Of two seeds, the last counts.
        command = "-m", "orbitalshrink", "solve", *options, "--", os.path.relpath(file)
        return Job(command, (file, *named, *self._shared))

    def _store(self, row: Row, finished: Finished) -> None:
        if self._solutions and finished.answer:
            write_atomically(self._solution_path(row), json.dumps(finished.answer).encode())
        if row.status != ERROR or self._rows.get(row.key, row).status == ERROR:  # A failure displaces no result.
            self._rows[row.key] = row
        if self._output:
            write_atomically(self._output, csv_bytes([_HEADER, *map(astuple, self._rows.values())], mark=False))

    def _solution_path(self, row: Row) -> Path:
        tag = hashlib.sha256(repr((row.key, row.fingerprint)).encode()).hexdigest()[:8]
        return Path(self._solutions or "", f"{Path(row.file).name}.{tag}.json")


_HEADER = [each.name for each in fields(Row)]


def _filled(row: Row, finished: Finished) -> Row:
    answer = {name: finished.answer[name] for name in ("status", "route", *_FIGURES) if name in finished.answer}
    return replace(row, **answer, message=finished.failure or finished.warnings)


def _fingerprint(files: Sequence[str]) -> str:
    """Empty if one cannot be read. The letter keeps a spreadsheet from taking it for a number."""
    digest = hashlib.sha256()
    for name in files:
        if not (os.access(name, os.R_OK) and Path(name).is_file()):
            return ""
        with Path(name).open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return "h" + digest.hexdigest()[:16]


def _named_in(path: Path) -> list[str]:
    """The tables that an instance names in quotes, as shift rules do."""
    with suppress(OSError), path.open("rb") as file:
        text = file.read(1 << 24).replace(b"\0", b"").decode(errors="replace")
        names = re.findall(r"""["']([^"'\n]{1,200}\.(?:csv|tsv|txt|xlsx|xlsm)(?:\.\w+)?)["']""", text, re.IGNORECASE)
        return sorted({str(path.parent / name) for name in names if (path.parent / name).is_file()})
    return []


def _read(output: str) -> list[Row]:
    """Any other file is refused, so that it is not overwritten."""
    if not Path(output).is_file():
        return []
    with naming(output):
        try:
            header, *lines = [*filter(None, csv.reader(io.StringIO(Path(output).read_text("utf-8-sig"))))] or [_HEADER]
            if header == _HEADER:
                return [_parsed(line) for line in lines]
        except (ValueError, csv.Error):
            pass
        raise InputError("this is not a table of results, and it would be overwritten: choose another name")


def _parsed(line: list[str]) -> Row:
    cells = dict(zip(_HEADER, line, strict=True))
    return Row(**cells | {name: float(cells[name]) if cells[name] else None for name in _FIGURES})  # type: ignore[arg-type]
