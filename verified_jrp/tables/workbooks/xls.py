"""xls workbooks. xlrd reads them, as it shows the error cells that calamine calls empty."""

from __future__ import annotations

import io
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

import xlrd

from verified_jrp.model.errors import InputError
from verified_jrp.model.limits import Limits
from verified_jrp.tables.cells import BROKEN, Cell
from verified_jrp.tables.rows import USABLE_FORMATS, Fit, Table, require_room
from verified_jrp.tables.workbooks.sheets import Sheet, cell_of, damaged, table_among


def read_xls(data: bytes, fit: Fit, limits: Limits, sheet: str | None) -> Table:
    """The wanted table of the workbook whose bytes are `data`."""
    try:
        _require_workbook(xlrd.compdoc.CompDoc(data, logfile=io.StringIO()))
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,  # without it there are no merged cells
            ragged_rows=True,
            on_demand=True,
        )
        sheets = list(_sheets(book, limits))
    except InputError:
        raise
    except Exception as error:  # damage shows as whatever error the next step happens to raise
        raise damaged(error) from None
    return table_among(sheets, fit, limits, sheet)


def _require_workbook(document: Any) -> None:
    names = {entry.name.lower() for entry in document.dirlist}
    if not names & {"workbook", "book"}:
        raise InputError(f"this is a password-protected workbook, or none; {USABLE_FORMATS}")
    # The library would follow a circular chain of short sectors for ever.
    links = [sector for sector in document.SSAT if sector >= 0]
    links += [
        entry.first_SID
        for entry in document.dirlist
        if entry.name.lower() in ("workbook", "book")
        and entry.tot_size < document.min_size_std_stream
    ]
    if len(set(links)) < len(links):
        raise ValueError("two links lead to one sector")


def _sheets(book: Any, limits: Limits) -> Iterator[Sheet]:
    height = cells = characters = 0
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        rows = [[_cell(cell, book.datemode) for cell in row] for row in sheet.get_rows()]
        book.unload_sheet(index)
        height, cells = height + sheet.nrows, cells + sheet.nrows * sheet.ncols
        characters += sum(len(cell) for row in rows for cell in row if isinstance(cell, str))
        require_room(height, cells, limits, characters)
        for row in rows:
            row += [""] * (sheet.ncols - len(row))
        merged = [
            ((top, left), (end - 1, right - 1)) for top, end, left, right in sheet.merged_cells
        ]
        yield Sheet.of(sheet.name, sheet.visibility == 0, rows, merged, book.datemode == 1)


def _cell(cell: Any, from_1904: int) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return BROKEN + str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_957_004:
        elapsed = timedelta(milliseconds=round(cell.value * 86_400_000))
        start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        return cell_of(elapsed if cell.value < 1 else start + elapsed)
    return cell_of(cell.value)
