"""Finding a table's header, and the columns that are wanted."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from verified_jrp.model.errors import InputError, quote
from verified_jrp.tables.cells import Cell, Column, text_of
from verified_jrp.tables.reader import HEADER_ROWS, Rows


class Role(NamedTuple):
    """What a column is wanted for.

    `headings` are patterns for it, the best first; each is to match a whole heading, in lower case
    and without spaces or signs. `named` is the user's choice of columns, which replaces them.
    """

    name: str
    headings: tuple[str, ...]
    required: bool = True
    named: tuple[str, ...] = ()

    def matches(self, row: Sequence[Cell]) -> list[int]:
        """The positions of the best headings for this role in a row."""
        texts = [text_of(cell) for cell in row]
        if self.named:
            return [position for name in self.named for position in _called(name, texts)]
        keys = [_key(re.sub(r"[(\[].*", "", text[:80])) for text in texts]
        for pattern in self.headings:
            if found := [i for i, key in enumerate(keys) if key and re.fullmatch(pattern, key)]:
                return found
        return []


_THING = "(item|product|prod|stock|article|artikel|articulo|part|material|produit|producto|produkt)"
_MASS = "(weight|gewicht|poids|peso|mass|wt)"
TIME = Role(
    "time",
    (
        "(?!.*(lead|wait|cycle|life|zone|update$|format|unit))"
        "(.*(date|time|timestamp|datum|zeit|zeitpunkt|zeitstempel)(utc|gmt|local|s|ms)?"
        "|(date|time|fecha|arriv).*|(created|ordered|placed|requested|received)(at|on)?"
        "|data|hour|hora|heure|ts)",
        "t|when|day|period|week|tag|jour",
    ),
)
ITEM = Role(
    "item",
    (
        f"({_THING}|sku)(code|id|no|nr|num|number|nummer|key|ref)|({_THING}|seller|variant|lineitem)?sku",
        "code|codigo|upc|ean|gtin|asin|isbn|barcode",
        f"{_THING}s?",
        f"(line)?{_THING}(name|title)",
        f"{_THING}?(description|desc|bezeichnung|designation)",
    ),
)
QUANTITY = Role(
    "quantity",
    (
        ".*(quantit|qty|menge|anzahl|cantidad|quantidade|aantal).*|qte|antal",
        "(order|ordered|num|total)?(units|pieces|pcs|demand|count)(sold|ordered)?",
    ),
    required=False,
)
WEIGHT = Role("weight", (f"(unit|net|{_THING})?{_MASS}(in)?(kg|g|lbs?|t)?",), required=False)
ANY_WEIGHT = Role("weight", (*WEIGHT.headings, f".*{_MASS}.*|kg|lbs?|x|load|size"))
PRICE = Role("price", (".*(price|cost|charge|fee|preis|kosten|prix|precio|tariff).*",))


class Body:
    """A table's header, and the rows below it that are neither blank nor the header again."""

    def __init__(self, rows: Rows, start: int, header: Sequence[Cell]) -> None:
        self.header = [text_of(cell) for cell in header]
        self.start = start
        self.numbers = [
            number
            for number, row in enumerate(rows[start:], start + 1)
            if row != header and not is_blank(row)
        ]
        self.rows = [rows[number - 1] for number in self.numbers]
        titled = sum(not is_blank(row) for row in rows[:start]) > any(self.header)
        self.notices = [f"the data starts at row {start + 1}, below a title"] if titled else []

    def title(self, position: int) -> str:
        """A column as a message names it: by its heading, or by its number."""
        heading = self.header[position]
        unique = heading and self.header.count(heading) == 1
        return quote(heading) if unique else str(position + 1)

    def column(self, position: int) -> Column:
        """The cells at this position. A row that ends early has an empty one."""
        cells = [row[position] if position < len(row) else "" for row in self.rows]
        return Column(self.title(position), cells, self.numbers)

    def candidates(self, role: Role) -> list[int]:
        """The positions of the columns that could play the role."""
        if role.named:
            return [self._position(role, name) for name in role.named]
        found = role.matches(self.header)
        if len(found) > 1:
            found = [i for i in found if not is_blank(self.column(i).cells)] or found[:1]
        if not found and role.required:
            raise InputError(f"no column is headed like the {role.name}; {self._hint(role)}")
        return found

    def only(self, role: Role, positions: Sequence[int]) -> int:
        """The one position among the candidates."""
        if len(positions) > 1:
            raise InputError(
                f"the {role.name} is ambiguous: it could be column "
                f"{' or '.join(map(self.title, positions))}; choose with --{role.name}-column"
            )
        return positions[0]

    def overfull(self, last_is_read: bool) -> dict[int, str]:
        """Rows whose cells may have slipped to the right, by index, each with its message.

        Blank extra cells are harmless if the last column is read, or if most rows have them.
        """
        width = len(self.header)
        lengths = Counter(map(len, self.rows))
        if max(lengths, default=0) <= width:
            return {}
        usual = max(lengths) if last_is_read else max(width, lengths.most_common(1)[0][0])
        return {
            index: f"row {self.numbers[index]} has {len(row)} cells where the table has {width} "
            "columns; put quotes around any cell that holds the separator"
            for index, row in enumerate(self.rows)
            if len(row) > usual or not is_blank(row[width:])
        }

    def _position(self, role: Role, name: str) -> int:
        if found := _called(name, self.header):
            return self.only(role, found)
        if _is_position(name) and int(name) <= len(self.header):
            return int(name) - 1
        raise InputError(f"there is no column {quote(name)}; {self._hint(role)}")

    def _hint(self, role: Role) -> str:
        headings = [quote(heading) for heading in self.header if heading]
        listed = ", ".join(headings[:20]) + ", ..." * (len(headings) > 20)
        seen = f"the header (row {self.start}) has {listed}" if headings else "there is no header"
        return f"{seen}. Give its heading or its number with --{role.name}-column"


