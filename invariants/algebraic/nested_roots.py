"""Polynomials in real roots, each root defined by a polynomial in earlier ones, and their signs.

A number is kept as `Terms`, reduced so that no root reaches the degree of its own polynomial. The
equation that defined a time therefore cancels term by term, however deeply the roots are nested.
Any other sign is read from FLINT's ball arithmetic, and a zero that does not cancel is proved by
Liouville's inequality.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import ceil, lcm, prod
from typing import TypeAlias
from weakref import WeakValueDictionary

from flint import arb, arb_poly, fmpq

from invariants.algebraic import limits
from invariants.algebraic.limits import TooComplex
from invariants.algebraic.precision import precision
from invariants.numbers import ONE, ZERO, Rational

Monomial: TypeAlias = frozenset[tuple["Root", int]]  # each root with its power
Terms: TypeAlias = dict[Monomial, Rational]  # no coefficient is zero

UNIT: Monomial = frozenset()
FIRST_PRECISION = 128
_SUSPECT = arb((1, -512))  # a ball inside this radius is worth testing for zero


class Root:
    """The one root in [low, high] of x^n + tail[n-1] x^(n-1) + ... + tail[0].

    The caller has shown that the polynomial changes sign there and that `is_steep` holds.
    """

    def __init__(self, tail: tuple[Terms, ...], low: Rational, high: Rational) -> None:
        self.tail, self.low, self.high = tail, low, high
        self.degree = len(tail)
        self.below: frozenset[Root] = roots_in(tail)
        self._balls: dict[int, arb] = {}
        if sum(bits_of(c) for terms in tail for c in terms.values()) > limits.MAX_DEFINITION:
            raise TooComplex(f"a root's polynomial has more than {limits.MAX_DEFINITION:,} bits")

    def __reduce__(self) -> tuple[object, ...]:
        return shared_root, (self.tail, self.low, self.high)

    def ball(self, bits: int) -> arb:
        """A ball around the root: the interval Newton method, run until it stops gaining."""
        if bits not in self._balls:
            with precision(bits):
                curve = arb_poly([*(ball(terms, bits) for terms in self.tail), 1])
                known = self._balls.get(bits // 2)
                around = _span(self.low, self.high) if known is None else known
                while not around.is_exact():
                    middle = around.mid()
                    better = middle - curve(middle) / _slopes(curve, around)
                    if not better.rad() < around.rad() * 0.75:
                        break
                    around = better
            self._balls[bits] = around
        return self._balls[bits]


_alive: WeakValueDictionary[object, Root] = WeakValueDictionary()


def shared_root(tail: tuple[Terms, ...], low: Rational, high: Rational) -> Root:
    """One object for one root of one polynomial, so that equal times cancel.

    The polynomial is strictly monotone on both of two intervals that meet, and so on their union.
    """
    if len(roots_in(tail)) > limits.nesting.get():
        raise TooComplex(f"a root depends on more than {limits.nesting.get()} earlier roots")
    polynomial = tuple(frozenset(terms.items()) for terms in tail)
    keys = [(polynomial, index) for index in range(len(tail))]
    for key in keys:
        if (root := _alive.get(key)) and root.low <= high and low <= root.high:
            return root
    root = Root(tail, low, high)
    _alive[next((key for key in keys if key not in _alive), keys[0])] = root
    return root


def is_steep(tail: Sequence[Terms], low: Rational, high: Rational) -> bool:
    """Whether the slope is shown to stay within a quarter of one non-zero value on [low, high]."""
    bits = 64 + bits_of(low) + bits_of(high)
    with precision(bits):
        curve = arb_poly([*(tight_ball(terms, bits) for terms in tail), 1])
        slopes = _slopes(curve, _span(low, high))
        return slopes.rad() * 4 < abs(slopes.mid())


def roots_in(numbers: Iterable[Terms]) -> frozenset[Root]:
    """The roots that the numbers name, and those on which these depend."""
    named = {root for terms in numbers for monomial in terms for root, _ in monomial}
    return frozenset(named.union(*(root.below for root in named)))


def add(left: Terms, right: Terms, factor: Rational = ONE) -> Terms:
    """left + factor * right."""
    result = dict(left)
    for monomial, coefficient in right.items():
        _add_term(result, monomial, factor * coefficient)
    if len(result) > limits.MAX_TERMS:
        raise TooComplex(f"a sum has more than {limits.MAX_TERMS:,} terms")
    return result


def multiply(left: Terms, right: Terms) -> Terms:
    """The product, with each root's n-th power replaced by the rest of its polynomial."""
    result: Terms = {}
    pending: Terms = {}
    work = _add_product(pending, left, right, 0)
    while pending:
        terms, pending = pending, {}
        for monomial, coefficient in terms.items():
            high = [root for root, power in monomial if power >= root.degree]
            if not high:
                _add_term(result, monomial, coefficient)
            elif root := max(high, key=lambda root: (len(root.below), root.low)):
                for power, lower in enumerate(root.tail):
                    rest = _times(monomial, [(root, power - root.degree)])
                    work = _add_product(pending, {rest: -coefficient}, lower, work)
    return result


