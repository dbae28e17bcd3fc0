"""Finding the column that says how many copies of a row are wanted."""

import re
from collections.abc import Sequence
from itertools import pairwise

from orbitalshrink.formats.tables.cells import number_in
from orbitalshrink.formats.tables.units import split_heading

QUANTITY_COLUMNS = "quantity", "count", "qty", "copies", "demand"

_WORD = (
    "(?:quantity|quantities|qty|qnty|qnt|quant|count|copies|pcs|pce|pces|pieces"
    "|anzahl|menge|stück|stückzahl|stk|qté|qte|quantité|cantidad|quantità|quantidade|qtd|aantal|antal)"
)
_PURPOSE = "(?:order|ordered|required|req|reqd|needed|wanted|to cut|cut|total|part|piece|item)"
_CLEAR = re.compile(
    rf"(?:{_PURPOSE} ?)?{_WORD}(?: ?{_PURPOSE})?|(?:number|no|nr|num|#) (?:of )?(?:pieces|pcs|parts|items|copies|units)"
)
# These may as well head the numbers of the rows, or of the articles.
_VAGUE = "amount", "number", "units", "pc", "num", "no", "nr", "n", "q", "required", "needed", "ordered"
_COPIES = re.compile(r"[x\xd7] ?(\d+)|(\d+) ?(?:[x\xd7]|pcs?\.?|pieces?|ea\.?|off|stk\.?)", re.IGNORECASE)
_ARTICLE_NUMBERS_FROM = 1000


def other_quantity_column(header: Sequence[str], rows: Sequence[list[str]]) -> int | None:
    """One with another name than those of `QUANTITY_COLUMNS`. Its cells must bear the name out."""
    names = [" ".join(re.sub(r"[.'-]", " ", split_heading(heading)[0]).split()) for heading in header]
    for column, name in enumerate(names):
        if _CLEAR.fullmatch(name) and any(number_in(bare_count(row[column])) for row in rows):
            return column
    for column in (names.index(name) for name in _VAGUE if name in names):
        if _look_like_counts([bare_count(row[column]) for row in rows]):
            return column
    return None


def bare_count(text: str) -> str:
    """6 for "6 pcs" or "6x"."""
    copies = None if text.isdigit() else _COPIES.fullmatch(text)
    return copies[1] or copies[2] if copies else text


def _look_like_counts(texts: list[str]) -> bool:
    numerals = list(map(number_in, texts))
    counts = [numeral.value for numeral in numerals if numeral and numeral.value >= 0 and numeral.value % 1 == 0]
    if not counts or len(counts) < len(texts):
        return False
    if len(set(counts)) < len(counts):  # Numbers that tell rows apart are not repeated.
        return True
    is_padded = any(text.startswith("0") and text[1:2].isdigit() for text in texts)
    is_run = len(counts) > 1 and min(counts) <= 1 and max(counts) - min(counts) == len(counts) - 1
    is_rising = len(counts) > 2 and all(first < second for first, second in pairwise(counts))
    return not (is_padded or is_run or is_rising or min(counts) >= _ARTICLE_NUMBERS_FROM)
