"""Logs in xlsx workbooks."""

import io
import zipfile
from datetime import date, datetime, time, timedelta
from fractions import Fraction

import pytest

from tests.order_logs import CLEAN, EXPECTED, read, refusal, rows, told, workbook
from verified_jrp.model.errors import LimitError
from verified_jrp.model.limits import Limits

TABLE = [
    ["Date", "Item", "Quantity"],
    [datetime(2011, 11, 2, 8, 30), "bolt", 3000],
    [datetime(2011, 11, 2, 14), "écrou", 2.5],
    ["13/11/2011 08:30", " bolt", "7"],
]


def edited(data, change):
    """The workbook with the XML of its sheet changed."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(output, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return output.getvalue()


def test_dates_numbers_and_text_give_the_clean_rows():
    assert rows(workbook(log=TABLE)) == EXPECTED


def test_a_table_away_from_the_corner_keeps_its_row_numbers():
    shifted = [[], [None, "Orders"], [], *([None, *row] for row in TABLE)]
    assert rows(workbook(log=shifted)) == EXPECTED
    bad = workbook(log=[*shifted, [None, date(2011, 12, 1), "nut", "#N/A"]])
    assert refusal(bad).startswith("row 8, column 'Quantity'")


def test_floats_mean_the_decimal_that_a_spreadsheet_shows():
    data = workbook(log=[["t", "sku", "qty"], [0.1, 71053.0, 0.1 + 0.2], [1.125, "007", 1.125]])
    expected = [("71053", 0, Fraction(3, 10)), ("007", Fraction(41, 40), Fraction(9, 8))]
    assert rows(data) == expected == rows(data, decimal_comma=True)


@pytest.mark.parametrize("clock", [time(9, 45, 1), timedelta(hours=9, minutes=45, seconds=1)])
def test_date_and_time_cells_in_two_columns(clock):
    table = [
        ["Date", "Time", "Item"],
        [date(2024, 3, 4), time(0), "a"],
        [date(2024, 3, 5), clock, "a"],
    ]
    assert rows(workbook(log=table), time_unit="second")[1][1] == 86_400 + 35_101


def test_serial_dates_that_lost_their_format():
    data = workbook(log=[["Date", "Item"], [40513 + 506 / 1440, "a"], [40514, "a"]])
    assert rows(data, time_unit="minute")[1][1] == 1440 - 506


def test_the_sheet_with_the_log_is_found_and_said():
    data = workbook(cover=[["Notes"]], blank=[], orders=TABLE, hidden_copy=TABLE)
    assert rows(data) == EXPECTED
    assert "read the sheet 'orders'" in told(data)


def test_two_sheets_with_logs_need_the_flag():
    data = workbook(old=TABLE[:2], new=TABLE)
    assert "the sheets 'old', 'new' fit equally well" in refusal(data)
    assert rows(data, sheet="New") == EXPECTED
    assert "the nearest is 'new'" in refusal(data, sheet="news")
    assert "drop --sheet" in refusal(CLEAN, sheet="new")


def test_damage_is_named():
    data = workbook(log=TABLE)
    assert "damaged" in refusal(data[:-100])
    assert "damaged" in refusal(data[:200] + data[232:])
    assert "damaged" in refusal(edited(data, lambda xml: xml[: xml.index(b"</sheetData>") - 20]))
    assert "empty" in refusal(workbook(log=[]))
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        archive.writestr("log.csv", CLEAN)
    assert "no xlsx or ods workbook" in refusal(output.getvalue())


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    data = edited(workbook(log=TABLE), lambda xml: xml + b" " * 2_000_000)
    assert rows(data) == EXPECTED
    with pytest.raises(LimitError, match="--max-megabytes"):
        read(data, limits=Limits(megabytes=1))


def test_a_cell_in_the_far_corner_is_refused_but_mere_formatting_there_is_not():
    def with_corner(cell):
        row = b'<row r="1048576">' + cell + b"</row></sheetData>"
        return edited(workbook(log=TABLE), lambda xml: xml.replace(b"</sheetData>", row))

    assert rows(with_corner(b'<c r="XFD1048576" s="0"/>')) == EXPECTED
    with pytest.raises(LimitError, match="1,048,576 rows and 17,179,869,184 cells"):
        read(with_corner(b'<c r="XFD1048576"><v>1</v></c>'))


def test_cells_without_a_reference_are_measured_too():
    row = b'<row r="1048576">' + b"<c><v>1</v></c>" * 5000 + b"</row></sheetData>"
    with pytest.raises(LimitError):
        read(edited(workbook(log=TABLE), lambda xml: xml.replace(b"</sheetData>", row)))


def test_a_row_of_formulas_without_values_is_a_bad_row():
    data = workbook(log=[*TABLE, ["=A4", "=B4", "=C4"]])
    assert refusal(data).startswith("row 5, column 'Date': the cell is a formula with no saved")
    assert rows(data, skip_bad_rows=True) == EXPECTED


def test_broken_formulas_in_an_unused_column_do_no_harm():
    below = [[None, None, None, "=C5*2"], [None, None, None, "#N/A"]] * 4
    table = [[*TABLE[0], "Value"], *([*row, "=C2*2"] for row in TABLE[1:]), *below]
    assert rows(workbook(log=table)) == EXPECTED


def test_merged_cells_make_no_request_of_a_blank_row():
    def merged(xml):
        areas = b"".join(b'<mergeCell ref="%c4:%c1048576"/>' % (c, c) for c in b"ABC")
        return xml.replace(b"</sheetData>", b"</sheetData><mergeCells>%b</mergeCells>" % areas)

    assert rows(edited(workbook(log=[*TABLE, [" "]]), merged)) == EXPECTED
