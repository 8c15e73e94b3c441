"""The schedule as a CSV file."""

import csv

import pytest

from invariants.numbers import ZERO, Rational
from invariants.schedule import Order
from tests.order_logs import CLEAN, COST, read
from verified_jrp.model.delays import Delay
from verified_jrp.model.instance import Instance, Request
from verified_jrp.tables.calendars import Calendar
from verified_jrp.tables.schedules import as_text, write_schedule


def written(tmp_path, instance, orders, calendar=None):
    write_schedule(path := tmp_path / "out.csv", instance, orders, calendar)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_orders_have_real_dates_and_empty_services_no_row(tmp_path):
    log = read(CLEAN)
    orders = [Order(ZERO, ()), Order(Rational(20, 3), ("q1", "q2")), Order(Rational(264), ("q3",))]
    assert [",".join(row) for row in written(tmp_path, log.instance, orders, log.calendar)] == [
        "order,date,time,item,request,arrival_date,arrival_time",
        "1,2011-11-02 15:10:00,6.66666666666667,bolt,q1,2011-11-02 08:30:00,0",
        "1,2011-11-02 15:10:00,6.66666666666667,écrou,q2,2011-11-02 14:00:00,5.5",
        "2,2011-11-13 08:30:00,264,bolt,q3,2011-11-13 08:30:00,264",
    ]
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_items_and_ids_are_made_safe_and_huge_times_are_written(tmp_path):
    instance = Instance(COST, [Request("=1+1", 0, Delay.linear(1), id="@id")])
    assert written(tmp_path, instance, [Order(Rational(10**5000, 3), ("@id",))]) == [
        ["order", "time", "item", "request", "arrival_time"],
        ["1", "3.33333333333333e+4999", "'=1+1", "'@id", "0"],
    ]


@pytest.mark.parametrize(
    "name",
    [
        *("=A1", "+1", "-2+3", "@SUM(A1)", " =A1", '"=A1', "\uff1dA1", "'quoted"),
        *("007", "1E5", "1.10", "3-4", "1/2", "MAR1", "2-Nov", "TRUE", "123456789012", "8:30"),
    ],
)
def test_what_a_spreadsheet_would_run_or_change_gets_an_apostrophe(name):
    assert as_text(name) == f"'{name}"


@pytest.mark.parametrize(
    "name", ["bolt", "71053", "85123A", "HB-0840", "q1", "écrou 5", "marker 2"]
)
def test_other_names_stay_as_they_are(name):
    assert as_text(name) == name


def test_no_formula_hides_behind_a_control_character_or_a_semicolon():
    assert as_text("\t=A1\r\x1b") == "\\t=A1\\r\\x1b"
    assert as_text("a;=A1") == "a;'=A1"


def test_a_date_past_the_calendar_is_said_in_words():
    assert Calendar(ZERO, "day").format(Rational(10**400)) == "after 9999-12-31"
