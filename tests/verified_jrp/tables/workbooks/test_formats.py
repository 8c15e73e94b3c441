"""One workbook in each format, as LibreOffice Calc saves it. Its dates count from 1904.

The visible sheet has a merged title and a merged date, and the other sheets are hidden.
"""

import io
import random
import zipfile
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest

from tests.order_logs import read, refusal, rows, told
from verified_jrp.model.errors import InputError, LimitError

FILES = {name: Path(__file__).with_name(f"kept.{name}") for name in ("xlsx", "xls", "ods")}


@pytest.mark.parametrize("name", FILES)
def test_each_format(name):
    path = FILES[name]
    expected = [("hex  bolt", 0, Fraction(5, 2)), ("71053", 0, 3), ("écrou", Fraction(31, 2), 1)]
    assert rows(path) == expected
    assert "time 0 is 2024-03-01 08:30:00" in told(path)
    assert "time 0 is 2024-03-01 00:00:00" in told(path, sheet="serials")
    assert rows(path, sheet="clocks", time_unit="second")[1][1] == 91_801
    assert "row 3, column 'Date': '#REF!' is an error" in refusal(path, sheet="broken")
    assert "skipped 2 bad rows" in told(path, sheet="broken", skip_bad_rows=True)


def test_a_damaged_xls_is_read_or_refused_and_never_crashes():
    draw, whole = random.Random(1), FILES["xls"].read_bytes()
    assert "damaged" in refusal(whole[:3000])
    for _ in range(40):
        data = bytearray(whole)
        for _ in range(20):
            data[draw.randrange(len(data))] = draw.choice([0, 1, 255])
        with suppress(InputError):
            assert len(rows(bytes(data))) <= 3


def test_repeated_cells_of_an_ods_cost_nothing_if_blank_and_meet_the_limit_if_not():
    def with_block(content):
        block = (
            b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
            b'table:number-columns-repeated="16000">%b</table:table-cell></table:table-row>'
        ) % content
        xml = zipfile.ZipFile(FILES["ods"]).read("content.xml")
        with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
            archive.writestr(
                "content.xml", xml.replace(b"</table:table>", block + b"</table:table>")
            )
        return output.getvalue()

    assert rows(with_block(b"")) == rows(FILES["ods"])
    with pytest.raises(LimitError):
        read(with_block(b"<text:p>x</text:p>"))
