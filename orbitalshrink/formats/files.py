"""Text in and out of files: compression, encodings, atomic writes, and errors that name the file."""

import bz2
import codecs
import gzip
import lzma
import os
import uuid
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from orbitalshrink.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

_DECOMPRESSORS: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b": gzip.decompress,
    b"BZh": bz2.decompress,
    b"\xfd7zXZ": lzma.decompress,
}


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Report what goes wrong in the block as one line that starts with the path."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_lines(path: PathLike) -> list[str]:
    text = _decode(_decompress(Path(path).read_bytes()))
    if "\0" in text:
        raise InputError("this is not a text file")
    if not text.strip():
        raise InputError("the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\x1a", "").split("\n")


def require_writable(path: PathLike, source: PathLike) -> None:
    """Refuse an output path before the work starts. It must not be the `source` that the work reads."""
    with naming(path):
        if Path(path).resolve() == Path(source).resolve():
            raise InputError("the output would overwrite the input")
        if Path(path).is_dir():
            raise InputError("this is a folder")
        if not _is_stream(Path(path)):
            probe = _beside(Path(path))
            probe.touch()
            probe.unlink()


def write_atomically(path: PathLike, content: bytes) -> None:
    """Replace the file whole or not at all. A name that ends in .gz gets compressed content."""
    with naming(path):
        if Path(path).suffix.lower() == ".gz":
            content = gzip.compress(content, mtime=0)
        if _is_stream(Path(path)):
            Path(path).write_bytes(content)
            return
        target = Path(path).resolve()
        draft = _beside(target)
        try:
            draft.write_bytes(content)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    """A device or a pipe, such as /dev/stdout, must be written to and never replaced."""
    return path.exists() and not path.is_file()


def _beside(path: Path) -> Path:
    return path.parent / f".{uuid.uuid4().hex}.part"


def _decompress(content: bytes) -> bytes:
    for magic, decompress in _DECOMPRESSORS.items():
        if content.startswith(magic):
            try:
                return decompress(content)
            except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError):
                raise InputError("the compressed file is cut off or damaged") from None
    return content


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("latin-1")
