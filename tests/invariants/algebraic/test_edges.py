"""The conditions that make algebraic numbers exact, and their limits, each at its edge."""

from contextlib import nullcontext
from fractions import Fraction
from functools import partialmethod
from itertools import product
from math import isqrt
from types import SimpleNamespace

import pytest
from flint import arb, fmpq

from invariants.algebraic import limits, nested_roots, numbers, precision
from invariants.algebraic.limits import TooComplex
from invariants.algebraic.nested_roots import Root, is_steep, shared_root, sign
from invariants.algebraic.numbers import (
    bounds,
    first_root,
    isolated_root,
    magnitude,
    rational_between,
    square_root,
    terms_of,
)
from invariants.numbers import ONE, ZERO, Rational


def sqrt(number):
    return square_root(ZERO + number)


ROOT_2 = sqrt(2).terms


def rationals(*values):
    return [Rational(value) for value in values]


def tail(*coefficients):
    return tuple(terms_of(ZERO + c) for c in coefficients)


def hidden_zero():
    return sqrt(2) * sqrt(3) - sqrt(6)


@pytest.mark.parametrize(("value", "expected"), [(-2, -1), ("-1/2", -1), (0, 0), ("1/2", 1)])
def test_the_sign_of_a_rational(value, expected):
    assert sign(terms_of(Rational(value))) == expected


def test_the_sign_of_an_irrational_however_small():
    tiny = Rational(1, 2**600)
    numbers = [hidden_zero() + shift for shift in (-tiny, ZERO, tiny)] + [sqrt(2) - 1]
    assert [sign(number.terms) for number in numbers] == [-1, 0, 1, 1]
    assert [bool(number) for number in numbers] == [True, False, True, True]
    assert numbers[1].nearby() == 0 and bounds(numbers[1], 9) == (0, 0)


def test_liouvilles_bound():
    """x^2 = 5/3 has L = 3 and U = 3. Then y^3 = 7/2 x has L = 6 and U = 1 + 4 * 3."""
    x = isolated_root(rationals("-5/3", 0, 1), *rationals("5/4", "4/3"))
    y = isolated_root([x * Rational(-7, 2), ZERO, ZERO, ONE], *rationals("8/5", "17/10"))
    number = x * y * y / 5 - 3
    scale, size = 5 * 3 * 6**2, 1 + 3 * 13**2 + 3
    assert nested_roots._least_size(number.terms) == arb((1, -6 * (scale * size).bit_length()))


@pytest.mark.parametrize(("high", "steep"), [("49/30", True), ("51/30", False)])
def test_a_slope_may_vary_by_a_quarter(high, steep):
    assert is_steep(tail(-2, 0), ONE, Rational(high)) == steep
    assert not is_steep(tail(0, -3), *rationals(2, "5/2"))


def test_a_root_is_shared_just_between_intervals_that_meet():
    polynomial = tail(-49, 0)
    middle = shared_root(polynomial, *rationals(7, 7))
    assert shared_root(polynomial, *rationals(7, 8)) is middle
    assert shared_root(polynomial, *rationals(6, 7)) is middle
    below = shared_root(polynomial, *rationals(-8, -6))
    assert shared_root(polynomial, *rationals(-8, -7)) is below is not middle
    assert len({below, middle, shared_root(polynomial, *rationals(9, 10))}) == 3


@pytest.mark.parametrize(
    ("limit", "enough", "work", "message"),
    [
        ("MAX_DEFINITION", 5, lambda: Root(tail(-11, 0), *rationals(3, 4)), "polynomial has more"),
        ("MAX_TERMS", 3, lambda: sqrt(2) + sqrt(3) + 1, "a sum has more than 2 terms"),
        ("MAX_TERMS", 4, lambda: (sqrt(2) + 1) * (sqrt(3) + 1), "a product has more than 3 terms"),
        ("MAX_DEGREE", 2, lambda: sqrt(2), "a root has a degree above 1"),
        ("MAX_PRECISION", 1024, lambda: hidden_zero() == 0, "do not tell whether two numbers"),
        ("MAX_PRECISION", 256, lambda: bounds(sqrt(2), 200), "do not suffice to evaluate"),
        ("MAX_PRECISION", 6, lambda: nested_roots._least_size(ROOT_2), "to confirm a tie"),
    ],
)
def test_each_limit_is_reached_exactly(limit, enough, work, message, monkeypatch):
    monkeypatch.setattr(limits, limit, enough)
    work()
    monkeypatch.setattr(limits, limit, enough - 1)
    with pytest.raises(TooComplex, match=message):
        work()


def test_a_relation_is_found_in_a_field_up_to_the_given_degree():
    number = sqrt(2) + sqrt(3)
    assert number.relation(4) == [1, 0, -10, 0, 1]
    with pytest.raises(TooComplex, match="degree above 3"):
        number.relation(3)


@pytest.mark.parametrize("name", ["add", "sub", "rsub", "mul", "truediv", "rtruediv", "lt", "eq"])
def test_another_kind_of_number_is_left_to_answer(name):
    assert getattr(sqrt(2), f"__{name}__")(0.5) is NotImplemented


