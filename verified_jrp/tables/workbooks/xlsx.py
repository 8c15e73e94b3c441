"""xlsx workbooks. calamine reads them, once their XML has been measured and mended.

The library lays out the whole rectangle around a sheet's cells, copies a shared text into each
cell that uses it, calls an error or a formula without a value empty, and panics on some dates.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections import Counter
from contextlib import suppress
from functools import cache
from itertools import pairwise

from python_calamine import CalamineError, CalamineWorkbook, SheetMetadata, SheetVisibleEnum

from verified_jrp.files.disk import MEGABYTE
from verified_jrp.model.errors import InputError
from verified_jrp.model.limits import Limits
from verified_jrp.tables.cells import BROKEN, UNSAVED, Cell
from verified_jrp.tables.rows import Fit, Table, require_room
from verified_jrp.tables.workbooks.sheets import Sheet, cell_of, damaged, table_among

_FILLED_CELL = re.compile(rb"""c\s(?:[^<>]{0,99}\s)?r=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>/]*+>""")
_UNPLACED_CELL = re.compile(rb"<(?:\w++:)?c(?=[\s/>])(?![^<>]*?\sr=)")
_ROW_NUMBER = re.compile(rb"""row\s(?:[^<>]{0,99}\s)?r=["'](\d{1,12})""")
_SHARED_TEXT = re.compile(rb"<(?:\w++:)?si[\s/>]")
_SHARED_USE = re.compile(rb"""t\s*+=\s*+["']s["'](?:[^<>]*+>\s*+<(?:\w++:)?v>(\d{1,12})<)?""")
_FROM_1904 = re.compile(rb"""date1904\s*=\s*["'](?:1|true)""")
# A cell that has a formula or is an error, or whose number is too long to be surely a date.
_SUSPECT = re.compile(
    rb"""<(?P<prefix>(?:\w++:)?)c(?=[\s>])(?=[^<>]*?\st=["']e["']|[^<>]*+>\s*+<(?:\w++:)?"""
    rb"""(?:f[\s/>]|v>(?:-?\d{7}|-?[\d.]++[eE]\+?\d)))(?P<attributes>[^<>/]*+)>"""
    rb"(?P<content>(?:[^<]++|<(?!/?(?:\w++:)?c[\s/>]))*+)</(?P=prefix)c>"
)
_VALUE = re.compile(rb"<(?:\w++:)?v(?=[\s/>])[^<>]*+>([^<]*+)")
_TYPE = re.compile(rb"""\st=["'](\w*)["']""")
_STYLE = re.compile(rb"""\ss=["']\d*["']""")
_LAST_SERIAL = 2_958_466  # the end of the year 9999


def read_xlsx(
    data: bytes, archive: zipfile.ZipFile, fit: Fit, limits: Limits, sheet: str | None
) -> Table:
    """The wanted table of the workbook whose bytes are `data`."""
    from_1904 = bool(_FROM_1904.search(_member(archive, archive.getinfo("xl/workbook.xml"))))
    mended = _prepared(archive, limits) or data
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(mended)) as book:
            sheets = [_sheet(book, about, from_1904) for about in book.sheets_metadata]
            return table_among(sheets, fit, limits, sheet)
    except InputError:
        raise
    except BaseException as error:  # a panic of the library is not an Exception
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise damaged(error) from None
        raise


def _sheet(book: CalamineWorkbook, about: SheetMetadata, from_1904: bool) -> Sheet:
    load = cache(lambda: book.get_sheet_by_name(about.name))

    def rows(count: int | None) -> list[list[Cell]]:
        values = load().to_python(skip_empty_area=False, nrows=count) if load().end else []
        return [[v if isinstance(v, str) else cell_of(v) for v in row] for row in values]

    visible = about.visible == SheetVisibleEnum.Visible
    return Sheet(about.name, visible, rows, lambda: load().merged_cell_ranges or [], from_1904)


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:  # fails on a member that understates its size
        return file.read(member.file_size + 1)


def _prepared(archive: zipfile.ZipFile, limits: Limits) -> bytes | None:
    """Refuse what would fill the memory. Give the mended workbook, if it needs mending."""
    mended: dict[str, bytes] = {}
    lengths: list[int] = []
    uses: Counter[bytes] = Counter()
    rows = cells = 0
    for member in archive.infolist():
        xml = _member(archive, member)
        if member.filename.lower().endswith("sharedstrings.xml"):
            starts = [match.start() for match in _SHARED_TEXT.finditer(xml)]
            lengths = [end - start for start, end in pairwise([*starts, len(xml)])]
        elif b"sheetData" in xml:
            height, width = _extent(xml)
            require_room(height, height * width, limits)
            rows, cells = max(rows, height), max(cells, height * width)
            uses.update(_SHARED_USE.findall(xml))
            if (changed := _SUSPECT.sub(_mend, xml)) != xml:
                mended[member.filename] = changed
    longest = max(lengths, default=0)
    characters = sum(
        count * (lengths[int(index)] if index and int(index) < len(lengths) else longest)
        for index, count in uses.items()
    )
    require_room(rows, cells, limits, characters)
    if not mended:
        return None
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in dict.fromkeys(archive.namelist()):
            new.writestr(name, mended.get(name) or _member(archive, archive.getinfo(name)))
    return output.getvalue()


def _extent(xml: bytes) -> tuple[int, int]:
    height = width = 0
    for start in range(0, len(xml), 4 * MEGABYTE):
        cells = _FILLED_CELL.findall(xml, start, start + 4 * MEGABYTE + 300)
        width = max([width, *map(_column_number, {letters for letters, _ in cells})])
        height = max([height, *map(int, {digits for _, digits in cells})])
    if _UNPLACED_CELL.search(xml):  # such a cell follows the one before it
        rows = re.split(rb"<(?:\w++:)?row[\s>]", xml)
        height = max([height, *map(int, _ROW_NUMBER.findall(xml))]) + len(rows)
        width += max(len(_UNPLACED_CELL.findall(row)) for row in rows)
    return height, width


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters.upper())))


def _mend(cell: re.Match[bytes]) -> bytes:
    """An error or a missing value becomes marked text, and what is no date loses its format."""
    prefix, attributes, content = cell.group("prefix", "attributes", "content")
    typed, saved = _TYPE.search(attributes), _VALUE.search(content)
    kind, value = typed[1] if typed else b"n", saved[1].strip() if saved else b""
    is_empty_text = kind == b"inlineStr" or (kind == b"str" and saved is not None)
    if kind == b"e" or not (value or is_empty_text):
        attributes = _TYPE.sub(b"", attributes) + b' t="str"'
        text = BROKEN.encode() + value if value else UNSAVED.encode()
        content = b"<%bv>%b</%bv>" % (prefix, text, prefix)
    elif kind == b"n":
        with suppress(ValueError):
            if not abs(float(value)) < _LAST_SERIAL:
                attributes = _STYLE.sub(b"", attributes)
    return b"<%bc%b>%b</%bc>" % (prefix, attributes, content, prefix)
