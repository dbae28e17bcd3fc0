"""Turning a file's bytes into text. No character is dropped or replaced, so names that differ stay different."""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass

from orbitalshrink.base.errors import InputError

_UTF16 = codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE
_WESTERN = "cp1252"
# What spreadsheets save on Windows, and then on DOS, Unix and the Mac.
_CODE_PAGES = (
    *(_WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "big5", "cp949"),
    *("cp850", "cp866", "koi8-r", "mac-roman"),
)
_WESTERN_ADVANTAGE = 1.5  # A few accents fit several pages about equally well, and the western one is the most common.
_SAMPLE_LINES = 500
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


@dataclass(frozen=True)
class Decoded:
    """`assumed` names the encoding if the file does not show it beyond doubt."""

    text: str
    assumed: str | None = None

    @property
    def warning(self) -> str:
        """With a word by which the user can judge the assumption."""
        line = next((line for line in self.text.splitlines() if not line.isascii()), "")
        word = next((word for word in re.split(r'[,;\t|"=]', line) if not word.isascii()), "").strip()
        example = f"if {word[:30]!r} or other names look wrong"
        return f"the text is not UTF-8, so it is read as {self.assumed}: {example}, save it as UTF-8"


def decode(content: bytes | bytearray, guess_code_page: bool = False, expected: Sequence[str] = ()) -> Decoded:
    """UTF-8, or UTF-16 with a byte-order mark. Anything else is Latin-1, or the code page that it most likely has.

    A page under which the text holds one of the `expected` words goes before all others.
    """
    is_wide = content.startswith(_UTF16)
    try:
        decoded = Decoded(content.decode("utf-16" if is_wide else "utf-8-sig"))
    except UnicodeDecodeError:
        if is_wide:
            raise InputError("the UTF-16 text is cut off or damaged") from None
        content = bytes(content.removeprefix(codecs.BOM_UTF8))
        guessed = (_mended_utf8(content) or _by_code_page(content, expected)) if guess_code_page else None
        decoded = guessed or Decoded(content.decode("latin-1"), "Latin-1")
    if "\0" in decoded.text:
        raise InputError("this is not a text file")
    return decoded


def _mended_utf8(content: bytes) -> Decoded | None:
    """UTF-8 into which a western editor has put a few letters. Text in a code page is seldom mostly valid UTF-8."""
    text = content.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    valid = len(text) - len(text.encode("ascii", "ignore")) - strays
    if valid < 2 * strays:
        return None

    def western(stray: re.Match[str]) -> str:
        byte = stray[0].encode("utf-8", "surrogateescape")
        return byte.decode(_WESTERN, "ignore") or byte.decode("latin-1")

    return Decoded(_STRAY_BYTE.sub(western, text), f"UTF-8 with some letters in {_WESTERN}")


def _by_code_page(content: bytes, expected: Sequence[str]) -> Decoded | None:
    import chardet

    sample = b"\n".join([line for line in content.splitlines() if not line.isascii()][:_SAMPLE_LINES])
    scores = dict.fromkeys(_CODE_PAGES, 0.0)
    for guess in chardet.detect_all(sample, ignore_threshold=True, include_encodings=_CODE_PAGES, compat_names=False):
        if guess["encoding"] is not None:
            scores[guess["encoding"]] = guess["confidence"]
    scores[_WESTERN] *= _WESTERN_ADVANTAGE

    def rank(page: str) -> tuple[bool, float]:
        text = sample.decode(page, "replace").casefold()
        return any(word.casefold() in text for word in expected if not word.isascii()), scores[page]

    for page in sorted(scores, key=rank, reverse=True):
        try:
            return Decoded(content.decode(page), page)
        except UnicodeDecodeError:
            continue
    return None
