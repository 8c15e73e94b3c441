"""ods workbooks, read from their XML: calamine shows neither their errors nor merged cells."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator
from datetime import timedelta
from xml.etree.ElementTree import Element, ParseError, iterparse

from verified_jrp.model.limits import Limits
from verified_jrp.tables.cells import BROKEN, ERROR_TEXT, UNSAVED, Cell
from verified_jrp.tables.rows import Fit, Table, require_room
from verified_jrp.tables.workbooks.sheets import Area, Sheet, cell_of, damaged, table_among

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_DURATION = re.compile(r"PT(\d{1,9})H(\d{1,9})M([\d.]{1,30})S")
_SPACING = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_MOST_SPACES = 100  # in one run, which the format writes as a count


def read_ods(archive: zipfile.ZipFile, fit: Fit, limits: Limits, sheet: str | None) -> Table:
    """The wanted table of the workbook in this archive."""
    try:
        sheets = list(_sheets(archive, limits))
    except (LookupError, ParseError) as error:
        raise damaged(error) from None
    return table_among(sheets, fit, limits, sheet)


def _sheets(archive: zipfile.ZipFile, limits: Limits) -> Iterator[Sheet]:
    hidden: set[str | None] = set()
    grid, from_1904 = _Grid(limits), False
    with archive.open("content.xml") as file:
        for _, element in iterparse(file):
            if element.tag == f"{_TABLE}table-row":
                grid.add(element)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                visible = element.get(f"{_TABLE}style-name", "") not in hidden
                yield Sheet.of(element.get(f"{_TABLE}name", ""), visible, *grid.take(), from_1904)
            elif element.tag == f"{_TABLE}null-date":
                from_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
            elif element.tag == f"{_STYLE}style" and any(
                part.get(f"{_TABLE}display") == "false" for part in element
            ):
                hidden.add(element.get(f"{_STYLE}name"))


class _Grid:
    """Lays out rows. The format counts repeated rows and cells, so blank ones cost nothing."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.rows: list[list[Cell]] = []
        self.merged: list[Area] = []
        self.top = self.width = self.characters = self.earlier_cells = 0

    def add(self, row: Element) -> None:
        height, left = _count(row, f"{_TABLE}number-rows-repeated"), 0
        cells: list[Cell] = []
        for element in row:
            count = _count(element, f"{_TABLE}number-columns-repeated")
            if (cell := _cell(element)) != "":
                self.width = max(self.width, left + count)
                self.characters += len(cell) * count * height if isinstance(cell, str) else 0
                area = self.earlier_cells + (self.top + height) * self.width
                require_room(self.top + height, area, self.limits, self.characters)
                cells += [""] * (left - len(cells)) + [cell] * count
                if (span := _count(element, f"{_TABLE}number-rows-spanned")) > 1:
                    self.merged.append(((self.top, left), (self.top + span - 1, left)))
            left += count
        if cells:
            self.rows += [[] for _ in range(self.top - len(self.rows))]
            self.rows += [cells.copy() for _ in range(height)]
        self.top += height

    def take(self) -> tuple[list[list[Cell]], list[Area]]:
        """The finished sheet. The next row begins a new one."""
        rows, merged = self.rows, self.merged
        for row in rows:
            row += [""] * (self.width - len(row))
        self.earlier_cells += len(rows) * (self.width + 2)
        self.rows, self.merged, self.top, self.width = [], [], 0, 0
        return rows, merged


def _count(element: Element, attribute: str) -> int:
    return max(1, int(element.get(attribute, "1")))


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    text = "\n".join(_text(paragraph) for paragraph in element.iterfind(f"{_TEXT}p"))
    has_formula = f"{_TABLE}formula" in element.attrib
    if has_formula and ERROR_TEXT.fullmatch(text):  # its value may be given as 0
        return BROKEN + text
    if kind in ("float", "percentage", "currency") and (value := element.get(f"{_OFFICE}value")):
        return cell_of(float(value))
    if kind == "date" and (value := element.get(f"{_OFFICE}date-value")):
        return value.replace("T", " ")
    if kind == "time" and (parts := _DURATION.fullmatch(element.get(f"{_OFFICE}time-value", ""))):
        hours, minutes, seconds = map(float, parts.groups())
        return cell_of(timedelta(hours=hours, minutes=minutes, seconds=round(seconds, 3)))
    if has_formula and kind != "string" and element.find(f"{_TEXT}p") is None:
        return UNSAVED
    return element.get(f"{_OFFICE}string-value") or text


def _text(element: Element) -> str:
    if element.tag in _SPACING:
        return _SPACING[element.tag] * min(_count(element, f"{_TEXT}c"), _MOST_SPACES)
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
