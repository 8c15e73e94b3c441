"""Algebraic numbers in JSON: a `value` in terms of named `roots`, each defined by a polynomial.

The number 1 + sqrt(2) is

    {"between": [LOW, HIGH], "value": {"1": "1", "r1": "1"},
     "roots": [{"polynomial": ["-2", "0", "1"], "between": [LOW, HIGH]}]}

A sum maps each product, such as "r1*r3^2", to its rational coefficient. A polynomial lists its
coefficients, constant first; each is a rational or a sum in earlier roots. Every `between` is
checked when it is read, and is so narrow that it cannot be changed by 1e-30 and stay true.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache, partial
from math import floor

from invariants.algebraic import limits as sizes
from invariants.algebraic.nested_roots import UNIT, Root, Terms, bits_of, is_steep, roots_in
from invariants.algebraic.numbers import Algebraic, bounds, isolated_root, magnitude, terms_of
from invariants.numbers import ONE, Number, Rational, nearby, total
from invariants.schedule import Rejected
from verified_jrp.documents.json_values import as_list, as_object, as_rational, field
from verified_jrp.model.errors import InputError, LimitError, at, quote
from verified_jrp.model.limits import Limits

_Known = tuple[Number, int]  # a root that has been read, and its degree
_WIDEST = Rational(1, 10**32)
_FACTOR = re.compile(r"r([1-9][0-9]{0,5})(?:\^([1-9][0-9]?))?")


def encode_irrational(number: Number) -> dict[str, object]:
    """The same number always gives the same JSON."""
    terms = terms_of(number)
    around = {root: _isolating(root) for root in roots_in([terms])}
    roots = sorted(around, key=lambda root: (len(root.below), around[root], root.degree))
    places = {root: place for place, root in enumerate(roots, 1)}
    return {
        "between": [str(end) for end in _decimals_around(number)],
        "value": _sum_to_json(terms, places),
        "roots": [
            {
                "polynomial": [*(_sum_to_json(c, places) for c in root.tail), "1"],
                "between": [str(end) for end in around[root]],
            }
            for root in roots
        ],
    }


def decode_irrational(data: object, limits: Limits) -> Number:
    """Raises `InputError` if it is not well formed, and `Rejected` if a `between` is false."""
    fields = as_object(data, ("between", "value", "roots"))
    roots: list[_Known] = []
    try:
        for place, entry in enumerate(field(fields, "roots", as_list), 1):
            with at(f"root {place}"):
                roots.append(_root_from_json(entry, roots, limits))
        number = field(fields, "value", partial(_sum_from_json, roots=roots, limits=limits))
        low, high = field(fields, "between", partial(_between, limits=limits))
        if not low <= number <= high:
            raise Rejected("an irrational number is not between the two rationals given for it")
    except sizes.TooComplex as error:
        raise LimitError(f"past the limit of exact algebraic numbers: {error}") from None
    return number


def _decimals_around(number: Number, digits: int = 40) -> tuple[Rational, Rational]:
    """With this many digits after the point, not counting the zeros that a small number has."""
    bits = magnitude(nearby(number))
    step = Rational(10) ** (min(0, bits * 3 // 10) - digits)
    close, _ = bounds(number, max(0, bits) + 4 * digits + 64)
    middle = floor(close / step + ONE / 2) * step
    return middle - step, middle + step


@lru_cache(maxsize=1024)
def _isolating(root: Root) -> tuple[Rational, Rational]:
    digits = 40
    while True:
        low, high = _decimals_around(Algebraic({frozenset([(root, 1)]): ONE}), digits)
        if is_steep(root.tail, low, high):
            return low, high
        digits *= 2


def _sum_to_json(terms: Terms, places: Mapping[Root, int]) -> object:
    if terms.keys() <= {UNIT}:
        return str(terms.get(UNIT, 0))
    products = sorted(
        (sorted((places[root], power) for root, power in monomial), coefficient)
        for monomial, coefficient in terms.items()
    )
    return {
        "*".join(f"r{place}^{n}".removesuffix("^1") for place, n in factors) or "1": str(c)
        for factors, c in products
    }


def _sum_from_json(data: object, roots: list[_Known], limits: Limits) -> Number:
    if not isinstance(data, dict):
        return _short_rational(data, limits)
    if len(data) > sizes.MAX_TERMS:
        raise sizes.TooComplex(f"a sum has more than {sizes.MAX_TERMS:,} terms")
    return total(_product(name, roots) * _short_rational(c, limits) for name, c in data.items())


def _product(name: str, roots: list[_Known]) -> Number:
    product: Number = ONE
    used: set[str] = set()  # by name, as two roots may have one value
    for factor in [] if name == "1" else name.split("*"):
        match = _FACTOR.fullmatch(factor)
        if match is None or int(match[1]) > len(roots):
            raise InputError(f"{quote(name)} is not a product of earlier roots, like r1*r2^2")
        root, degree = roots[int(match[1]) - 1]
        power = int(match[2] or 1)
        if power >= degree or len(used) > sizes.MAX_DEGREE or match[1] in used:
            raise InputError(f"{quote(name)} must name a root once, to a power below its degree")
        used.add(match[1])
        for _ in range(power):
            product *= root
    return product


def _root_from_json(data: object, roots: list[_Known], limits: Limits) -> _Known:
    fields = as_object(data, ("polynomial", "between"))
    with at("polynomial"):
        polynomial = [_sum_from_json(c, roots, limits) for c in as_list(fields["polynomial"])]
    low, high = field(fields, "between", partial(_between, limits=limits))
    try:
        return isolated_root(polynomial, low, high), len(polynomial) - 1
    except ValueError as error:
        raise Rejected(f"root {len(roots) + 1} of an irrational number: {error}") from None


def _between(data: object, limits: Limits) -> tuple[Rational, Rational]:
    if len(ends := as_list(data)) != 2:
        raise InputError("expected a pair [LOW, HIGH]")
    low, high = (_short_rational(end, limits) for end in ends)
    if high - low > _WIDEST:
        raise Rejected("the 'between' of an irrational number is more than 1e-32 wide")
    return low, high


def _short_rational(data: object, limits: Limits) -> Rational:
    number = as_rational(data, limits)
    if bits_of(number) > sizes.MAX_DEFINITION:
        raise sizes.TooComplex(f"a rational in it has more than {sizes.MAX_DEFINITION:,} bits")
    return number
