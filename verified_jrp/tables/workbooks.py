"""The rows of an xlsx workbook."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from datetime import timedelta

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from verified_jrp.files.disk import MEGABYTE, require_size
from verified_jrp.model.errors import InputError, nearest, quote
from verified_jrp.model.limits import Limits
from verified_jrp.tables.cells import Cell
from verified_jrp.tables.reader import HEADER_ROWS, USABLE_FORMATS, Rows, Table, require_room

_FILLED_CELL = re.compile(rb"""c (?:[^<>]{0,99} )?r=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>/]*+>""")
_DAMAGE = CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError


def read_workbook(
    data: bytes, fit: Callable[[Rows], int], limits: Limits, sheet: str | None
) -> Table:
    """The sheet with this name, or else the one visible sheet that fits best."""
    try:
        _require_modest(data, limits)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            sheets = {name: book.get_sheet_by_name(name) for name in _names(book, sheet)}
            name = _best(sheets, fit)
            notices = [f"read the sheet {quote(name)}"] if len(book.sheet_names) > 1 else []
            return Table(_rows(sheets[name]), notices)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"the workbook is damaged or cut short ({quote(str(error))})") from None


def _require_modest(data: bytes, limits: Limits) -> None:
    """Measure before the library unpacks: it fills the whole rectangle around a sheet's cells."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"this is a zip archive but no xlsx workbook; {USABLE_FORMATS}")
        require_size(sum(member.file_size for member in archive.infolist()), limits)
        for member in archive.infolist():
            width = height = 0
            with archive.open(member) as file:  # fails on a member that understates its size
                chunk = b""
                while more := file.read(4 * MEGABYTE):
                    chunk = chunk[-300:] + more
                    cells = _FILLED_CELL.findall(chunk)
                    width = max([width, *map(_column_number, {letters for letters, _ in cells})])
                    height = max([height, *map(int, {digits for _, digits in cells})])
            require_room(height, height * width, limits)


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters.upper())))


def _names(book: CalamineWorkbook, wanted: str | None) -> list[str]:
    if not book.sheet_names:
        raise InputError("the workbook has no sheets")
    if wanted is None:
        shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        return shown or book.sheet_names
    if found := [name for name in book.sheet_names if name.casefold() == wanted.casefold()]:
        return found
    known = nearest(wanted, book.sheet_names)
    raise InputError(f"there is no sheet {quote(wanted)}; the nearest is {quote(known)}")


def _best(sheets: dict[str, CalamineSheet], fit: Callable[[Rows], int]) -> str:
    scores = {name: fit(_rows(sheet, HEADER_ROWS)) for name, sheet in sheets.items() if sheet.end}
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        raise InputError(
            f"the sheets {', '.join(map(quote, best))} fit equally well; "
            "name a log's sheet with --sheet, or save the table in a file of its own"
        )
    return (best or list(sheets))[0]


def _rows(sheet: CalamineSheet, count: int | None = None) -> Rows:
    rows = sheet.to_python(skip_empty_area=False, nrows=count)
    return [[value if isinstance(value, str) else _cell(value) for value in row] for row in rows]


def _cell(value: object) -> Cell:
    """Dates become ISO text, and whole numbers digits, so that the item 71053 is not 71053.0."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, timedelta):
        minutes, rest = divmod(value, timedelta(minutes=1))
        return f"{minutes // 60}:{minutes % 60:02}:{rest.seconds:02}.{rest.microseconds:06}"
    return str(value)
