"""The weights of a tariff that is a staircase: each price holds for a band of weights."""

from __future__ import annotations

import re

from verified_jrp.tables.cells import Cell, Column, is_broken, text_of
from verified_jrp.tables.columns import Body
from verified_jrp.tables.contents import kind_of
from verified_jrp.tables.headings import ANY_WEIGHT, PRICE, key_of, says, words_of
from verified_jrp.tables.units import split_unit, unit_called, unit_in

_FROM = "from|min|minimum|over|above|lower|low|start|von|ab|uber|desde|da|van|vanaf|od|от"
_TO = (
    "to|up|upto|max|maximum|until|under|below|upper|high|end|limit|bis|jusqu|jusqua|hasta|ate|fino"
    "|tot|till|до|exceeding"
)
_NUMBER = r"(\d[\d.,' ]*?(?: ?[^\W\d_]+\.?)??)"
_RANGE = re.compile(
    rf"(?:(?:{_FROM}|de|>) ?)?{_NUMBER} ?(?:[-\u2013\u2014~]|\.\.|to|bis|[aà]) ?<?{_NUMBER}",
    re.IGNORECASE,
)
_UP_TO = re.compile(
    rf"(?:(?:{_TO}|not over|less than|jusqu.à|até|fino a|up to)\.?|<=?|≤) ?{_NUMBER}", re.IGNORECASE
)
_OVER = re.compile(
    rf"(?:(?:{_FROM}|über|more than)|>=?|≥) ?{_NUMBER}"
    rf"|{_NUMBER} ?(?:\+|and (?:over|up|above)|or more)",
    re.IGNORECASE,
)
_NO_END = re.compile(
    r"[-+∞*]?|inf|infinity|max|(and )?(over|up|above)|or more|unlimited", re.IGNORECASE
)


def side_of(heading: str) -> str | None:
    """Whether a heading is that of the "start" or of the "end" of bands.

    >>> [side_of(text) for text in ("weight_min", "Weight not over (lb)", "bis kg", "Max. days")]
    ['start', 'end', 'end', None]
    """
    words = [
        re.sub("^(weight|gewicht)(?=.)|(?<=.)(weight|gewicht)$", "", w) for w in words_of(heading)
    ]
    plain = all(re.fullmatch(f"{_FROM}|{_TO}|de|a|do|in", w) or unit_called(w) for w in words)
    weighs = ANY_WEIGHT.rank(heading) is not None or unit_in(heading) is not None
    if (PRICE.rank(heading) == 0 and not says(heading, "chargeable")) or not (plain or weighs):
        return None
    bare = [word for word in words if not unit_called(word) and ANY_WEIGHT.rank(word) is None]
    if bare in (["de"], ["do"]) or (bare == ["a"] and weighs):
        return "start" if bare == ["de"] else "end"
    if (
        re.search("[<≤]", heading)
        or "notover" in key_of(heading)
        or any(re.fullmatch(_TO, w) for w in words)
    ):
        return "end"
    return (
        "start"
        if re.search("[>≥]", heading) or any(re.fullmatch(_FROM, w) for w in words)
        else None
    )


def sided(body: Body, side: str) -> list[int]:
    """The columns of numbers that are headed as this side of the bands."""
    found = [i for i in body.positions if side_of(body.header[i]) == side]
    return [i for i in found if any(kind_of(split_unit(c)[0]) == "number" for c in body.sample(i))]


def in_words(column: Column) -> tuple[Column, Column] | None:
    """The starts and the ends, if cells such as "0-5 kg" or "up to 2 kg" name the bands.

    A side that a cell leaves open is empty.
    """
    sides = [_sides(cell) for cell in column.cells]
    if not any(sides):
        return None
    pairs = [pair or ("", cell) for pair, cell in zip(sides, column.cells, strict=True)]
    starts, ends = zip(*pairs, strict=True)
    return column._replace(cells=starts), column._replace(cells=ends)


def is_open(cell: Cell) -> bool:
    """Whether a cell says that a band has no end, or does not say where it starts."""
    return not is_broken(cell) and bool(_NO_END.fullmatch(text_of(cell)))


def _sides(cell: Cell) -> tuple[Cell, Cell] | None:
    text = " ".join(text_of(cell)[:100].split())
    if kind_of(cell) == "number":
        return None
    if match := _UP_TO.fullmatch(text):
        return "", match[1]
    if match := _OVER.fullmatch(text):
        return match[1] or match[2], ""
    if match := _RANGE.fullmatch(text):
        unit = None if split_unit(match[1])[1] else split_unit(match[2])[1]
        return f"{match[1]} {unit or ''}".strip(), match[2]
    return None
