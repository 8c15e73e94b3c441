"""Open files and pandas objects in place of a path."""

import gzip
import io
from fractions import Fraction

import pandas as pd
import pytest

from tests.order_logs import CLEAN, EXPECTED, read, refusal, rows, workbook
from verified_jrp.model.errors import LimitError
from verified_jrp.model.limits import Limits
from verified_jrp.tables.logs import read_log


def frame():
    return pd.read_csv(io.StringIO(CLEAN), parse_dates=["date"])


def test_open_files(tmp_path):
    for file in (io.StringIO(CLEAN), io.BytesIO(gzip.compress(CLEAN.encode("utf-16")))):
        assert rows(file) == EXPECTED and not file.closed
    assert rows(io.BytesIO(workbook(log=[["t", "item"], [0, "a"]]))) == [("a", 0, 1)]
    (path := tmp_path / "log.csv").write_bytes(CLEAN.encode("cp1252"))
    with open(path, encoding="utf-8") as file:
        assert refusal(file).startswith(f"{path}: it is not text in its encoding")
    assert "closed file" in refusal(file)
    assert "not as list" in refusal([CLEAN])
    with pytest.raises(LimitError):
        read(io.StringIO(" " * 1_000_001), limits=Limits(megabytes=1))


FRAMES = {
    "typed": lambda df: df,
    "text": lambda df: df.astype(str),
    "objects": lambda df: df.astype(object),
    "nullable": lambda df: df.convert_dtypes(),
    "categories": lambda df: df.astype("category"),
    "a zone": lambda df: df.assign(date=df.date.dt.tz_localize("Asia/Kolkata")),
    "durations": lambda df: df.assign(date=df.date - df.date[1]),
    "the time as the index": lambda df: df.set_index("date"),
    "an index without a name": lambda df: df.set_index("date").rename_axis(None),
    "an index that is also a column": lambda df: df.set_index("date", drop=False),
    "an index of durations": lambda df: df.set_index(df.pop("date").rename(None) - pd.Timestamp(0)),
    "an index of numbers": lambda df: df.set_axis([7, 3, 9]),
    "a series": lambda df: df.set_index(["date", "item"]).quantity,
    "date and time apart": lambda df: df.assign(
        time=df.date - df.date.dt.normalize(), date=df.date.dt.date
    ),
}


@pytest.mark.parametrize("form", FRAMES)
def test_each_form_of_a_frame(form):
    assert rows(FRAMES[form](frame())) == EXPECTED
    assert "warning" not in "".join(read(FRAMES[form](frame())).notices)


def test_a_pivot_is_a_wide_table():
    pivot = frame().pivot(index="date", columns="item", values=["quantity"])
    assert rows(pivot, wide=True) == EXPECTED == rows(pivot["quantity"].T, wide=True)


def test_numbers_and_times_keep_their_digits():
    table = pd.DataFrame({"t": [1.125, 1711895400.123456], "sku": [71053.0, 7.0]})
    table["qty"] = pd.array([0.1, 1.125], dtype="float32")
    late = Fraction("1711895398.998456")
    expected = [("71053", 0, Fraction(1, 10)), ("7", late, Fraction(9, 8))]
    assert rows(table, time_unit=None) == expected
    for times in (pd.to_datetime([0, 3], unit="ns"), pd.to_timedelta([0, 3], unit="ns")):
        assert rows(table.assign(t=times), time_unit="second")[1][1] == Fraction(3, 10**9)


def test_a_zone_counts_the_change_of_the_clocks():
    noons = pd.to_datetime(["2024-03-30 12:00", "2024-03-31 12:00"]).tz_localize("Europe/Oslo")
    assert rows(pd.DataFrame({"item": ["a", "a"]}, index=noons))[1][1] == 23


@pytest.mark.parametrize("column", ["date", "item", "quantity"])
def test_a_missing_value_is_an_empty_cell(column):
    table = frame()
    table.loc[1, column] = None
    assert refusal(table).startswith(f"row 3, column '{column}': the cell is empty")
    assert rows(table, skip_bad_rows=True) == [EXPECTED[0], EXPECTED[2]]


def test_weights_as_a_series_and_a_tariff_as_a_frame():
    tariff = pd.DataFrame({"kg": [1, 2], "price": [5.5, 7.5]})
    weights = pd.Series({71053: 100.0, "bolt": 2500}, name="weight (g)")
    instance = read_log(b"t,sku\n0,71053", tariff, deadline=1, weights=weights).instance
    assert instance.weights == {"71053": Fraction(1, 10), "bolt": Fraction(5, 2)}
    assert instance.cost.lines == ((Fraction(7, 2), 2),)
    assert read(CLEAN, weights=pd.Series({"bolt": 0.1})).instance.weights["bolt"] == Fraction(1, 10)
    assert "the cell is empty" in refusal(CLEAN, weights=pd.Series({"a": 1, "bolt": None}))
