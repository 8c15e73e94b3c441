"""Tables with a column for each item or for each period."""

from datetime import date

import pytest

from tests.order_logs import read, refusal, rows, told, workbook

DEMAND = [("a", 0, 1), ("a", 1, 2), ("b", 1, 3), ("b", 2, 4)]


@pytest.mark.parametrize(
    "text",
    [
        "date,a,b|2024-03-04,1,0|2024-03-05,2,3|2024-03-06,,4",
        "Week,a,b,Note,Sum|W1,1,-,x,1|W2,2,3,,5|W3,0,4,,4|Total,3,7,,10",
        ",a,b|1,1,0|2,2,3|3,0,4",
        "Year,Month,Day,a,b|2023,12,31,1,0|2024,1,1,2,3|2024,1,2,0,4",
        "Month,a,b|Jan,1,0|Feb,2,3|Mar,0,4",
        "sku,2024-03-04,2024-03-05,2024-03-06,Total|a,1,2,0,3|b,0,3,4,7|Total,1,5,4,10",
        "Item,Description,1,2,3|a,x,1,2,0|b,y,,3,4",
        "Demand plan|,Nov,Dec,Jan|a,1,2|b,0,3,4",
        "Product;Week 1;Week 2;Week 3|a;1;2,0;0,0|b;0;3;4",
        "Period,1,2,3|a,1,2,0|b,0,3,4|Setup cost,85,102,102",
    ],
)
def test_both_directions_give_the_same_requests(text):
    text = text.replace("|", "\n")
    assert rows(text, wide=True, time_unit=None) == DEMAND
    assert "give --wide" in refusal(text)


def test_a_workbook_with_dates_for_headings_and_a_weight():
    days = [date(2024, 3, day) for day in (4, 5, 6)]
    data = workbook(plan=[["Item", "Weight", *days], ["a", 2.5, 1, 2], ["b", 4, None, 3, 4]])
    assert rows(data, wide=True, time_unit=None) == DEMAND
    assert read(data, wide=True).instance.weights == {"a": 2.5, "b": 4}


def test_a_bad_cell_is_named_and_a_row_of_zeros_still_settles_the_dates():
    text = "date,a,b\n01/02/2024,1,x\n13/02/2024,0,0\n02/02/2024,1,-2"
    assert refusal(text, wide=True).startswith("row 2, column 'b': 'x' is not a number")
    assert rows(text, wide=True, skip_bad_rows=True) == [("a", 0, 1), ("a", 24, 1)]


def test_what_is_left_out_is_said():
    assert "'2024-0x' is not read" in told("Item,2023-12,2024-01,2024-0x\na,1,2,4", wide=True)
    assert "warning: the column 'Total' is left out" in told("t,a,Total\n1,2,2", wide=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",P1,P2\n1,1,2\n2,0,3", "--time-column 1 or --item-column 1"),
        ("date,item,qty\n2024-03-04,a,2", "drop --wide"),
        ("2024-03-04,1,2\n2024-03-05,2,3", "the first row must name the items"),
        ("Item,Jan-24,Feb-24\na,1,2", "--date-format"),
    ],
)
def test_refusals(text, cause):
    assert cause in refusal(text, wide=True)
