"""From rows to requests."""

import gc
import gzip
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.order_logs import CLEAN, COST, EXPECTED, read, refusal, rows, told
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError
from verified_jrp.tables.logs import read_log

MESSY = """\
date,item,qty
2024-03-05,nut,2
2024-03-01,bolt,-4
2024-03-02,,1
2024-03-04, bolt ,3
never,,0
"""


def test_unsorted_rows_keep_their_order_and_time_0_is_the_earliest_usable_one():
    requests = read(MESSY, skip_bad_rows=True).instance.requests
    assert [(r.id, r.item, r.arrival) for r in requests] == [("q1", "nut", 24), ("q2", "bolt", 0)]


def test_an_empty_item_is_an_error_that_names_the_row():
    assert refusal(MESSY) == (
        "row 4, column 'item': the cell is empty; "
        "correct it, or give --skip-bad-rows to skip 1 bad row"
    )


def test_skipped_rows_are_counted():
    assert read(MESSY, skip_bad_rows=True).notices[1:] == (
        "time 0 is 2024-03-04 00:00:00, and t is in hours",
        "skipped 2 rows whose quantity is not positive (returns)",
        "skipped 1 bad row; the first: row 4, column 'item': the cell is empty",
    )


def test_a_total_and_a_short_row_are_not_requests():
    assert refusal(CLEAN + "Total,,3009.5\n").startswith("row 5, column 'date': 'Total'")
    assert refusal(CLEAN + "2011-11-14,nut").startswith("row 5, column 'quantity': the cell is")


def test_skipping_cannot_turn_an_unreadable_log_into_an_empty_one():
    assert "no row is usable" in refusal("date,item\nsoon,a\n", skip_bad_rows=True)


def test_a_header_alone_has_no_requests():
    assert rows("date,time,item\n") == []
    assert "no usable rows" in told("date,item\n")


def test_names_that_differ_in_case_stay_apart_with_a_warning():
    text = "date,item\n2024-03-04,Bolt\n2024-03-04,bolt \n2024-03-04,bolt\n"
    assert list(read(text).instance.weights) == ["Bolt", "bolt"]
    assert "differ only in case or typing are different items: 'Bolt' and 'bolt'" in told(text)
    assert "warning" not in told(CLEAN)


def test_item_codes_are_text():
    assert [row[0] for row in rows("t,item\n0,007\n0,7\n0,7.0\n0,NA")] == ["007", "7", "7.0", "NA"]


def test_a_weight_column():
    text = "date,item,Weight (kg)\n2024-03-04,a,2.5\n2024-03-04,b,1\n2024-03-05,a,2.50\n"
    assert read(text).instance.weights == {"a": Fraction(5, 2), "b": 1}
    assert "row 3, column 'Weight (kg)': '0' is not a positive" in refusal(text.replace(",1", ",0"))
    changed = text.replace("2.50", "3")
    assert "row 4, column 'Weight (kg)': '3' is not the weight that row 2 gives" in refusal(changed)
    assert read(changed, weight_column="none").instance.weights == {"a": 1, "b": 1}
    assert read(changed, weights={"a": 4}).instance.weights == {"a": 4, "b": 1}
    assert "not both" in refusal(text, weights={}, weight_column="weight")


def test_items_that_the_weights_leave_out_are_reported():
    notices = told(CLEAN, weights={"BOLT": 2, "écrou": 3})
    assert "leave out 1 item of the log, such as 'bolt'; each weighs 1" in notices
    assert "'bolt' and 'BOLT'" in notices


def test_any_delay_is_multiplied_by_the_quantity():
    delay = Delay.points([(0, 0), (2, 0)], 3)
    requests = read_log(CLEAN.encode(), COST, delay).instance.requests
    assert [r.delay for r in requests] == [delay.scaled(q) for _, _, q in EXPECTED]


def test_deadlines():
    requests = read_log(CLEAN.encode(), COST, deadline="1/2", time_unit="hour").instance.requests
    assert [r.deadline for r in requests] == [time + Fraction(1, 2) for _, time, _ in EXPECTED]
    assert all(request.delay is None for request in requests)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"delay": 1},
        {"deadline": -1},
        {"delay": Delay.linear(1), "deadline": 1},
        {"deadline": 1, "time_unit": "month"},
    ],
)
def test_misuse_is_an_input_error(options):
    with pytest.raises(InputError):
        read_log(CLEAN.encode(), COST, **options)


def test_a_gzipped_path_is_read_and_named_in_errors(tmp_path):
    path = tmp_path / "log.csv.gz"
    path.write_bytes(gzip.compress(CLEAN.encode()))
    assert rows(path) == EXPECTED
    assert refusal(path, item_column="x").startswith(f"{path}: there is no column")
    assert gc.isenabled()


@given(st.lists(st.tuples(st.integers(0, len(CLEAN)), st.binary(max_size=2)), max_size=4))
def test_a_damaged_log_is_read_or_refused_and_never_crashes(edits):
    data = bytearray(CLEAN.encode())
    for place, replacement in edits:
        data[place : place + 1] = replacement
    with suppress(InputError):
        assert min((time for _, time, _ in rows(bytes(data))), default=0) == 0
