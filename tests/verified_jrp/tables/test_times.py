"""Dates, times of day, zones and numbers in the time column."""

from datetime import datetime, timedelta
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from invariants.numbers import ZERO
from tests.order_logs import read, refusal, rows, told


def log(*times, heading="date"):
    return f"{heading};item\n" + "".join(f"{time};bolt\n" for time in times)


def dates(text, **options):
    found = read(text, **options)
    return [found.calendar.format(request.arrival) for request in found.instance.requests]


def hours(text, **options):
    return [arrival for _, arrival, _ in rows(text, **options)]


@pytest.mark.parametrize(
    "cell",
    [
        *("2011-11-02", "2011/11/2", "2011.11.02", "20111102", "2011年11月2日", "2011. 11. 2."),
        *("2-Nov-11", "02NOV2011", "2 November 2011", "Nov 2, 2011", "November 2nd, 2011"),
        *("Wed, 2 Nov 2011", "2011-Nov-02", "2. Nov. 2011", "2 de noviembre de 2011"),
    ],
)
def test_spellings_of_a_date(cell):
    assert dates(log(cell)) == ["2011-11-02 00:00:00"]


@pytest.mark.parametrize(
    "cell",
    [
        *("2011-03-13T14:05", "2011-03-13 14:05:00.000", "20110313T140500", "201103131405"),
        *(
            "13/03/2011 14:05",
            "3/13/11 2:05 PM",
            "3/13/2011, 2:05:00\u202fp.m.",
            "13.3.2011 14.05.00",
        ),
        *("14:05 13/03/2011", "13/Mar/2011:14:05:00", "Sun Mar 13 14:05:00 2011"),
        *("13. März 2011 14:05 Uhr", "March 13, 2011 at 2:05pm", "Sun 13/03/2011 14:05"),
    ],
)
def test_spellings_of_a_date_with_a_time(cell):
    assert dates(log(cell)) == ["2011-03-13 14:05:00"]


def test_noon_and_midnight():
    cells = "1/13/2024 12:00 AM", "1/13/2024 12:30 PM", "1/13/2024 3 PM", "2024-01-13 24:00"
    assert hours(log(*cells)) == [0, Fraction(25, 2), 15, 24]


@pytest.mark.parametrize(
    "cell",
    [
        *("soon", "n/a", "March", "Mar 2024", "4 Mar", "Monday", "12", "08:15", "1/2", "45355"),
        *("2023-02-29", "31/31/2024", "2024-13-01", "32-Nov-11", "31-Nov-11", "0000-00-00"),
        *("2024-03-04 25:00", "2024-03-04 8", "2024-03-04 08:61", "2024-03-04 13:00 AM"),
        *("about 2024-03-04", "2024-03-04 or later", "2024-03-04 8:15 9:15", "9" * 200),
    ],
    ids=lambda cell: cell[:30],
)
def test_text_in_a_date_column_is_never_made_into_a_date(cell):
    text = log("2024-03-04", cell, "2024-03-05")
    message = refusal(text)
    assert message.startswith(f"row 3, column 'date': '{cell[:30]}")
    assert "--skip-bad-rows" in message
    assert hours(text, skip_bad_rows=True) == [0, 24]


def test_only_a_later_row_settles_that_the_day_is_first():
    text = log(*["01/02/2024"] * 600, "02/03/2024", "13/03/2024")
    assert [date[:10] for date in dates(text)[-3:]] == ["2024-02-01", "2024-03-02", "2024-03-13"]
    assert "(dates, day first)" in told(text)


def test_one_iso_time_among_us_ones():
    text = log("1/2/2024 9:00", "2024-01-03T10:00:00", "1/14/2024 9:00")
    assert dates(text) == ["2024-01-02 09:00:00", "2024-01-03 10:00:00", "2024-01-14 09:00:00"]
    assert "(dates, month first)" in told(text)