def test_a_fraction_mixes_in_and_a_float_does_not():
    assert sqrt(2) / Fraction(2, 3) == sqrt(Rational(9, 2)) and sqrt(2) > Fraction(7, 5)
    with pytest.raises(TypeError, match=r"does not mix with float$"):
        terms_of(0.5)


def test_powers_and_sizes():
    assert [sqrt(2) ** n for n in (-2, 0, 1, 5, 6)] == [ONE / 2, 1, sqrt(2), 4 * sqrt(2), 8]
    assert abs(1 - sqrt(2)) == abs(sqrt(2) - 1) == sqrt(2) - 1
    assert [magnitude(x) for x in rationals(0, 1, 8, "1/8")] == [-1, 0, 3, -3]
    assert bounds(ONE / 3, 5) == (ONE / 3, ONE / 3)
    assert sqrt(2).nearby() == Rational(isqrt(2 * 4**79), 2**79)
    with pytest.raises(ZeroDivisionError, match=r"^division by zero$"):
        1 / hidden_zero()


def test_a_square_root_sheds_its_small_square_factors():
    texts = [str(sqrt(n)) for n in (0, 2 * 4 * 4, 2 * 97**2, Rational(2, 3), 2 * 101**2)]
    assert texts == ["0", "4*sqrt(2)", "97*sqrt(2)", "1/3*sqrt(6)", "sqrt(20402)"]


def test_only_a_short_sum_of_plain_square_roots_is_written_out():
    four = 1 - sqrt(2) + 11 * sqrt(3) + sqrt(5)
    assert str(four) == "1 - sqrt(2) + 11*sqrt(3) + sqrt(5)"
    assert str(sqrt(2) - 1) == "-1 + sqrt(2)"
    negative = isolated_root(rationals(-2, 0, 1), *rationals("-3/2", "-4/3"))
    golden = isolated_root(rationals(-1, -1, 1), *rationals("3/2", "5/3"))
    small = isolated_root(rationals("-1/2", 0, 1), *rationals("2/3", "3/4"))
    assert [str(x)[:8] for x in (four + sqrt(7), sqrt(sqrt(2)), negative, golden, small)] == [
        "23.52016",
        "1.189207",
        "-1.41421",
        "1.618033",
        "sqrt(1/2",
    ]


@pytest.mark.parametrize("polynomial", [(-3, 1), (-4, 0, 2), (2, 0, -1)])
def test_a_defining_polynomial_is_monic_and_not_linear(polynomial):
    with pytest.raises(ValueError, match=r"^the polynomial must have degree 2 or more, .* 1$"):
        isolated_root(rationals(*polynomial), *rationals("4/3", "3/2"))


@pytest.mark.parametrize(
    ("low", "high"),
    [("11/5", "9/5"), (2, "9/4"), ("7/4", 2), (-2, "-7/4"), ("-9/4", -2), (3, "7/2")],
)
def test_the_sign_must_change_strictly_inside_the_interval(low, high):
    with pytest.raises(ValueError, match=r"^the interval does not isolate .* polynomial$"):
        isolated_root(rationals(-4, 0, 1), *rationals(low, high))


@pytest.mark.parametrize("scale", rationals("1/1000", 1, 1000))
def test_small_values_change_sign_too(scale):
    for low, high, expected in [("4/3", "3/2", sqrt(2)), ("-3/2", "-4/3", -sqrt(2))]:
        ends = (scale * end for end in rationals(low, high))
        assert isolated_root([-2 * scale * scale, ZERO, ONE], *ends) == scale * expected


@pytest.mark.parametrize(
    ("polynomial", "low", "high"),
    [
        ((-(10**9), 1), 0, None),
        ((-1, "1/1000"), 0, None),
        ((-1, -1000, 1), 999, None),
        ((-15, -15, -15, 1), 15, None),
        (("-1/1000", 0, 0, 1000), 0, None),
        (("-1/8", "1/2", "-1/4"), 0, 1),
        ((6, -2, -3, 1), "5/2", 4),
        ((-6, 2, 3, -1), 1, 2),
        ((-2, 6, 0, -1), 0, 1),
        ((-5, 3, 3, 1), 0, 2),
    ],
)
def test_the_first_root_is_a_root_in_its_range(polynomial, low, high):
    root = first_root(rationals(*polynomial), Rational(low), high and Rational(high))
    assert numbers.evaluate(rationals(*polynomial), root) == 0
    assert Rational(low) < root <= (high or root)


def test_roots_of_polynomials_with_irrational_coefficients():
    two = sqrt(2)
    assert first_root([ZERO, -two, ZERO, ONE], ONE, None) == sqrt(two)
    assert first_root([ZERO, two, ZERO, ONE], -ONE, ONE) == 0
    assert first_root([ZERO, -two, ZERO, ONE], -2 * ONE, -ONE) == -sqrt(two)
    assert first_root([-two, 6 * ONE, ZERO, -ONE], ZERO, ONE) < ONE / 4
    third = first_root([-two / 3 - ONE / 27, two, ZERO, ONE], ZERO, ONE)
    assert isinstance(third, Rational) and third == ONE / 3


