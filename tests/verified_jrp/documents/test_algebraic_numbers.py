"""Algebraic numbers read back as they were written."""

from invariants.algebraic.numbers import square_root
from invariants.numbers import Rational
from verified_jrp.documents.algebraic_numbers import decode_irrational, encode_irrational
from verified_jrp.model.limits import DEFAULT_LIMITS


def test_a_product_of_two_roots_with_one_value_reads_back():
    two, three, six = (square_root(Rational(n)) for n in (2, 3, 6))
    product = square_root(5 + 2 * six) * square_root(5 + 2 * two * three)
    data = encode_irrational(product)
    assert data["value"] == {"r4*r5": "1"}
    assert decode_irrational(data, DEFAULT_LIMITS) == 5 + 2 * six
