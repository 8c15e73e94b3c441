"""Tariffs and tables of weights."""

from fractions import Fraction

import pytest

from tests.order_logs import workbook
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError
from verified_jrp.tables.tariffs import TableOptions, read_tariff, read_weight_table

TARIFFS = {
    "clean": b"weight,price\n1,18.5\n3,34\n2000,1500\n",
    "no header": b"1,18.5\n3,34\n2000,1500\n",
    "unknown headings": b"a,b\n1,18.5\n3,34\n2000,1500\n",
    "price first": b"EUR,kg\n18.5,1\n34,3\n1500,2000\n",
    "unsorted and repeated": b"weight,price\n2000,1500\n1,18.5\n3,34\n3,34.00\n",
    "a title and notes": b"Price by weight\n\nNote,Up to weight,Cost\nx,1,18.5\n,3,34\n,2000,1500",
    "German": "Gewicht;Preis\r1;18,50 €\r3;34,00 €\r2.000,0;1.500,00 €".encode("cp1252"),
    "German without a header": b"1,0;18,5\n3,0;34,0\n2000,0;1500,0",
    "UTF-16": "WEIGHT\tPRICE\n1\t$18.50\n3\t$34\n2000\t$1,500\n".encode("utf-16"),
    "xlsx": workbook(tariff=[["Weight (kg)", "Price"], [1, 18.5], [3, 34], [2000, 1500]]),
}
WEIGHTS = {
    "clean": b"item,weight\n007,2.5\nnut,1\n",
    "no header": b"007,2.5\nnut,1\n",
    "weight first": b"Mass;Thing\n2,5; 007 \n1;nut\n",
    "more columns": b"Description,SKU,Unit weight,Price\nBolt,007,5/2,9\nNut,nut,1,3\n",
    "xlsx": workbook(weights=[["Item", "kg"], ["007", 2.5], [], ["nut", 1]]),
}


@pytest.mark.parametrize("form", TARIFFS)
def test_each_form_of_a_tariff(form):
    cost, _ = read_tariff(TARIFFS[form], TableOptions())
    assert cost == Cost.points([(1, "18.5"), (3, 34), (2000, 1500)])


@pytest.mark.parametrize("form", WEIGHTS)
def test_each_form_of_a_weight_table(form):
    weights, _ = read_weight_table(WEIGHTS[form], TableOptions())
    assert weights == {"007": Fraction(5, 2), "nut": 1}


def test_the_columns_used_are_said():
    _, notices = read_tariff(TARIFFS["price first"], TableOptions())
    assert notices == ["columns used: weight 'kg', price 'EUR'"]


@pytest.mark.parametrize(
    ("read", "data", "cause"),
    [
        (read_tariff, b"weight,price\n1,10\n2,11\n3,20", "not concave at weight 2"),
        (read_tariff, b"weight,price\n1,10", "at least two points"),
        (read_tariff, b"weight,price\n1,10\n1,12", "row 3, column 'weight': '1' is also in row 2"),
        (read_tariff, b"weight,price\n0-5,10\n6,12", "row 2, column 'weight': '0-5' is not a num"),
        (read_tariff, b"weight;price\n1;10\n1.000;99", "'1.000' is ambiguous"),
        (read_tariff, b"weight,price\n1,10\n2,12,5", "row 3 has 3 cells"),
        (read_tariff, b"weight,Price per kg\n1,10\n2,10", "price of the whole order"),
        (read_tariff, b"from,to,price\n0,1,10\n1,2,12", "expected two columns"),
        (read_tariff, b"one,10\n2,12\n3,13", "row 1, column 1: 'one' is not a number"),
        (read_weight_table, b"item,weight\na,0", "'0' is not a positive weight"),
        (read_weight_table, b"item,weight\na,1\n,2", "row 3, column 'item': the cell is empty"),
        (read_weight_table, b"item,weight\na,1\na ,2", "'a' is also in row 2"),
        (read_weight_table, b"item,price\na,1", "column 'price' is not"),
        (read_weight_table, b"", "empty"),
    ],
)
def test_refusals_name_the_cause(read, data, cause):
    with pytest.raises(InputError, match=cause):
        read(data, TableOptions())
