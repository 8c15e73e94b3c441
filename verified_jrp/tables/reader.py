"""From the bytes of a text file or a workbook to its rows."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice

from verified_jrp.files.disk import decode
from verified_jrp.model.errors import InputError
from verified_jrp.model.limits import Limits
from verified_jrp.tables.rows import HEADER_ROWS, USABLE_FORMATS, Fit, Table, require_room

_SEPARATORS = "\t;|,"  # a comma comes last, since it is the one that also stands inside numbers
_WORKBOOKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = {
    b"%PDF-": "a PDF",
    b"<?xml": "XML",
    b"<html": "a web page",
    b"<table": "a web page",
    b"PAR1": "a Parquet file",
    b"SQLite format": "a database",
    b"BZh91AY": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
    b"\x28\xb5\x2f\xfd": "packed with zstd",
}


def read_table(
    data: bytes,
    fit: Fit,
    limits: Limits,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """The table in a file of any of the formats, which is told by the content and not the name.

    `fit` scores a table's first rows by the headings found there. It decides among separators,
    and among the sheets of a workbook.
    """
    if data.startswith(_WORKBOOKS):
        from verified_jrp.tables.workbooks.formats import read_workbook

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


def _separator(start: str, fit: Fit) -> str:
    if declared := re.match(r'"?sep=([^\w\s"]|\t)"?[\r\n]', start, re.IGNORECASE):
        return declared[1]

    def merit(separator: str) -> tuple[tuple[int, ...], int]:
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
