"""Which columns of a log are used."""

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
            "Order Date,Ship Date,item\n2024-03-04,2024-03-05,a",
            "time",
            "'Order Date' or 'Ship Date'",
        ),
        ("date,sku,item code\n2024-03-04,a,b", "item", "'sku' or 'item code'"),
        ("date,item,qty,qty\n2024-03-04,a,1,2", "quantity", "3 or 4"),
    ],
)
def test_equal_candidates_are_not_guessed_between(text, role, choices):
    assert refusal(text) == (
        f"the {role} is ambiguous: it could be column {choices}; choose with --{role}-column"
    )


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
