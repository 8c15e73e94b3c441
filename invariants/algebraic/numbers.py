"""Real algebraic numbers, exact, that mix freely with rationals; and roots of polynomials.

A polynomial is a sequence of coefficients, the constant first. Past the sizes in
`invariants.algebraic.limits` an operation raises `TooComplex`.
"""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from math import floor, isqrt, prod
from typing import cast

from flint import arb, fmpq_mat, fmpq_poly

from invariants.algebraic import limits, nested_roots
from invariants.algebraic.limits import TooComplex
from invariants.algebraic.nested_roots import UNIT, Terms
from invariants.algebraic.precision import precision
from invariants.numbers import ONE, ZERO, Number, Rational, nearby

_BISECTION_WORK = 12_000  # halvings times degree


class Algebraic:
    """A polynomial in real roots. A result in which the roots cancel is a `Rational`.

    >>> two = square_root(Rational(2))
    >>> print(1 + square_root(Rational(8)), two * two, two < Rational(3, 2))
    1 + 2*sqrt(2) 2 True
    """

    def __init__(self, terms: Terms) -> None:
        self.terms = terms

    def __reduce__(self) -> tuple[object, ...]:
        return Algebraic, (self.terms,)

    def __add__(self, other: Number | int) -> Number:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        terms = terms_of(other)
        return _number(nested_roots.add(self.terms, terms)) if terms else self

    def __sub__(self, other: Number | int) -> Number:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        return _number(nested_roots.add(self.terms, terms_of(other), -ONE))

    def __rsub__(self, other: Number | int) -> Number:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        return _number(nested_roots.add(terms_of(other), self.terms, -ONE))

    def __mul__(self, other: Number | int) -> Number:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        if isinstance(other, Algebraic):
            return _number(nested_roots.multiply(self.terms, other.terms))
        if not (factor := terms_of(other).get(UNIT)):
            return ZERO
        return self if factor == 1 else Algebraic({m: c * factor for m, c in self.terms.items()})

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Number | int) -> Number:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        return self * (ONE / (other if isinstance(other, Algebraic) else _number(terms_of(other))))

    def __rtruediv__(self, other: Number | int) -> Number:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        return self._inverse * other

    def __pow__(self, exponent: int) -> Number:
        result: Number = ONE
        for bit in f"{abs(operator.index(exponent)):b}":
            result = result * result * (self if bit == "1" else 1)
        return result if exponent >= 0 else ONE / result

    def __neg__(self) -> Number:
        return self * -1

    def __abs__(self) -> Number:
        return -self if self < 0 else self

    def __eq__(self, other: object) -> bool:
        return self._compare(other, operator.eq)

    def __lt__(self, other: Number | int) -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: Number | int) -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: Number | int) -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: Number | int) -> bool:
        return self._compare(other, operator.ge)

    def __bool__(self) -> bool:
        return self != 0

    def __float__(self) -> float:
        return float(self.nearby())

    def __repr__(self) -> str:
        """A short sum of square roots as it is, and any other number by its leading digits."""
        roots = nested_roots.roots_in([self.terms])
        if len(self.terms) > 4 or any(r.below or r.tail[1:] != ({},) or r.low < 0 for r in roots):
            return nested_roots.tight_ball(self.terms, 64).str(15, radius=False) + "..."
        parts = []
        for monomial, factor in self.terms.items():
            names = sorted(f"sqrt({-root.tail[0][UNIT]})" for root, _ in monomial)
            text = "*".join([str(factor), *names])
            parts.append((names, text.replace("1*", "", 1) if abs(factor) == 1 else text))
        return " + ".join(text for _, text in sorted(parts)).replace("+ -", "- ")

    def nearby(self) -> Rational:
        """This number rounded to 80 leading bits."""
        value = nested_roots.tight_ball(self.terms, 100)
        with precision(80):
            return nested_roots.from_fmpq((+value.mid()).mid().fmpq())

    @cached_property
    def _ball(self) -> arb:
        return nested_roots.ball(self.terms)

    def _compare(self, other: object, holds: Callable[[int, int], bool]) -> bool:
        if not isinstance(other, _OPERANDS):
            return cast(bool, NotImplemented)
        other = cast(Number, other)
        theirs = other._ball if isinstance(other, Algebraic) else nested_roots.ball(terms_of(other))
        if not self._ball.overlaps(theirs):
            return holds(1 if self._ball > theirs else -1, 0)
        return holds(nested_roots.sign(nested_roots.add(self.terms, terms_of(other), -ONE)), 0)

    def relation(self, largest_field: int = limits.MAX_FIELD) -> list[Rational]:
        """A rational polynomial that is 0 here: the first linear relation between the powers."""
        degree = prod(root.degree for root in nested_roots.roots_in([self.terms]))
        if degree > largest_field:
            raise TooComplex(f"a divisor or root lies in a field of degree above {largest_field}")
        powers: list[Terms] = [{UNIT: ONE}]
        for _ in range(degree):
            powers.append(nested_roots.multiply(powers[-1], self.terms))
        monomials = {monomial for power in powers for monomial in power}
        rows = [[nested_roots.as_fmpq(power.get(m, ZERO)) for power in powers] for m in monomials]
        echelon, rank = fmpq_mat(rows).rref()
        return [*(-nested_roots.from_fmpq(echelon[row, rank]) for row in range(rank)), ONE]

    @cached_property
    def _inverse(self) -> Number:
        """The relation c + x p(x) = 0 gives -p(x) / c."""
        if self == 0:
            raise ZeroDivisionError("division by zero")
        relation = self.relation()
        while relation[0] == 0:
            del relation[0]
        return evaluate(relation[1:], self) / -relation[0]


