"""From the bytes of a CSV, TSV or xlsx file to its rows."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from typing import NamedTuple, TypeAlias

from verified_jrp.files.disk import MEGABYTE, decode
from verified_jrp.model.errors import InputError, LimitError
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.tables.cells import Cell

Rows: TypeAlias = Sequence[Sequence[Cell]]

HEADER_ROWS = 100  # the header stands within this many rows of the top
_SEPARATORS = "\t;|,"  # a comma comes last, since it is the one that also stands inside numbers
_BYTES_PER_ROW = 64
_BYTES_PER_CELL = 32
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook",
    b"%PDF-": "a PDF",
    b"PAR1": "a Parquet file",
    b"SQLite format": "a database",
    b"BZh91AY": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
    b"\x28\xb5\x2f\xfd": "packed with zstd",
}
USABLE_FORMATS = "save the table as CSV, TSV or xlsx"


class Table(NamedTuple):
    """All the rows of a file, from the first, and what the reader should be told about them."""

    rows: Rows
    notices: list[str]
    separator: str | None = None


def read_table(
    data: bytes,
    fit: Callable[[Rows], int],
    limits: Limits,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """The table in a file of any of the formats, which is told by the content and not the name.

    `fit` scores a table's first rows by the headings found there. It decides among separators,
    and among the sheets of a workbook.
    """
    if data.startswith(b"PK\x03\x04"):
        from verified_jrp.tables.workbooks import read_workbook

        return read_workbook(data, fit, limits, sheet)
    for start, what in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"this is {what}; {USABLE_FORMATS}")
    if sheet is not None:
        raise InputError("this is not a workbook, so it has no sheets; drop --sheet")
    text, notices = _text(data, encoding)
    with _cells_of_any_size(len(text)):
        separator = _separator(text[:200_000], fit)
        lines = max(text.count("\n"), text.count("\r"))
        require_room(lines, lines + text.count(separator), limits)
        return Table(_split(text, separator), notices, separator)


def require_room(rows: int, cells: int, limits: Limits) -> None:
    """Refuse a table that is small as a file, but whose rows and cells would fill the memory."""
    megabytes = max(limits.megabytes, DEFAULT_LIMITS.megabytes)
    if rows * _BYTES_PER_ROW + cells * _BYTES_PER_CELL > megabytes * MEGABYTE:
        raise LimitError(
            f"the table spans {rows:,} rows and {cells:,} cells, which take more than "
            f"{megabytes} MB; --max-megabytes raises the limit"
        )


def _text(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    text, notices = decode(data, encoding)
    start = text[:4096]
    if len(re.findall("[\x01-\x08\x0e-\x19]", start)) > 4 + len(start) // 50:
        raise InputError(f"this is not text; {USABLE_FORMATS}")
    if count := text.count("\0"):
        notices += (f"NUL bytes dropped: {count:,}",)
    # DOS programs end a file with Ctrl-Z.
    return text.replace("\0", "").rstrip("\x1a"), list(notices)


@contextmanager
def _cells_of_any_size(size: int) -> Iterator[None]:
    before = csv.field_size_limit()
    csv.field_size_limit(max(before, min(size + 1, 2**31 - 1)))
    try:
        yield
    finally:
        csv.field_size_limit(before)


def _records(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _separator(start: str, fit: Callable[[Rows], int]) -> str:
    if declared := re.match(r'"?sep=([^\w\s"]|\t)"?[\r\n]', start, re.IGNORECASE):
        return declared[1]

    def merit(separator: str) -> tuple[int, int]:
        rows = list(islice(_records(start, separator, strict=False), HEADER_ROWS))
        return fit(rows), sum(len(row) > 1 for row in rows)

    return max([sign for sign in _SEPARATORS if sign in start] or ",", key=merit)


def _split(text: str, separator: str) -> list[list[str]]:
    """Loose quotes, as in `"12" pipe`, pass unless they could make one row swallow the next."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        return list(_records(text, separator, strict=True))
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    line = 0
    for row in _records(text, separator, strict=False):
        breaks = sum(cell.count("\n") for cell in row)
        if breaks and not _well_quoted(lines[line : line + breaks + 1], separator):
            raise InputError(
                f"row {len(rows) + 1}: a quote opens a cell and is not closed properly; "
                'close it, and write a quote inside a cell as ""'
            )
        rows.append(row)
        line += breaks + 1
    return rows


def _well_quoted(lines: list[str], separator: str) -> bool:
    with suppress(csv.Error):
        return bool(list(_records("\n".join(lines), separator, strict=True)))
    return False
