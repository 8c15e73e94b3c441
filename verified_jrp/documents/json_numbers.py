"""Numbers of every kind as JSON. The code for algebraic ones is imported only when one is met."""

from __future__ import annotations

from invariants.numbers import Number, Rational
from verified_jrp.documents.json_values import as_rational
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.model.numbers import Interval, Value


def encode(value: Value) -> object:
    """A rational is a string in lowest terms. Any other number is an object with `between`."""
    if isinstance(value, Rational):
        return str(value)
    if isinstance(value, Interval):
        return {"between": [str(value.low), str(value.high)]}
    from verified_jrp.documents.algebraic_numbers import encode_irrational

    return encode_irrational(value)


def decode(data: object, limits: Limits = DEFAULT_LIMITS) -> Number:
    """An exact number, rational or algebraic."""
    if isinstance(data, dict):
        from verified_jrp.documents.algebraic_numbers import decode_irrational

        return decode_irrational(data, limits)
    return as_rational(data, limits)
