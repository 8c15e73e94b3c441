"""Columns of cells, and the names and numbers that people write in them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from invariants.numbers import Rational
from verified_jrp.model.errors import InputError, LimitError, quote
from verified_jrp.model.numbers import rational
from verified_jrp.tables.remarks import Remarks

T = TypeVar("T")
Cell: TypeAlias = str | float  # a float is a workbook's own number, which has no spelling to settle

# Full-width signs and digits, and the spaces that locales put inside numbers and times.
PLAIN_FORMS = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | dict.fromkeys(
    (0xA0, 0x2009, 0x202F, 0x3000), 0x20
)
BROKEN = "\ufdd0"  # not a character; it marks a workbook's cell that holds an error and no value
UNSAVED = f"{BROKEN}=..."
ERROR_TEXT = re.compile(r"#(?:[A-Z/0_]{3,12}[!?]|N/A|NV|#+)|Err:\d{3}")
_INVISIBLE = f"\ufeff\u200b\u200e\u200f{BROKEN}"
_CURRENCY = re.compile(r"^(?:[$€£¥₹]|USD|EUR|GBP|CHF) ?| ?(?:[$€£¥₹]|USD|EUR|GBP|CHF)$")
_SIGNED = re.compile(r"[-\u2212] ?(.+)|(.+)-|\((.+)\)")
_SPELLINGS = tuple(
    re.compile(
        rf"\+?(?=[{mark}]?\d)(?:(?P<plain>\d*+(?:[{mark}]\d*+)?(?:[eE][+-]?\d+)?)"
        rf"|[1-9]\d{{0,2}}(?P<group>[{group} '\u2019])(?:\d{{3}}(?P=group)|\d\d,)*\d{{3}}"
        rf"(?:[{mark}]\d*)?)",
        re.ASCII,
    )
    for mark, group in (",.", ".,")
)


class FullFloat(float):
    """A float from Python, which means all the digits that it shows and not only 15."""


class Duration(str):
    """A time from Python that counts from some start. Its text is that of a clock."""

    seconds: Rational

    def __new__(cls, seconds: Rational) -> Duration:
        minutes, nanoseconds = divmod(int(abs(seconds) * 10**9), 60 * 10**9)
        clock = f"{minutes // 60}:{minutes % 60:02}:{nanoseconds // 10**9:02}"
        fraction = f".{nanoseconds % 10**9:09}".rstrip("0").rstrip(".")
        cell = super().__new__(cls, "-" * (seconds < 0) + clock + fraction)
        cell.seconds = seconds
        return cell


class Column(NamedTuple):
    """The cells under one heading, with the row that a spreadsheet would show for each.

    Cells that were gathered from several columns of a wide table have `titles` of their own.
    """

    title: str
    cells: Sequence[Cell]
    rows: Sequence[int]
    titles: Sequence[str] = ()

    def picked(self, indices: Sequence[int]) -> Column:
        """The cells with these indices."""
        return Column(self.title, [self.cells[i] for i in indices], [self.rows[i] for i in indices])

    def place(self, cell: Cell) -> str:
        """Where a value first stands, and the value."""
        return self.place_at(self.cells.index(cell))

    def place_at(self, index: int) -> str:
        """Where the cell with this index stands, and its value."""
        text = text_of(self.cells[index])
        shown = quote(text) if text and self.cells[index] != UNSAVED else "the cell"
        title = self.titles[index] if self.titles else self.title
        return f"row {self.rows[index]}, column {title}: {shown}"


@dataclass
class Readings(Generic[T]):
    """For each distinct cell of a column, its value or else what is wrong with it."""

    values: dict[Cell, T] = field(default_factory=dict)
    faults: dict[Cell, str] = field(default_factory=dict)


class Convention(NamedTuple):
    """Two ways to read the same cell, as the flags that choose them."""

    first: str
    second: str


DECIMAL_MARK = Convention("--decimal-comma", "--decimal-point")


def text_of(cell: Cell) -> str:
    """A cell without its padding. A float is the 15 digits that a spreadsheet keeps of it."""
    if isinstance(cell, float):
        return repr(cell) if isinstance(cell, FullFloat) else f"{cell:.15g}"
    text = cell.strip().strip(_INVISIBLE).strip()
    # Exporters write ="007" to keep a spreadsheet from changing the text.
    return text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text


def is_blank(cells: Iterable[Cell]) -> bool:
    """Whether no cell holds anything but spaces."""
    for cell in cells:
        if cell != "" and not (isinstance(cell, str) and cell.isspace()):
            return False
    return True


def is_broken(cell: Cell) -> bool:
    """Whether a workbook has an error here, or a formula whose value it did not save."""
    return isinstance(cell, str) and cell.startswith(BROKEN)


def read_each(column: Column, parse: Callable[[Cell], T]) -> Readings[T]:
    """Parse each distinct cell once. `parse` raises an InputError that goes on from the value."""
    readings: Readings[T] = Readings()
    for cell in dict.fromkeys(column.cells):
        try:
            if cell == UNSAVED:
                raise InputError("is a formula with no saved value, until a spreadsheet saves it")
            if is_broken(cell):
                raise InputError("is an error of the spreadsheet")
            if not text_of(cell):
                raise InputError("is empty")
            readings.values[cell] = parse(cell)
        except LimitError as error:
            row = column.rows[column.cells.index(cell)]
            raise LimitError(f"row {row}, column {column.title}: {error}") from None
        except InputError as error:
            readings.faults[cell] = str(error)
    return readings


def read_names(column: Column) -> Readings[str]:
    """Item names: trimmed, and with accents in one form."""
    return read_each(column, lambda cell: unicodedata.normalize("NFC", text_of(cell)))


def settle(
    column: Column,
    both: Readings[tuple[T | None, T | None]],
    convention: Convention,
    first: bool | None,
    remarks: Remarks,
) -> Readings[T]:
    """Read a whole column in one of two ways: as `first` says, or else as its own cells demand.

    `both` has each cell's value in either way, or None where that way cannot read it.
    """
    if first is None:
        with remarks.asking():
            first = _demanded(column, both.values, convention)
    readings: Readings[T] = Readings({}, dict(both.faults))
    for cell, pair in both.values.items():
        # While the question is open, either reading serves to find the other questions.
        if (value := pair[pair[0] is None if first is None else not first]) is not None:
            readings.values[cell] = value
        else:
            readings.faults[cell] = f"does not fit {convention[not first]}"
    return readings


def _demanded(
    column: Column, pairs: Mapping[Cell, tuple[T | None, T | None]], convention: Convention
) -> bool:
    differing = [(cell, pair) for cell, pair in pairs.items() if pair[0] != pair[1]]
    for_first = next((cell for cell, pair in differing if pair[1] is None), None)
    for_second = next((cell for cell, pair in differing if pair[0] is None), None)
    if for_first is not None and for_second is not None:
        raise InputError(
            f"{column.place(for_first)} fits only {convention.first}, but "
            f"{column.place(for_second)} fits only {convention.second}; "
            "correct the column, or give one of these flags with --skip-bad-rows"
        )
    if differing and for_first is None and for_second is None:
        raise InputError(
            f"{column.place(differing[0][0])} is ambiguous, and no other row settles it; "
            f"give {convention.first} or {convention.second}"
        )
    return for_second is None


def number_in(cell: Cell, max_digits: int) -> tuple[Rational | None, Rational | None]:
    """The cell's value if the decimal mark is a comma, and if it is a point.

    >>> [list(map(str, number_in(cell, 99))) for cell in ("1.250", "3.000,0000", "(12.5)")]
    [['1250', '5/4'], ['3000', 'None'], ['None', '-25/2']]
    """
    text = text_of(cell).translate(PLAIN_FORMS)
    if isinstance(cell, float) or re.fullmatch(r"[+-]?[0-9]+(?:/0*[1-9][0-9]*)?", text):
        return (value := rational(text, max_digits)), value
    negative = _SIGNED.fullmatch(text)
    size = _CURRENCY.sub("", "".join(negative.groups("")) if negative else text, count=1)
    values: list[Rational | None] = []
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(size):
            digits = match["plain"] or size.replace(match["group"], "")
            values.append(rational(digits.replace(",", "."), max_digits) * (-1 if negative else 1))
        else:
            values.append(None)
    if values == [None, None]:
        raise InputError("is not a number")
    return values[0], values[1]


class NumberReader(NamedTuple):
    """Reads the columns of numbers of one table, and remarks on what it assumes."""

    decimal_comma: bool | None
    separator: str | None
    max_digits: int
    remarks: Remarks

    def read(
        self, column: Column, part: Callable[[Cell], Cell] = lambda cell: cell
    ) -> Readings[Rational]:
        """Exact values of the cells, or of a part of each, with one decimal mark for them all."""
        both = read_each(column, lambda cell: number_in(part(cell), self.max_digits))
        comma = self.decimal_comma
        marked = {cell: pair for cell, pair in both.values.items() if pair[0] != pair[1]}
        only_points = marked and not any("," in text_of(cell) for cell in marked)
        undecided = all(None not in pair for pair in marked.values())
        if comma is None and self.separator == "," and only_points and undecided:
            comma = False
            self.remarks.notices.append(
                f"{column.place(next(iter(marked)))} is read with a decimal point, as commas "
                "separate the cells; if the point marks thousands, give --decimal-comma"
            )
        return settle(column, both, DECIMAL_MARK, comma, self.remarks)