@pytest.mark.parametrize("cell", ["01/02/2024", "1.2.2024", "01-02-24"])
def test_day_and_month_are_never_guessed(cell):
    text = log("2024-01-01", cell)
    assert refusal(text) == (
        f"row 3, column 'date': '{cell}' is ambiguous, and no other row settles it; "
        "give --day-first or --month-first"
    )
    assert hours(text, day_first=True) == [0, 31 * 24]
    assert hours(text, day_first=False) == [0, 24]


def test_no_flag_is_needed_where_both_orders_agree():
    assert hours(log("01/01/2024", "02/02/2024")) == [0, 32 * 24]


def test_a_column_that_contradicts_itself_or_the_flag():
    text = log("13/01/2024", "01/14/2024")
    assert "row 2" in refusal(text) and "row 3" in refusal(text, skip_bad_rows=True)
    assert "'01/14/2024' does not fit --day-first" in refusal(text, day_first=True)
    assert dates(text, day_first=True, skip_bad_rows=True) == ["2024-01-13 00:00:00"]


def test_two_digit_years():
    assert "may begin with the year" in refusal(log("24-03-04", "24-03-15"))
    assert hours(log("24-03-04", "25-03-04")) == [0, 24]
    assert [date[:4] for date in dates(log("2-Nov-69", "2-Nov-68"))] == ["1969", "2068"]


@pytest.mark.parametrize(
    ("header", "first", "second", "names"),
    [
        ("Date,Time", "2024-03-04,08:15", "2024-03-05,9:45:00", None),
        ("Time,Date", "8:15 AM,4-Mar-24", "9:45 AM,5-Mar-24", None),
        ("Datum,Uhrzeit", "20240304,08:15", "20240305,09:45", None),
        ("date,time", "2024-03-04 00:00:00,1899-12-30 08:15", "2024-03-05,09:45", None),
        ("a,b", "2024-03-04,08:15", "2024-03-05,09:45", ["a", "b"]),
        ("a,b", "2024-03-04,08:15", "2024-03-05,09:45", ["b", "a"]),
    ],
)
def test_date_and_time_in_two_columns(header, first, second, names):
    text = f"{header},item\n{first},bolt\n{second},nut\n"
    assert dates(text, time_column=names) == ["2024-03-04 08:15:00", "2024-03-05 09:45:00"]


def test_a_missing_or_unreadable_time_of_day_is_not_midnight():
    text = "date,time,item\n2024-03-04,08:15,a\n2024-03-05,,a\n"
    assert refusal(text).startswith("row 3, column 'date' with 'time': '2024-03-05 (no time)'")
    assert "ambiguous" in refusal("date,time,item\n2024-03-04,815,a\n")


def test_times_of_day_alone_are_read_only_on_request():
    text = log("08:15", "09:45", heading="time")
    assert "times of day and no dates" in refusal(text)
    assert hours(text, time_column="time") == [0, Fraction(3, 2)]
    assert read(text, time_column="time").calendar is None


@pytest.mark.parametrize(
    "zone", ["+02:00", "+0200", " +02", " CEST", " GMT+2", " Europe/Oslo", " GMT+0200 (Summer)"]
)
def test_time_zones(zone):
    text = log("2024-07-01T10:00:00Z", f"2024-07-01 13:00:00{zone}", "2024-07-01 06:30-05:30")
    assert hours(text) == [0, 1, 2]
    assert dates(text)[1] == "2024-07-01 11:00:00+00:00"


def test_times_with_and_without_a_zone_need_the_flag():
    text = log("2024-03-31 00:00Z", "2024-03-31 04:00")
    assert "row 3, column 'date': '2024-03-31 04:00' has none" in refusal(text)
    assert hours(text, time_zone="Europe/Oslo") == [0, 2]
    assert "unknown time zone 'Mars/Base'" in refusal(text, time_zone="Mars/Base")


