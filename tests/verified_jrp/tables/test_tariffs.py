"""Tariffs and tables of weights."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.order_logs import workbook
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError
from verified_jrp.tables.logs import read_log

LOG = b"t,item\n0,nut"
KILOGRAMS = b"weight (kg),price\n1,20\n2,28"


def read_tariff(data, **options):
    log = read_log(LOG, data, deadline=1, **options)
    return log.instance.cost, "\n".join(log.notices)


def read_weight_table(data, tariff=KILOGRAMS, **options):
    log = read_log(LOG, tariff, deadline=1, weights=data, **options)
    return log.instance.weights, "\n".join(log.notices)


TARIFFS = {
    "clean": b"weight,price\n1,18.5\n3,34\n2000,1500\n",
    "no header": b"1,18.5\n3,34\n2000,1500\n",
    "unknown headings": b"a,b\n1,18.5\n3,34\n2000,1500\n",
    "price first": b"EUR,kg\n18.5,1\n34,3\n1500,2000\n",
    "unsorted and repeated": b"weight,price\n2000,1500\n1,18.5\n3,34\n3,34.00\n",
    "a title and notes": b"Price by weight\n\nNote,Weight,Cost\nx,1,18.5\n,3,34\n,2000,1500",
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
    cost, _ = read_tariff(TARIFFS[form])
    assert cost == Cost.points([(1, "18.5"), (3, 34), (2000, 1500)])


@pytest.mark.parametrize("form", WEIGHTS)
def test_each_form_of_a_weight_table(form):
    weights, _ = read_weight_table(WEIGHTS[form])
    assert weights == {"007": Fraction(5, 2), "nut": 1}


def test_the_columns_used_are_said():
    _, notices = read_tariff(TARIFFS["price first"])
    assert notices.startswith("the tariff: columns used: weight 'kg', price 'EUR'\n")


@pytest.mark.parametrize(
    ("read", "data", "cause"),
    [
        (
            read_tariff,
            b"weight,price\n1,10\n2,11\n3,20",
            "row 3: the cost is not concave at weight 2",
        ),
        (read_tariff, b"weight,price\n1,10", "at least two points"),
        (read_tariff, b"weight,price\n1,10\n1,12", "row 3, column 'weight': '1' is also in row 2"),
        (read_tariff, b"weight,price\n5?,10\n6,12", "row 2, column 'weight': '5.' is not a num"),
        (read_tariff, b"kg,rate\n50,0.9\n100,0.8", "decreases from row 2 to row 3"),
        (read_tariff, b"kg,price\n1,-1\n2,5", "'-1' is negative"),
        (read_tariff, b"kg,price\n1,1\n2,5", "row 2: extended to weight 0 the cost is negative"),
        (read_tariff, b"zone,from,to,price\n1,0,1,5\n1,1,2,6\n2,0,1,7", "row 4: the band overlaps"),
        (read_tariff, b"from,to,price\n3,1,5", "row 2: the band ends before it starts"),
        (read_weight_table, b"sku,weight,weight unit\na,2,kg\nb,3,stone", "'3 stone' is not in"),
        (read_weight_table, b"sku,weight\na,2 kg\nb,3 g\nc,4", "row 4.*has no unit"),
        (read_tariff, b"weight;price\n1;10\n1.000;99", "'1.000' is ambiguous"),
        (read_tariff, b"weight,price\n1,10\n2,12,5", "row 3 has 3 cells"),
        (read_tariff, b"weight,Price per kg\n1,10\n2,10", "price of the whole order"),
        (read_tariff, b"from,to,price\n0,1,10\n1,2,12", "row 3: .*staircase.*--concave-hull"),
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
        read(data)


@pytest.mark.parametrize(
    "text",
    [
        "Up to (kg),Price\n1,5\n2,7\n5,9",
        "Weight not over (lb),Rate\n5,9\n1,5\n2,7",
        "Gewicht von;Gewicht bis;Preis\n0;1;5,00\n1,01;2;7,00\n2,01;5;9,00",
        "MinWeight,MaxWeight,Cost,Days\n0,1,5,2\n1,2,7,2\n2,,9,3",
        "de,até,preço\n0,1,5\n1,2,7\n2,5,9",
        "From (g),To (kg),Price\n0,1,5\n1001,2,7\n2001,5,9",
        "Weight,Price\n0-1 kg,5\n1 - 2 kg,7\nover 2 kg,9",
        "Weight,Price\nup to 1000 g,5\nup to 2 kg,7\n≤ 5 kg,9",
    ],
)
def test_bands_are_a_staircase_whose_hull_is_offered(text):
    with pytest.raises(InputError, match=r"staircase.*--concave-hull.*at most 2 .*40%"):
        read_tariff(text.encode())
    cost, notices = read_tariff(text.encode(), concave_hull=True)
    assert cost == Cost.points([(0, 5), (2, 9), (3, 9)])
    assert "overprices by at most 2 (in row" in notices and "warning" not in notices


def test_one_band_is_concave_already():
    assert read_tariff(b"from,to,price\n0,5,10")[0].lines == ((10, 0),)


@given(st.dictionaries(st.integers(1, 12), st.integers(1, 30), min_size=2))
def test_the_hull_is_the_least_concave_cost_on_or_above_the_points(prices):
    prices[0], prices[13] = 1, 15
    text = "weight,price\n" + "".join(f"{x},{y}\n" for x, y in prices.items())
    cost, _ = read_tariff(text.encode(), concave_hull=True)
    for x in range(14):
        chords = [
            prices[a] + Fraction(prices[b] - prices[a], b - a) * (x - a)
            for a in prices
            for b in prices
            if a < x < b
        ]
        least = max(chords + [y for a, y in prices.items() if a <= x])
        assert min(sigma + delta * x for sigma, delta in cost.lines) == least


@pytest.mark.parametrize("header", ["net price,gross price", "Zone 1,Zone 2", "minimum cost,rate"])
def test_several_prices_are_never_guessed_among(header):
    data = f"weight,{header}\n1,5,6\n2,7,9".encode()
    with pytest.raises(InputError, match=r"ambiguous.*--tariff-price-column"):
        read_tariff(data)
    cost, _ = read_tariff(data, tariff_price_column=header.split(",")[1])
    assert cost.lines == ((3, 3),)


def test_a_column_that_may_hold_other_prices_gets_a_warning():
    assert "'express' could be" in read_tariff(b"weight,price,express\n1,5,9\n2,7,11")[1]
    assert "warning" not in read_tariff(b"weight,price,zone,days\n1,5,1,2\n2,7,1,3")[1]


def test_the_columns_of_both_tables_can_be_named():
    names = {"tariff_weight_column": "c", "tariff_price_column": "1"}
    names |= {"weights_item_column": "b", "weights_weight_column": "c"}
    log = read_log(LOG, b"a,b,c\n5,0,1\n7,0,2", deadline=1, weights=b"a,b,c\n1,nut,4", **names)
    assert (log.instance.cost.lines, log.instance.weights) == (((3, 2),), {"nut": 4})
    with pytest.raises(InputError, match="give --tariff FILE"):
        read_log(LOG, Cost.levels([(1, 1)]), deadline=1, concave_hull=True)


POUND = Fraction("0.45359237")


@pytest.mark.parametrize(
    ("text", "kilograms"),
    [
        ("sku,Weight (lb)\nnut,1", POUND),
        ("sku,weight_oz\nnut,8", POUND / 2),
        ("sku,Mass [t]\nnut,0.002", 2),
        ("Artikel;Gewicht in Gramm\nnut;500", Fraction(1, 2)),
        ("sku,weight,unit\nnut,8,oz\nb,500,g", POUND / 2),
        ("sku,weight\nnut,500g\nb,2 lbs", Fraction(1, 2)),
        ("MATNR,BRGEW,GEWEI\nnut,500,G", Fraction(1, 2)),
        ("Variant SKU,Variant Grams,Variant Weight Unit\nnut,500,lb", Fraction(1, 2)),
        ("sku,weight,unit\nnut,2,g\nb,3,pcs", 2),
        ("sku,weight,size\nnut,2,G\nb,3,M", 2),
    ],
)
def test_named_units_are_converted_exactly(text, kilograms):
    weights, notices = read_weight_table(text.encode())
    assert weights["nut"] == kilograms and "warning" not in notices


def test_the_unit_is_the_tariffs_also_for_a_logs_own_weights():
    pounds = KILOGRAMS.replace(b"kg", b"lb")
    log = read_log(b"t,item,weight (kg)\n0,nut,1", pounds, deadline=1)
    assert log.instance.weights["nut"] == 1 / POUND
    assert read_weight_table(b"sku,weight (g)\nnut,500", Cost.levels([(1, 1)]))[0]["nut"] == 500


@pytest.mark.parametrize(
    ("weights", "tariff", "doubt"),
    [
        (b"sku,weight (g)\nnut,5", b"weight,price\n1,20\n2,28", "nothing is converted"),
        (b"sku,weight\nnut,2000", KILOGRAMS, "nothing is converted"),
        (b"sku,weight (stone)\nnut,2", KILOGRAMS, "nothing is converted"),
        (b"sku,net weight,gross weight\nnut,1,2", KILOGRAMS, "'gross weight' could be meant"),
        (b"sku,kg\nnut,2\nb,3\nc,4\nd,5\nOsszesen,14", KILOGRAMS, "sum of all the others"),
    ],
)
def test_doubts_about_weights(weights, tariff, doubt):
    assert doubt in read_weight_table(weights, tariff)[1].split("warning")[1]