def sign(terms: Terms) -> int:
    """-1, 0 or 1, exactly."""
    if terms.keys() <= {UNIT}:
        constant = terms.get(UNIT, ZERO)
        return (constant > 0) - (constant < 0)
    for value in _balls(terms):
        if not value.contains(0):
            return 1 if value > 0 else -1
        if abs(value) < _SUSPECT and abs(value) < _least_size(terms):
            return 0
    raise TooComplex(f"{limits.MAX_PRECISION:,} bits do not tell whether two numbers are equal")


def ball(terms: Terms, bits: int = FIRST_PRECISION) -> arb:
    """A ball that holds the number, computed with this working precision."""
    with precision(bits):
        value = arb(0)
        for monomial, coefficient in terms.items():
            term = arb(as_fmpq(coefficient))
            for root, power in monomial:
                term *= root.ball(bits) ** power
            value += term
        return value


def tight_ball(terms: Terms, bits: int) -> arb:
    """A ball that holds the number and fixes this many of its leading bits."""
    for value in _balls(terms):
        if value.rel_accuracy_bits() >= bits:
            return value
        if value.contains(0) and sign(terms) == 0:
            return arb(0)
    raise TooComplex(f"{limits.MAX_PRECISION:,} bits do not suffice to evaluate a number")


def bits_of(number: Rational) -> int:
    return number.numerator.bit_length() + number.denominator.bit_length()


def as_fmpq(number: Rational) -> fmpq:
    return fmpq(int(number.numerator), int(number.denominator))


def from_fmpq(number: fmpq) -> Rational:
    return Rational(int(number.p), int(number.q))


def _balls(terms: Terms) -> Iterator[arb]:
    bits = FIRST_PRECISION
    while bits <= limits.MAX_PRECISION:
        yield ball(terms, bits)
        bits *= 2


def _least_size(terms: Terms) -> arb:
    """A size that the number reaches unless it is zero.

    Let L x be an algebraic integer of degree at most D, and U >= 1 bound the conjugates of x. The
    conjugates of L x multiply to a whole number, so x = 0 or |x| >= (L U)^-D.
    """
    roots = sorted(roots_in([terms]), key=lambda root: len(root.below))
    degree = prod(root.degree for root in roots)
    heights: dict[Root, tuple[int, int]] = {}
    for root in roots:
        heights[root] = _height(root.tail, heights, degree)
    scale, size = _height([terms], heights, degree)
    return arb((1, -degree * (scale * size).bit_length()))


def _height(
    numbers: Iterable[Terms], heights: dict[Root, tuple[int, int]], degree: int
) -> tuple[int, int]:
    """An L and a U for these numbers, and for any root of a monic polynomial made of them."""
    scale = size = 1
    for monomial, coefficient in (term for terms in numbers for term in terms.items()):
        scale = lcm(scale, coefficient.denominator * prod(heights[r][0] ** n for r, n in monomial))
        size += int(ceil(abs(coefficient)) * prod(heights[r][1] ** n for r, n in monomial))
        if degree * (scale * size).bit_length() > limits.MAX_PRECISION:
            raise TooComplex(f"to confirm a tie would take more than {limits.MAX_PRECISION:,} bits")
    return scale, size


def _span(low: Rational, high: Rational) -> arb:
    return arb(as_fmpq((low + high) / 2), as_fmpq((high - low) / 2))


def _slopes(curve: arb_poly, around: arb) -> arb:
    """The derivative on a ball, expanded about its middle so that large terms cancel first."""
    return curve.derivative()(arb_poly([around.mid(), 1]))(arb(0, around.rad()))


def _times(monomial: Monomial, other: Iterable[tuple[Root, int]]) -> Monomial:
    powers = dict(monomial)
    for root, power in other:
        powers[root] = powers.get(root, 0) + power
    return frozenset(pair for pair in powers.items() if pair[1])


def _add_term(terms: Terms, monomial: Monomial, coefficient: Rational) -> None:
    if (value := terms.get(monomial, ZERO) + coefficient) != 0:
        terms[monomial] = value
    else:
        terms.pop(monomial, None)


def _add_product(terms: Terms, left: Terms, right: Terms, work: int) -> int:
    """Add left * right to `terms`. `work` counts the terms that one product has formed."""
    work += len(left) * len(right)
    if work > limits.MAX_TERMS:
        raise TooComplex(f"a product has more than {limits.MAX_TERMS:,} terms")
    for first, a in left.items():
        for second, b in right.items():
            monomial = _times(first, second) if first and second else first or second
            _add_term(terms, monomial, a * b)
    return work
