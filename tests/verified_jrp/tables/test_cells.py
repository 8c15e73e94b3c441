"""Numbers as people write them."""

from fractions import Fraction

import pytest

from tests.order_logs import read, refusal, rows, told
from verified_jrp.model.errors import LimitError
from verified_jrp.model.limits import Limits


def log(*cells, separator=";"):
    lines = [f'2024-03-04|bolt|"{cell}"' for cell in cells]
    return "\n".join(["date|item|qty", *lines]).replace("|", separator)


def quantities(text, **options):
    return [quantity for _, _, quantity in rows(text, **options)]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *(("0.1", "1/10"), ("0,1", "1/10"), (".5", "1/2"), ("+12", "12"), ("12.0", "12")),
        *(("7/2", "7/2"), ("1e-3", "1/1000"), ("1,2E+03", "1200"), ("\uff11\uff12", "12")),
        *(("3.000,0000", "3000"), ("1,234.5", "1234.5"), ("1\xa0234,5", "1234.5")),
        *(("1'234.5", "1234.5"), ("1.234.567", "1234567"), ("12,34,567", "1234567")),
        *(("0.125", "1/8"), ("1234,567", "1234.567"), ("1 000", "1000"), ("$5.50", "5.5")),
        ("0.1234567890123456789012345", "0.1234567890123456789012345"),
    ],
)
def test_spellings_of_a_number(cell, value):
    assert quantities(log(cell)) == [Fraction(value)]


@pytest.mark.parametrize("cell", ["0", "0,00", "-3", "\u22123", "3-", "(3)", "-1.234,5"])
def test_spellings_of_a_return(cell):
    assert quantities(log(cell, "2")) == [2]


@pytest.mark.parametrize(
    "cell",
    [
        "NaN",
        "inf",
        "#N/A",
        "ca. 5",
        "5 kg",
        "5%",
        "1 2",
        "1,23,4",
        "1.2.3",
        "1/0",
        "1_0",
        "5²",
        "-",
    ],
)
def test_what_is_no_number(cell):
    assert refusal(log("1", cell)).startswith(f"row 3, column 'qty': '{cell}' is not a number")


@pytest.mark.parametrize(("cell", "comma"), [("1.250", 1250), ("1,250", Fraction(5, 4))])
def test_a_separator_that_the_column_leaves_open_is_never_guessed(cell, comma):
    assert refusal(log("7", cell)) == (
        f"row 3, column 'qty': '{cell}' is ambiguous, and no other row settles it; "
        "give --decimal-comma or --decimal-point"
    )
    assert quantities(log(cell), decimal_comma=True) == [comma]
    assert quantities(log(cell), decimal_comma=False) == [Fraction(6250, 4) / comma]


def test_another_row_settles_the_separator():
    assert quantities(log("1.250", "0,5")) == [1250, Fraction(1, 2)]
    assert quantities(log("1.250", "0.5")) == [Fraction(5, 4), Fraction(1, 2)]
    assert "'0.5' fits only --decimal-point" in refusal(log("0,5", "0.5"))


def test_where_commas_separate_cells_a_point_is_decimal_and_that_is_said():
    text = log("1.250", separator=",")
    assert quantities(text) == [Fraction(5, 4)]
    assert "'1.250' is read with a decimal point" in told(text)
    assert quantities(text, decimal_comma=True) == [1250]
    assert "ambiguous" in refusal(log("1,250", separator=","))


def test_long_numbers_pass_up_to_the_limit_which_skipping_does_not_hide():
    assert quantities(log("1" + "0" * 5000)) == [10**5000]
    for cell, limits in (("1e999999999", Limits()), ("123456", Limits(digits=5))):
        with pytest.raises(LimitError, match=r"row 3, column 'qty': .* --max-digits"):
            read(log("1", cell), skip_bad_rows=True, limits=limits)
