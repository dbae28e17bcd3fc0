"""Turning a file's bytes into text. No character is dropped or replaced, so names that differ stay different."""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass

from orbitalshrink.base.errors import InputError

_UTF16 = codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE
_WESTERN = "cp1252"
# What spreadsheets save on Windows, DOS, Unix and the Mac. A few names fit several pages about equally well, so each
# has a weight for how common it is.
_LATIN_PAGES = {_WESTERN: 2.0, "cp1250": 1.2, "cp1254": 1.2, "cp1257": 0.8, "cp850": 1.0, "mac-roman": 1.0}
_OTHER_PAGES = {
    **dict.fromkeys(("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp866", "koi8-r", "big5", "cp949"), 1.0),
    **dict.fromkeys(("cp932", "gb18030"), 1.5),
}
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SIGN_IN_WORD = re.compile(r"[^\W\d_](?:[^\w\s\x00-\x7f\u2013\u2014\u2019\xb7]|[\xb2\xb3\xb9\xba\xbc-\xbe])+[^\W\d_]")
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
    weights = _LATIN_PAGES if _is_latin_script(sample) else _LATIN_PAGES | _OTHER_PAGES
    scores = dict.fromkeys(_LATIN_PAGES | _OTHER_PAGES, 0.0)
    for guess in chardet.detect_all(sample, ignore_threshold=True, include_encodings=weights, compat_names=False):
        if (page := guess["encoding"]) is not None:
            scores[page] = guess["confidence"] * weights.get(page, 1.0)

    def rank(page: str) -> tuple[bool, bool, float]:
        text = sample.decode(page, "replace").casefold()
        has_expected = any(word.casefold() in text for word in expected if not word.isascii())
        return has_expected, scores[page] > 0 and not _SIGN_IN_WORD.search(text), scores[page]

    for page in sorted(scores, key=rank, reverse=True):
        try:
            return Decoded(content.decode(page), page)
        except UnicodeDecodeError:
            continue
    return None


def _is_latin_script(sample: bytes) -> bool:
    """In it, even the words with accents consist mostly of ASCII letters. Other scripts come in runs."""
    if not re.search(rb"[\x80-\xff].?[\x80-\xff]", sample):
        return True
    letters = b"".join(word for word in _WORD.findall(sample) if not word.isascii())
    return 2 * len(letters.decode("ascii", "ignore")) > len(letters)