_OPERANDS: tuple[type, ...] = (Algebraic, Rational, int, numbers.Rational)


def terms_of(number: Number | int) -> Terms:
    if isinstance(number, Algebraic):
        return number.terms
    if isinstance(number, (Rational, int)):
        return {UNIT: Rational(number)} if number != 0 else {}
    if isinstance(number, numbers.Rational):
        return terms_of(Rational(int(number.numerator), int(number.denominator)))
    raise TypeError(f"an algebraic number does not mix with {type(number).__name__}")


def bounds(number: Number, bits: int) -> tuple[Rational, Rational]:
    """Rationals on both sides of a number, which share about this many leading bits."""
    if isinstance(number, Rational):
        return number, number
    value = nested_roots.tight_ball(terms_of(number), bits)
    middle, radius = (nested_roots.from_fmpq(part.fmpq()) for part in (value.mid(), value.rad()))
    return middle - radius, middle + radius


def magnitude(number: Rational) -> int:
    """The binary logarithm of its size, to within 1. For zero it is -1."""
    return number.numerator.bit_length() - number.denominator.bit_length()


def rational_between(low: Number, high: Number) -> Rational:
    """A short rational in the middle half of (low, high)."""
    step = Rational(2) ** (magnitude(nearby(high - low)) - 4)
    middle = (low + high) / 2
    digits = max(0, magnitude(nearby(middle) / step))
    return floor(bounds(middle, digits + 8)[0] / step + ONE / 2) * step


def evaluate(polynomial: Sequence[Number], point: Number) -> Number:
    value: Number = ZERO
    for coefficient in reversed(polynomial):
        value = value * point + coefficient
    return value


def shifted(polynomial: Sequence[Number], centre: Number) -> list[Number]:
    """The coefficients of p(centre + x)."""
    result = list(polynomial)
    for done in range(len(result) - 1):
        for index in reversed(range(done, len(result) - 1)):
            result[index] += centre * result[index + 1]
    return result


