"""Which columns of a log are used."""

import shlex

import pytest

from tests.order_logs import CLEAN, EXPECTED, refusal, rows, told

BODY = CLEAN.split("\n", 1)[1]


@pytest.mark.parametrize(
    "header",
    [
        "InvoiceDate,StockCode,Quantity",
        "ORDER_DATE,PRODUCT_ID,ORDER_QTY",
        "timestamp (UTC),SKU,Units Sold",
        "Created at,Lineitem sku,Lineitem quantity",
        "arrival,Part No.,demand",
        "Bestelldatum,Artikelnummer,Menge",
        "Date de commande,Désignation,Quantité",
        "Päivämäärä,Tuote,Määrä",
        "Дата,Товар,Количество",
        "注文日,商品コード,数量",
        "Tarih,Ürün Kodu,Adet",
        "Data ordine,Codice articolo,Pezzi",
    ],
)
def test_usual_headings(header):
    assert rows(f"{header}\n{BODY}") == EXPECTED


def test_a_code_outranks_a_description_and_the_choice_is_said():
    text = "InvoiceNo,Description,StockCode,Qty,InvoiceDate,Lead time\n9,Hex bolt,B8,2,2024-03-04,5"
    assert rows(text) == [("B8", 0, 2)]
    assert "columns used: time 'InvoiceDate' (dates), item 'StockCode', quantity 'Qty'" in told(
        text
    )
    assert rows(text, item_column="description") == [("Hex bolt", 0, 2)]


@pytest.mark.parametrize(
    ("text", "role", "choices"),
    [
        (
            "Date A,Date B,item\n2024-03-04,2024-03-05,a",
            "time",
            "'Date A' or 'Date B'",
        ),
        ("date,sku,item code\n2024-03-04,a,b", "item", "'sku' or 'item code'"),
        ("date,item,qty,qty\n2024-03-04,a,1,2", "quantity", "3 or 4"),
    ],
)
def test_equal_candidates_are_not_guessed_between(text, role, choices):
    start, flags = refusal(text).split("; choose with ")
    assert start == f"the {role} is ambiguous: it could be column {choices}"
    chosen = [shlex.split(flag) for flag in flags.split(" or ")]
    assert [flag for flag, _ in chosen] == [f"--{role}-column"] * 2
    assert all(len(rows(text, **{f"{role}_column": name})) == 1 for _, name in chosen)


def test_a_candidate_without_values_does_not_compete():
    assert rows("Order Date,Ship Date,item\n2024-03-04,,a") == [("a", 0, 1)]


def test_a_missing_column_lists_the_header():
    assert "(row 3) has 'date', 'thing', 'qty'" in refusal(f"Report\n\ndate,thing,qty\n{BODY}")
    assert "there is no column 'itme'" in refusal(CLEAN, item_column="itme")
    assert "cannot be both" in refusal(CLEAN, item_column="quantity", quantity_column="3")


def test_columns_by_name_below_a_title():
    names = {"time_column": "a", "item_column": "B ", "quantity_column": "c c"}
    assert rows(f"Report,of,March\nA,b,C_C\n{BODY}", **names) == EXPECTED


@pytest.mark.parametrize("header", ["", "a,b,c\n"])
def test_columns_by_number_lose_no_row(header):
    assert rows(header + BODY, time_column="1", item_column="2", quantity_column="3") == EXPECTED


def test_a_log_without_a_header_says_so():
    assert "there is no header" in refusal(BODY)


def test_columns_can_be_left_out():
    assert rows(CLEAN, quantity_column="none")[0] == ("bolt", 0, 1)
    assert "no quantity" in told(CLEAN, quantity_column="none")
    assert rows("time\n1\n3\n", item_column="none") == [("item", 0, 1), ("item", 2, 1)]


def test_a_header_with_an_unnamed_index_column():
    assert rows(",date,thing\n0,2024-03-04,a\n1,2024-03-05,b\n", item_column="3")[1] == ("b", 24, 1)


@pytest.mark.parametrize(
    ("text", "quantity", "doubt"),
    [
        ("Qty in Stock,Units Sold|300,2", 2, "'Qty in Stock' could be meant"),
        ("Qty Shipped,Qty Ordered|1,2", 2, "'Qty Shipped' could be meant"),
        ("Lagerbestand Menge,Menge|9,2", 2, "could be meant"),
        ("Stock Qty,Sold|300,2", 300, "may not be what was ordered"),
        ("Units,Amount|pcs,2", 1, "'Amount' may be the quantity"),
        ("Stock,Darab|300,2", 1, "column 'Darab' may be the quantity"),
        ("Qty,Note|,x", 1, "'Qty' is empty"),
        ("Menge,Mengeneinheit|2,Stk", 2, None),
        ("Qty,Units|2,2", 2, None),
        ("Quantity,QuantityPerUnit|2,10 boxes", 2, None),
        ("Unit price,Customer ID|2.5,17", 1, None),
    ],
)
def test_a_quantity_is_never_picked_or_passed_over_silently(text, quantity, doubt):
    text = "date,item," + text.replace("|", "\n2024-03-04,a,")
    assert rows(text) == [("a", 0, quantity)]
    assert doubt in told(text).split("warning")[1] if doubt else "warning" not in told(text)
    assert "warning" not in told(text, quantity_column="none")


def test_an_item_column_that_lumps_products_together_gets_a_warning():
    text = "t,Item No,Product\n0,10,a\n1,10,b\n1,20,c\n2,10,d"
    assert "'Product' could be meant" in told(text)


def test_one_refusal_lists_all_that_is_unsettled_and_its_flags_settle_it():
    filler = ",".join(f"c{n}" for n in range(30))
    text = f"Foo,Fee,Bar,Weight,{filler}\n01/02/2024,03/02/2024,a,0\n02/02/2024,04/02/2024,b,1"
    message = refusal(text)
    assert message.startswith("4 things are unsettled") and "'c29'" in message
    for flag in ("--time-column Foo", "--item-column Bar", "--day-first", "--weight-column none"):
        assert flag in message
    options = {"time_column": "Foo", "item_column": "Bar", "weight_column": "none"}
    assert rows(text, day_first=True, **options) == [("a", 0, 1), ("b", 24, 1)]


@pytest.mark.parametrize("names", [("box", "pack"), ("M", "L"), ("2023-07", "2023-08")])
def test_items_may_look_like_units_or_months(names):
    text = "period,sku,product\n1,{},x\n2,{},y".format(*names)
    assert rows(text) == [(names[0], 0, 1), (names[1], 1, 1)]


def test_a_stray_number_does_not_make_a_column_of_units_the_quantity():
    text = "t,item,Unidades\n0,a,kg\n1,b,kg\nTotal,,5"
    assert rows(text, skip_bad_rows=True) == [("a", 0, 1), ("b", 1, 1)]