def is_blank(cells: Sequence[Cell]) -> bool:
    """Whether no cell holds anything but spaces."""
    for cell in cells:
        if cell != "" and not (isinstance(cell, str) and cell.isspace()):
            return False
    return True


def fit(rows: Rows, roles: Sequence[Role]) -> int:
    """How many of the required roles the best of the first rows has a heading for."""
    return max((_score(row, roles)[0] for row in rows[:HEADER_ROWS]), default=0)


def find_body(rows: Rows, roles: Sequence[Role]) -> Body:
    """Split at the row with most of the wanted headings, so a title above it does no harm.

    If there are none, the first full row is the header, unless a number shows it to be data.
    """
    top = [(index, row) for index, row in enumerate(rows[:HEADER_ROWS]) if not is_blank(row)]
    if not top:
        raise InputError("the table is empty")
    widths = Counter(_filled(row) for _, row in top)
    width = max(widths, key=lambda width: (width > 1, widths[width], width))
    full = [(index, row) for index, row in top if _filled(row) >= min(width, 2)]
    index, header = max(full, key=lambda entry: _score(entry[1], roles))
    if _score(header, roles)[0] < 2:
        # One heading is too little to tell the header from a line of details or from data.
        first, row = next(entry for entry in top if _filled(entry[1]) >= width)
        if not _has_number(row):
            index, header = first, row
        elif index >= first or _has_number(header) or len(header) < len(row):
            return Body(rows, first, [""] * len(row))
    return Body(rows, index + 1, header)


def _score(row: Sequence[Cell], roles: Sequence[Role]) -> tuple[int, int]:
    """How many required roles, and how many roles at all, have a heading of their own."""
    found = [(role, positions[0]) for role in roles if (positions := role.matches(row))]
    return len({i for role, i in found if role.required}), len({i for _, i in found})


def _has_number(row: Sequence[Cell]) -> bool:
    return any(re.match(r"\W?\d", text_of(cell)) for cell in row)


def _filled(row: Sequence[Cell]) -> int:
    return sum(bool(text_of(cell)) for cell in row)


def _key(heading: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", heading).casefold()))


def _called(name: str, headings: Sequence[str]) -> list[int]:
    if _is_position(name):
        return []
    exact = [i for i, heading in enumerate(headings) if heading and heading == name.strip()]
    key = _key(name)
    return exact or [i for i, heading in enumerate(headings) if key and _key(heading[:200]) == key]


def _is_position(name: str) -> bool:
    return bool(re.fullmatch("[1-9][0-9]{0,3}", name))
