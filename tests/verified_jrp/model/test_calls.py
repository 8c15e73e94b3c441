"""Delays and costs as Python objects: calling them, printing them, and handing them to sympy."""

from fractions import Fraction

import pytest
import sympy
from hypothesis.vendor.pretty import pretty

from invariants.algebraic.numbers import first_root, isolated_root, square_root
from invariants.numbers import ONE, ZERO, Rational
from verified_jrp import Cost, Delay, InputError, Interval, bounds, to_sympy

HAIR = Fraction(1, 10**40)
ROOT_TWO = square_root(Rational(2))


def test_a_call_is_exact_where_the_function_is():
    assert Delay.linear("1/2").scaled(3)(Fraction(1, 3)) == Rational(1, 2)
    assert [Delay.points([(3, 0)], 2)(wait) for wait in (0, 3, "4.5")] == [0, 0, 3]
    assert Delay.expression("t^2")(ROOT_TWO) == 2
    assert [Cost.levels([(10, 8), (60, 1)])(weight) for weight in (0, 1, 100)] == [0, 18, 160]


def test_a_call_encloses_the_real_function_and_not_its_stand_in():
    for value in (Delay.expression("sqrt(t)").scaled(10)(2), Cost.expression("10sqrt(x)")(2)):
        assert isinstance(value, Interval)
        assert value.low <= 10 * ROOT_TWO <= value.high < value.low + Rational(1, 10**20)


def test_a_negative_argument_is_refused():
    with pytest.raises(InputError, match="the wait: must not be negative"):
        Delay.linear(1)(-1)
    with pytest.raises(InputError, match="the weight: must not be negative"):
        Cost.levels([(1, 1)])("-1/2")


FUNCTIONS = [
    "Delay.linear('1/2')",
    "Delay.points([(3, 0), (4, '1/3')], 2).scaled(5)",
    "Delay.expression('t^1.5').scaled('1/7')",
    "Delay.expression('max(0, t - sqrt(2))^2')",
    "Cost.levels([(10, 8), (60, '1/2')])",
    "Cost.points([(0, 1), (2, 5), (3, 6)])",
    "Cost.expression('10sqrt(x)')",
    "Cost.expression('min(2x, 3 + x)')",
]


@pytest.mark.parametrize("code", FUNCTIONS)
def test_a_repr_is_the_code_that_made_it(code):
    made = eval(code)
    assert repr(made) == pretty(made) == code and eval(repr(made)) == made


@pytest.mark.parametrize("code", FUNCTIONS)
def test_the_sympy_form_is_the_same_function(code):
    made = eval(code)
    (symbol,) = (form := to_sympy(made)).free_symbols
    for point in (1, 3, 7):
        low, high = bounds(made(point))
        assert low - HAIR <= form.subs(symbol, point).evalf(50) <= high + HAIR


def test_the_sympy_form_is_what_sympy_would_build():
    t, x = sympy.symbols("t x")
    assert to_sympy(Delay.expression("max(0, t - 3)^2 / 2")) == sympy.Max(0, t - 3) ** 2 / 2
    assert to_sympy(Cost.levels([(10, 8), (60, 1)])) == sympy.Min(10 + 8 * x, 60 + x)
    assert Cost.expression("10sqrt(x)")._repr_latex_() == r"$\displaystyle f(x) = 10 \sqrt{x}$"
    assert Delay.linear("1/2")._repr_latex_() == r"$\displaystyle d(t) = \frac{t}{2}$"


def test_the_sympy_form_computes_no_huge_constant():
    assert str(to_sympy(Delay.expression("t if t >= 0 else 9**9**9**9"))).count("9") == 0
    form = to_sympy(Delay.expression("2(12t)^0.123456789123"))
    assert float(form.subs("t", 1.0).doit()) == pytest.approx(2 * 12**0.123456789123)
    for text in ("t (1 + 1e-30)^1e30", "t exp(1e30 log(1 + 1e-30))"):
        assert to_sympy(Delay.expression(text)).has(sympy.UnevaluatedExpr)
    assert len(to_sympy(Cost.levels([(k * k, 1000 - k) for k in range(1, 201)])).args) == 200


def test_algebraic_numbers_take_fractions_and_whole_powers():
    half = Fraction(1, 2)
    assert (ROOT_TWO + half) - half == half + (ROOT_TWO - half) == ROOT_TWO
    assert half / ROOT_TWO == ROOT_TWO * half * half == (ROOT_TWO / Fraction(4))
    assert half < ROOT_TWO and half != ROOT_TWO
    assert [ROOT_TWO**n for n in (0, 2, 5, -2)] == [1, 2, 4 * ROOT_TWO, half]
    assert (ROOT_TWO * Interval(ONE, 2 * ONE)).high == 2 * ROOT_TWO
    with pytest.raises(TypeError):
        ROOT_TWO + 0.5


def test_an_algebraic_number_is_exact_in_sympy():
    x = sympy.Symbol("x")
    assert sympy.sympify(1 - square_root(3 + ROOT_TWO)) == 1 - sympy.sqrt(3 + sympy.sqrt(2))
    assert sympy.sympify(first_root([-5 * ONE, ZERO, ZERO, ONE], ZERO, None)) == sympy.cbrt(5)
    middle = isolated_root([ONE, -3 * ONE, ZERO, ONE], ONE / 3, ONE * 2 / 5)
    assert sympy.sympify(middle) == sympy.CRootOf(x**3 - 3 * x + 1, 1)
    nested = first_root([-ROOT_TWO, ONE, ZERO, ONE], ZERO, None)
    assert sympy.sympify(nested) == sympy.CRootOf((x**3 + x) ** 2 - 2, 1)