def test_a_multiple_root_is_refused(monkeypatch):
    monkeypatch.setattr(numbers, "_BISECTION_WORK", 40)
    two = sqrt(2)
    with pytest.raises(TooComplex, match=r"^a root is multiple, or too close to another$"):
        first_root([ZERO, -2 * two, 6 * ONE, -3 * two, ONE], ONE, 2 * ONE)


@pytest.mark.parametrize("width", rationals("1/1000", "3/7", 1, 5000))
def test_a_rational_between_two_numbers_is_short_and_in_the_middle_half(width):
    for low in (sqrt(2), -1000 * sqrt(3), ONE / 3):
        found = rational_between(low, low + width)
        assert low + width / 4 < found < low + 3 * width / 4
        assert found.denominator * width < 64 or found.denominator == 1


def test_a_tiny_number_is_not_taken_for_zero():
    for tiny in rationals(Fraction(1, 2**200), Fraction(-1, 2**200)):
        assert abs((hidden_zero() + tiny).nearby() / tiny - 1) < Rational(1, 2**78)


def test_a_power_of_a_root_is_evaluated_as_a_power():
    assert float(first_root(rationals(-2, 0, 0, 1), ZERO, None) ** 2) == pytest.approx(2 ** (2 / 3))


def test_reducing_a_product_counts_towards_its_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TERMS", 4)
    number = sqrt(2) + 1
    with pytest.raises(TooComplex, match="a product"):
        number * number


def test_inverses_and_small_factors():
    assert 1 / (-sqrt(2) - sqrt(3)) == sqrt(2) - sqrt(3)
    assert str(sqrt(2) / 11) == "1/11*sqrt(2)"


def test_a_root_at_the_end_of_its_range_or_just_inside():
    assert first_root(rationals(-8, 0, 0, 1), ZERO, 2 * ONE) == 2
    assert first_root(rationals(-1, 1), ZERO, 2 * ONE) == 1


def test_a_range_without_an_end_is_closed_past_the_root(monkeypatch):
    monkeypatch.setattr(numbers, "_crossing", lambda polynomial, low, high: high)
    for degree, size, leading in product((1, 2, 9), (3, 127, 2**40 - 1), rationals(1, "1/4096")):
        polynomial = [Rational(-size), *[ZERO] * (degree - 1), leading]
        assert numbers.evaluate(polynomial, first_root(polynomial, ZERO, None)) > 0


def test_a_rational_polynomial_is_factored_and_a_quadratic_is_solved():
    """(x^2 - 2)(x - 3) rises through -sqrt(2), where its first factor falls."""
    assert str(first_root(rationals(6, -2, -3, 1), Rational(-3, 2), ZERO)) == "-sqrt(2)"
    with pytest.raises(ValueError):
        sqrt(-2)


def test_bisection_takes_0_for_the_root_only_if_it_is():
    two = sqrt(2)
    assert first_root(rationals(-2, 0, 0, 1), -ONE, 2 * ONE) ** 3 == 2
    assert first_root(rationals(2, 0, 0, 1), -2 * ONE, ONE) ** 3 == -2
    assert first_root([ZERO, -two, ZERO, ONE], ONE / 2, 2 * ONE) > 1
    assert ONE / 5 < first_root([-two, 6 * ONE, ZERO, -ONE], ONE / 10, ONE) < ONE / 4


def test_a_root_next_to_an_irrational_end_of_its_range():
    root = first_root(rationals(-2, 0, 0, 1), ZERO, None)
    end = root + Rational(1, 2**90)
    assert 1 < first_root(rationals(-2, 0, 0, 1), ONE, end) < end
    assert -end < first_root(rationals(2, 0, 0, 1), -end, -ONE) < -1


@pytest.mark.parametrize(
    ("below", "above", "inexact", "sound"),
    [(1, 1, "", True), (0, 1, "", False), (1, 0, "", False), (2, 2, "", False)]
    + [(1, 1, end, False) for end in ("lower", "upper")],
)
def test_flints_bounds_must_be_exact_strict_and_close(below, above, inexact, sound, monkeypatch):
    """A ball stands in for FLINT's. Its ends are so many steps of 2^-192 from the true value."""

    class Ball:
        def __init__(self, value):
            self.value = fmpq(value)

        def __truediv__(self, divisor):
            return Ball(self.value / divisor)

        def end(self, name, steps):
            value = self.value + fmpq(steps, 2**192)
            return SimpleNamespace(is_exact=lambda: name != inexact, fmpq=lambda: value)

        lower, upper = partialmethod(end, "lower", -below), partialmethod(end, "upper", above)
        log = exp = lambda self: self

    precision.require_sound_balls()
    monkeypatch.setattr(precision, "arb", Ball)
    with nullcontext() if sound else pytest.raises(RuntimeError):
        precision.require_sound_balls()


def test_a_rational_is_found_where_the_first_precision_just_runs_out():
    for bits in range(116, 134):
        high = sqrt(2) + Rational(1, 2**bits)
        assert sqrt(2) < rational_between(sqrt(2), high) < high
