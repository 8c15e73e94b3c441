"""Which columns are the time."""

import pytest

from tests.order_logs import refusal, rows, told


def log(text):
    header, *lines = text.split("|")
    return "\n".join([f"{header},item", *(f"{line},a" for line in lines)])


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Päivä|13.3.2024|14.3.2024", 24),
        ("Week,Kelt|11,2024-03-13|11,2024-03-14", 24),
        ("Kelt,Processing time|2024-03-13,5|2024-03-14,9", 24),
        ("Kelt,Kellonaika|2024-03-13,10:00|2024-03-14,11:00", 25),
        ("出荷日,注文日|2024/3/9,2024/3/4|2024/3/9,2024/3/5", 24),
        ("Lieferdatum,Bestellt am|2024-03-09,2024-03-04|2024-03-09,2024-03-05", 24),
        ("Date,Timestamp|2024-03-04,2024-03-04 10:00|2024-03-05,2024-03-05 22:00", 36),
        ("Month,Date|2024-03,2024-03-04|2024-03,2024-03-05", 24),
        ("Date,Shipped at|2024-03-04,2024-03-04 10:00|2024-03-05,2024-03-05 22:00", 24),
        ("Date,Order ID|2024-03-04,20240101|2024-03-05,20240107", 24),
        ("Created,Ship Date|1700000000,2024-03-04|1700003600,2024-03-05", 1),
        (
            "Ship Date,Ship Time,Order Date,Order Time|2024-03-06,11:00,2024-03-04,10:00"
            "|2024-03-07,11:00,2024-03-05,22:00",
            36,
        ),
        ("Jahr,Monat,Tag|2023,Dezember,30|2024,Januar,2", 72),
        ("Day,Month,Year,Time|30,12,23,10:00|2,1,24,22:00", 84),
        ("year,month,day,hour,minute|2023,12,30,10,0|2024,1,2,22,0", 84),
        ("Date,Hour|2024-03-04,8|2024-03-05,20", 36),
        ("Kelt,Minute,Hour|2024-03-04,30,8|2024-03-05,30,20", 36),
        ("Year,Month,Kelt|2024,3,2024-03-04|2024,3,2024-03-05", 24),
        ("Month,Delivery Date|2024-03,2024-03-04|2024-03,2024-03-05", 24),
        ("arrival_date_year,arrival_date_month,arrival_date_day|2024,May,1|2024,May,2", 24),
        ("year,month|2023,12|2024,1", 31 * 24),
        ("year,week|2023,52|2024,1", 7 * 24),
        ("year,week|2023,51|2023,52", 1),
        ("month,day|3,30|4,32", 2),
        *(
            (f"month|{a}|{b}", 31 * 24)
            for a, b in [("12/2023", "01/2024"), ("Dec 2023", "2024M01")]
        ),
        ("period|2023-W52|2024-W01", 7 * 24),
        ("period|Q4 2023|2024Q1", 92 * 24),
        ("t|0|1/2000|1", 1),
    ],
)
def test_the_time_is_found_without_a_doubt(text, hours):
    assert rows(log(text))[-1][1] == hours
    assert "warning" not in told(log(text))


@pytest.mark.parametrize(
    ("text", "hours", "doubt"),
    [
        ("period|202312|202401", 31 * 24, "read as a year and a month"),
        ("period|2023.12|2024.01", 31 * 24, "read as a year and a month"),
        ("week|202352|202401", 7 * 24, "an ISO week"),
        ("period|202311|202312", 1, "--date-format %Y%m"),
        ("year,period|2023,12|2024,1", 0, "starts again with each year"),
        ("month,day|3,30|4,1", 0, "starts again with each month"),
        ("week,Since|1,2020-03-13|6,2019-03-14", 5, "'Since' could be meant"),
        ("t,Year,Month,Day|1,2024,3,1|6,2024,4,1", 5, "for the date give"),
        ("t,Kelt|0,2024-03-13|5,2024-03-14", 5, "'Kelt' could be meant"),
        ("Date,Order Date|2024-03-09,2024-03-04|2024-03-09,2024-03-05", 24, "'Date' could be"),
        ("Date,Kellonaika|2024-03-13,10:00|2024-03-14,11:00", 24, "may hold the time of day"),
    ],
)
def test_a_doubtful_time_gets_a_warning(text, hours, doubt):
    assert rows(log(text))[-1][1] == hours
    assert doubt in told(log(text)).split("warning")[1]


def test_the_parts_of_a_date_can_be_named_and_their_faults_are_shown():
    text = log("a,b,c|2024,2,28|2024,3,1")
    assert rows(text, time_column=["a", "b", "c"])[1][1] == 48
    message = refusal(log("Year,Month,Day|2024,2,30|2024,3,1"))
    assert message.startswith("row 2, column 'Year' with 'Month' with 'Day': '2024-02-30'")


@pytest.mark.parametrize(
    ("text", "date_format", "hours"),
    [
        ("x|040324|050324", "%d%m%y", 24),
        ("x|Dec-23|Jan-24", "%b-%y", 31 * 24),
        ("x|202352|202401", "%G%V", 7 * 24),
        ("x|24.03.04 10h+0100|24.03.04 10h+0000", "%y.%m.%d %Hh%z", 1),
        ("date,time|24.03.04,10:00|24.03.05,11:00", "%y.%m.%d", 25),
        ("x|1000|1300", "%H%M", 3),
    ],
)
def test_a_date_format(text, date_format, hours):
    named = {"time_column": "x"} if date_format == "%H%M" else {}
    assert rows(log(text), date_format=date_format, **named)[-1][1] == hours


def test_what_a_date_format_cannot_read_is_named():
    assert "'x' does not fit --date-format '%Y'" in refusal(log("date|2024|x"), date_format="%Y")
    for wrong in ("dd.mm.yyyy", "%Q", "%d%d", "%"):
        assert "not a format for strptime" in refusal(log("date|2024"), date_format=wrong)
    assert "--date-format %y-%m-%d," in refusal(log("date|24-03-04|24-03-15"))