def test_a_named_zone_counts_the_change_of_the_clocks():
    text = log("2024-03-30 12:00", "2024-03-31 12:00")
    assert hours(text) == [0, 24]
    assert hours(text, time_zone="Europe/Oslo") == [0, 23]
    assert dates(text, time_zone="Europe/Oslo")[1] == "2024-03-31 12:00:00+02:00"
    assert "twice or never" in refusal(log("2024-10-27 02:30"), time_zone="Europe/Oslo")


def test_an_unknown_abbreviation_passes_only_if_every_row_has_it():
    assert hours(log("2024-03-04 08:00 IST", "2024-03-04 09:00 IST")) == [0, 1]
    assert "unknown time zone 'IST'" in refusal(log("2024-03-04 08:00 IST", "2024-03-04 09:00Z"))


def test_fractions_of_a_second_are_exact():
    text = log("2024-03-04 08:00:00.1", "2024-03-04 08:00:00,300000001")
    assert hours(text, time_unit="second") == [0, Fraction(200_000_001, 10**9)]
    assert dates(text)[1] == "2024-03-04 08:00:00.300000"


@pytest.mark.parametrize(
    ("unit", "arrival"),
    [(None, 14), ("second", 1_209_600), ("minute", 20_160), ("hour", 336), ("week", 2)],
)
def test_time_units(unit, arrival):
    assert hours(log("2024-02-20", "2024-03-05"), time_unit=unit) == [0, arrival]


def test_plain_numbers_are_times_as_they_stand():
    text = log("5", "5.1", "22/3", "1e1", heading="time")
    assert hours(text, time_unit=None) == [0, Fraction(1, 10), Fraction(7, 3), 5] == hours(text)
    assert read(text).calendar is None
    assert "which --time-unit does not change" in told(text)
    assert "time 0 is at row 2, column 'time': '5'" in told(text)


def test_serial_dates_give_the_second_that_their_digits_stand_for():
    text = log("40513.35138888889", "40513.35139", "40514")
    assert dates(text) == ["2010-12-01 08:26:00", "2010-12-01 08:26:00", "2010-12-02 00:00:00"]
    assert hours(text) == [0, 0, Fraction(467, 30)]


@pytest.mark.parametrize("zeros", ["", "000"])
def test_unix_times_are_dates_once_a_unit_is_given(zeros):
    text = log(f"1700000000{zeros}", f"1700003600{zeros}", heading="timestamp")
    assert hours(text) == [0, 1]
    assert read(text).calendar.format(ZERO) == "2023-11-14 22:13:20+00:00"
    assert hours(text, time_unit=None) == [0, int(f"3600{zeros}")]
    assert "--time-unit makes them dates" in told(text, time_unit=None)


@pytest.mark.parametrize("text", [log("04032024"), log("240304"), log("45355.5", heading="time")])
def test_numbers_that_may_be_dates_are_refused(text):
    assert "could be a plain number or a date" in refusal(text)


@given(
    st.lists(st.integers(0, 10**9), min_size=1, max_size=5),
    st.sampled_from(["%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d-%b-%y %X", "%Y%m%d%H%M%S"]),
)
def test_any_spelling_is_read_rightly_or_refused_as_ambiguous(seconds, pattern):
    moments = [datetime(2000, 1, 1) + timedelta(seconds=second) for second in seconds]
    text = log(*(moment.strftime(pattern) for moment in moments))
    expected = [str(moment) for moment in moments]
    assert dates(text, day_first=pattern.startswith("%d")) == expected
    if (
        "/" in pattern
        and all(m.day <= 12 for m in moments)
        and any(m.day != m.month for m in moments)
    ):
        assert "is ambiguous" in refusal(text)
    else:
        assert dates(text) == expected


def test_dates_that_a_spreadsheet_converted_by_halves_get_a_warning():
    assert "swapped day and month" in told(log("2024-11-03", "2024-12-03", "13/03/2024"))
    assert "swapped" not in told(log("2024-03-12", "2024-03-14", "13/03/2024"))
