"""Text in and out of files: compression, line ends, atomic writes, and errors that name the file."""

import bz2
import gzip
import logging
import lzma
import os
import re
import shutil
import uuid
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.encodings import decode

log = logging.getLogger(__name__)

PathLike: TypeAlias = str | os.PathLike[str]

MAX_BYTES, MAX_LINES = 500_000_000, 30_000_000  # After decompression. Ten million nonzeros fit well within both.
WORKBOOK_STARTS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # A zip archive, and the container of older Office files.

# Of AMPL's files.
NL_START = re.compile(rb"(?:\xef\xbb\xbf)?[gb]\d*(?: +-?[\d.e+-]+)*[ \t]*(?:#[^\n]*)?\r?\n[ \t]*\d+ +\d+ +\d+")

_CHUNK = 1 << 22
_OPENERS: dict[bytes, Callable[[BinaryIO], Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_WORD = re.compile(r"\S+", re.ASCII)


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Report what goes wrong in the block as one line that starts with the path."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_text(path: PathLike, guess_code_page: bool = False) -> str:
    """Models and solutions are read without a guess, since a name must come out the same in both."""
    return text_of(read_bytes(Path(path)), path, guess_code_page)


def text_of(content: bytearray, path: PathLike, guess_code_page: bool = False) -> str:
    decoded = decode(content, guess_code_page)
    if decoded.assumed:
        log.warning("%s: %s", path, decoded.warning)
    return with_plain_line_ends(decoded.text)


def read_lines(path: PathLike, guess_code_page: bool = False) -> list[str]:
    return read_text(path, guess_code_page).split("\n")


def with_plain_line_ends(text: str) -> str:
    if "\x1a" in text:  # DOS ends a file with it.
        text = text.rstrip("\x1a \r\n")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def words_of(line: str) -> list[str]:
    """Unlike `str.split`, this keeps a name whole whose bytes are a space in Latin-1."""
    return _WORD.findall(line)


def require_writable(path: PathLike, *sources: PathLike) -> None:
    """Refuse an output path before the work starts. It must not be one of the `sources` that the work reads."""
    with naming(path):
        if Path(path).resolve() in (Path(source).resolve() for source in sources):
            raise InputError("the output would overwrite the input")
        if Path(path).is_dir():
            raise InputError("this is a folder")
        if not is_stream(Path(path)):
            if Path(path).exists() and not os.access(path, os.W_OK):
                raise InputError("the file is read-only")
            probe = _beside(Path(path).resolve())
            probe.touch()
            probe.unlink()


def write_atomically(path: PathLike, content: bytes) -> None:
    """Replace the file whole or not at all. A name that ends in .gz gets compressed content."""
    with naming(path):
        if Path(path).suffix.lower() == ".gz":
            content = gzip.compress(content, mtime=0)
        if is_stream(Path(path)):
            Path(path).write_bytes(content)
            return
        target = Path(path).resolve()
        draft = _beside(target)
        try:
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def is_stream(path: Path) -> bool:
    """A device or a pipe, such as /dev/stdout, must be written to and never replaced."""
    return path.exists() and not path.is_file()


def _beside(path: Path) -> Path:
    return path.parent / f".{uuid.uuid4().hex}.part"


def read_bytes(path: Path, may_be_workbook: bool = False) -> bytearray:
    """Piece by piece, so that a file beyond the limits is refused before it fills the memory."""
    content, lines = bytearray(), 0
    with path.open("rb") as file:
        opener = next((opener for magic, opener in _OPENERS.items() if file.peek(8).startswith(magic)), None)
        stream, size = opener(file) if opener else file, os.fstat(file.fileno()).st_size
        while size <= MAX_BYTES and lines <= MAX_LINES:
            if not (chunk := _next_chunk(stream) if opener else stream.read(_CHUNK)):
                return content
            content += chunk
            size, lines = max(size, len(content)), lines + max(chunk.count(b"\n"), chunk.count(b"\r"))
            is_binary = b"\0\0\0\0" in chunk  # Not even UTF-16 has so many.
            if (
                is_binary
                and not (may_be_workbook and content.startswith(WORKBOOK_STARTS))
                and not NL_START.match(content)
            ):
                raise InputError("this is not a text file")
    limit = f"{MAX_BYTES // 10**6} MB" if size > MAX_BYTES else f"{MAX_LINES:,} lines"
    raise InputError(f"the file{', decompressed,' * bool(opener)} is beyond the limit of {limit}")


def _next_chunk(stream: BinaryIO) -> bytes:
    try:
        return stream.read(_CHUNK)
    except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError):
        raise InputError("the compressed file is cut off or damaged") from None