def first_root(coefficients: Sequence[Number], low: Number, high: Number | None) -> Number:
    """The root in (low, high] of a polynomial that is negative at `low` and strictly increasing."""
    polynomial = list(coefficients)
    while polynomial[-1] == 0:
        polynomial.pop()
    if high is None:
        *lower, leading = (magnitude(nearby(c)) for c in polynomial)
        ratios = ((size - leading + 3) // k + 1 for k, size in enumerate(reversed(lower), 1))
        high = Rational(2) ** (max(ratios) + 1)  # past Fujiwara's bound on all the roots
    elif evaluate(polynomial, high) == 0:
        return high
    return _crossing(polynomial, low, high)


def square_root(number: Number) -> Number:
    """The root that is not negative. That of a rational sheds its small square factors."""
    if number == 0:
        return ZERO
    outside = ONE
    if isinstance(number, Rational):
        inside = number.numerator * number.denominator
        outside /= number.denominator
        for factor in range(2, 100):
            while inside % (factor * factor) == 0:
                inside, outside = inside // (factor * factor), outside * factor
        if isqrt(inside) ** 2 == inside:
            return outside * isqrt(inside)
        number = Rational(inside)
    with precision(16):
        guess = nested_roots.from_fmpq(
            arb(nested_roots.as_fmpq(nearby(number))).sqrt().mid().fmpq()
        )
    return outside * isolated_root([-number, ZERO, ONE], guess * 63 / 64, guess * 65 / 64)


def isolated_root(monic: Sequence[Number], low: Rational, high: Rational) -> Algebraic:
    """The root in (low, high). Raises ValueError unless there is shown to be exactly one."""
    if len(monic) - 1 > limits.MAX_DEGREE:
        raise TooComplex(f"a root has a degree above {limits.MAX_DEGREE}")
    if len(monic) < 3 or monic[-1] != 1:
        raise ValueError("the polynomial must have degree 2 or more, and leading coefficient 1")
    tail = tuple(terms_of(c) for c in monic[:-1])
    if not (
        low < high and _changes_sign(monic, low, high) and nested_roots.is_steep(tail, low, high)
    ):
        raise ValueError("the interval does not isolate a simple root of the polynomial")
    return Algebraic({frozenset([(nested_roots.shared_root(tail, low, high), 1)]): ONE})


def _crossing(polynomial: Sequence[Number], low: Number, high: Number) -> Number:
    """The only root in [low, high] of a polynomial that goes from negative to positive."""
    rationals = [c for c in polynomial if isinstance(c, Rational)]
    if (rational := len(rationals) == len(polynomial)) and len(polynomial) > 3:
        factor = next(f for f in _factors(rationals) if _changes_sign(f, low, high))
        polynomial = factor if evaluate(factor, low) < 0 else [-c for c in factor]
    degree = len(polynomial) - 1
    monic = [c / polynomial[-1] for c in polynomial[:-1]]
    centre = -monic[-1] / degree
    if degree == 1:
        return centre
    if degree == 2:
        distance = square_root(centre * centre - monic[0])
        offset = distance if polynomial[-1] > 0 else -distance
    else:
        offset = _bisect(shifted([*monic, ONE], centre), low - centre, high - centre)
    return centre + offset if rational else _rational_if_it_is(centre + offset)


def _factors(polynomial: Sequence[Rational]) -> list[list[Rational]]:
    """The distinct factors that are irreducible over the rationals."""
    _, found = fmpq_poly([nested_roots.as_fmpq(c) for c in polynomial]).factor()
    return [[nested_roots.from_fmpq(c) for c in factor.coeffs()] for factor, _ in found]


def _number(terms: Terms) -> Number:
    return terms.get(UNIT, ZERO) if len(terms) <= (UNIT in terms) else Algebraic(terms)


def _changes_sign(polynomial: Sequence[Number], low: Number, high: Number) -> bool:
    first, last = evaluate(polynomial, low), evaluate(polynomial, high)
    return first < 0 < last or last < 0 < first


def _bisect(monic: Sequence[Number], low: Number, high: Number) -> Number:
    if monic[0] == 0 and low < 0 < high:
        return ZERO
    tail = [terms_of(c) for c in monic[:-1]]
    rising = evaluate(monic, low) < 0
    for _ in range(_BISECTION_WORK // len(tail)):
        middle = rational_between(low, high)
        if (value := evaluate(monic, middle)) == 0:
            return middle
        if (value < 0) == rising:
            low = middle
        else:
            high = middle
        rational = isinstance(low, Rational) and isinstance(high, Rational)
        if rational and nested_roots.is_steep(tail, nearby(low), nearby(high)):
            return isolated_root(monic, nearby(low), nearby(high))
    raise TooComplex("a root is multiple, or too close to another")


def _rational_if_it_is(number: Number) -> Number:
    """A root of a polynomial with irrational coefficients may be a short rational in disguise."""
    close = nearby(number)
    guess = Fraction(int(close.numerator), int(close.denominator)).limit_denominator(1 << 32)
    return Rational(guess) if number == Rational(guess) else number
