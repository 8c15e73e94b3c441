"""Encodings, separators and layouts: each gives the rows of the clean file, or a clear refusal."""

import csv

import pytest

from tests.order_logs import CLEAN, EXPECTED, read, refusal, rows, told

HEADER, *LINES = CLEAN.splitlines()
BODY = "\n".join(LINES)
FORMS = {
    "clean": CLEAN,
    "byte-order mark and CR-only line ends": "\ufeff" + CLEAN.replace("\n", "\r"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "doubled CR": CLEAN.replace("\n", "\r\r\n"),
    "no final line end": CLEAN.rstrip(),
    "Ctrl-Z at the end": CLEAN + "\x1a",
    "latin-1, semicolons and 3.000,0000": (
        CLEAN.replace(",", ";").replace("2.5", "2,5000").replace("3000", "3.000,0000")
    ).encode("latin-1"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 LE without a mark": CLEAN.encode("utf-16-le"),
    "UTF-16 BE without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "TSV": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "sep= line": "sep=~\n" + CLEAN.replace(",", "~"),
    "all quoted": "\n".join('"' + line.replace(",", '","') + '"' for line in [HEADER, *LINES]),
    "spaces around cells": CLEAN.replace(",", " , ").replace("bolt", "\xa0bolt\u200b"),
    "spaces around quotes": CLEAN.replace("bolt", ' "bolt" '),
    "cells kept as text by a formula": CLEAN.replace("bolt", '"=""bolt"""'),
    "accents as separate characters": CLEAN.replace("é", "e\u0301"),
    "a stray NUL byte": CLEAN.replace("bolt,7", "bo\0lt,7"),
    "a title above the header": "Item orders by date, March\n\n" + CLEAN,
    "details above the header": "Date:,2024-01-01\nUser:,kim\n,,\n" + CLEAN,
    "titles with commas above semicolons": "A, b\nC, d\nE, f\n" + CLEAN.replace(",", ";"),
    "group names above the header": "Order,,Product\n" + CLEAN,
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n   \n,,\n"),
    "headers in any case": f"DATE,Item,qUANTITY\n{BODY}",
    "a separator at the end of each row": CLEAN.replace("\n", ",\n"),
    "a separator at the end of one row": CLEAN.replace("2.5", "2.5,"),
    "two files joined": f"{HEADER}\n{LINES[0]}\n{HEADER}\n{LINES[1]}\n{LINES[2]}",
    "line breaks inside cells": f"{HEADER},note\n"
    + ',"ring,\r\nthen ""wait"""\n'.join([*LINES, ""]),
    "loose quotes in another column": f"{HEADER},note\n" + ',"12" pipe\n'.join([*LINES, ""]),
    "a very long cell": f"{HEADER},note\n{BODY},{'x' * 200_000}",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_rows(form):
    assert rows(FORMS[form]) == EXPECTED


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Größe 5 – “neu” €", "cp1252"),  # noqa: RUF001
        ("Болт оцинкованный", "cp1251"),
        ("ステンレスの六角ボルト", "cp932"),
    ],
)
def test_a_code_page_is_detected_and_said(name, encoding):
    log = read(CLEAN.replace("écrou", name).encode(encoding))
    assert log.instance.requests[1].item == name
    assert f"read as {encoding}; --encoding" in "".join(log.notices)


def test_a_named_code_page_is_used_without_a_notice():
    data = CLEAN.replace("écrou", "śruba").encode("cp1250")
    assert rows(data, encoding="cp1250")[1][0] == "śruba"
    assert "--encoding" not in told(data, encoding="cp1250")
    assert "not in the encoding 'ascii'" in refusal(data, encoding="ascii")
    assert "'klingon' is unknown" in refusal(CLEAN, encoding="klingon")


def test_one_stray_byte_does_not_garble_the_rest():
    data = CLEAN.encode().replace(b"bolt,7", b"\xe9crou,7")
    assert [item for item, _, _ in rows(data)] == ["bolt", "écrou", "écrou"]


def test_dropped_nul_bytes_are_counted():
    assert "NUL bytes dropped: 1" in told(FORMS["a stray NUL byte"])


def test_a_line_break_in_an_item_is_kept_and_rows_are_counted_as_in_a_spreadsheet():
    text = CLEAN.replace("écrou", '"two\r\nlines"')
    assert rows(text)[1][0] == "two\nlines"
    assert refusal(text.replace(",7", ",x")).startswith("row 4, column 'quantity'")


def test_an_unclosed_quote_cannot_swallow_rows():
    text = f'{HEADER},note\n{LINES[0]},ok\n{LINES[1]},"open\n{LINES[2]},ok\n'
    assert refusal(text, skip_bad_rows=True).startswith("row 3: a quote opens a cell")


def test_an_unquoted_separator_is_not_taken_for_a_smaller_number():
    assert refusal(CLEAN.replace("3000", "3,000")).startswith("row 2 has 4 cells")
    noted = f"{HEADER},note\n" + ",\n".join([*LINES, ""])
    assert refusal(noted.replace("3000", "3,000")).startswith("row 2 has 5 cells")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "the table is empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "the workbook is damaged or cut short"),
        (b"%PDF-1.7", "a PDF"),
        (bytes(range(256)) * 4, "not text"),
        (CLEAN.encode("utf-16")[:-1], "UTF-16 text is damaged"),
    ],
    ids=["empty", "xls", "pdf", "binary", "cut"],
)
def test_what_is_no_table_is_named(data, cause):
    assert cause in refusal(data)


def test_the_csv_module_is_left_as_it_was():
    before = csv.field_size_limit()
    read(FORMS["a very long cell"])
    assert csv.field_size_limit() == before


def test_a_title_that_is_passed_over_is_said():
    assert "the data starts at row 4, below a title" in told(FORMS["a title above the header"])
    assert "title" not in told(FORMS["blank rows"])


def test_millions_of_empty_rows_are_refused_before_they_fill_the_memory():
    assert "--max-megabytes" in refusal(CLEAN + "\n" * 11_000_000)
