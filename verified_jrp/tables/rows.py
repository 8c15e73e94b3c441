"""A table as every format gives it: rows of cells, within a limit on their size."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from verified_jrp.files.disk import MEGABYTE
from verified_jrp.model.errors import LimitError
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.tables.cells import Cell

Rows: TypeAlias = Sequence[Sequence[Cell]]
Fit: TypeAlias = Callable[[Rows], tuple[int, ...]]  # how much some rows look like the wanted table

HEADER_ROWS = 100  # the header stands within this many rows of the top
USABLE_FORMATS = "save the table as CSV, TSV, xlsx, xls or ods"
_BYTES_PER_ROW = 64
_BYTES_PER_CELL = 32
_BYTES_PER_CHARACTER = 2


class Table(NamedTuple):
    """All the rows of a file, from the first, and what the reader should be told about them."""

    rows: Rows
    notices: list[str]
    separator: str | None = None  # None for a workbook or a DataFrame, whose cells have types
    from_1904: bool = False  # serial dates count from 1904 and not from 1900
    headed: bool = False  # the first row is known to be the header


def require_room(rows: int, cells: int, limits: Limits, characters: int = 0) -> None:
    """Refuse a table that is small as a file, but would fill the memory once it is laid out."""
    megabytes = max(limits.megabytes, DEFAULT_LIMITS.megabytes)
    size = rows * _BYTES_PER_ROW + cells * _BYTES_PER_CELL + characters * _BYTES_PER_CHARACTER
    if size > megabytes * MEGABYTE:
        text = f" with {characters:,} characters" * bool(characters)
        raise LimitError(
            f"the table spans {rows:,} rows and {cells:,} cells{text}, which take more than "
            f"{megabytes} MB; --max-megabytes raises the limit"
        )
