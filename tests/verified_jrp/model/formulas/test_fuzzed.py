"""Any text gives a function or a clean refusal, and what is accepted has the claimed properties."""

import string
from contextlib import suppress
from itertools import pairwise

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invariants.numbers import Rational
from tests.formulas import precise
from verified_jrp import Cost, Delay, InputError
from verified_jrp.model.formulas.functions import read_function

WORDS = """t t t x 0 1 2 0.5 1e9 1e-9 9 + + - * / ** ^ ( ( ) ) ) , < >= == & | ~ if else not True
    pi e sqrt( exp( log( ln( abs( min( max( tan( sin( Piecewise(( Heaviside( floor( y . ' ["""
CHARACTERS = string.printable + "\x00\x1b\u00b2\u0663\u2212\u221a\u202e\U0001d42d"
GRID = [Rational(k, 4) for k in range(25)] + [Rational(10), Rational(40)]
NOISE = mpmath.mpf(10) ** -25


def read_or_refuse(text):
    for kind in (Delay, Cost):
        try:
            assert isinstance(kind.expression(text), kind)
        except InputError as error:
            assert str(error).isprintable()


@settings(max_examples=200)
@given(st.text(CHARACTERS) | st.lists(st.sampled_from(WORDS.split()), max_size=12).map(" ".join))
def test_any_text_is_read_or_refused(text):
    read_or_refuse(text)


def combined(parts):
    """(text in v, the same function in mpmath)."""
    unary = {
        "sqrt({})": mpmath.sqrt,
        "log1p({})": mpmath.log1p,
        "expm1(min({}, 9))": lambda a: mpmath.expm1(min(a, 9)),
        "abs({})": abs,
        "atan({})": mpmath.atan,
        "sin({})": mpmath.sin,
        "({})^2": lambda a: a * a,
        "({})^1.5": lambda a: a * mpmath.sqrt(a),
    }
    binary = {
        "({} + {})": lambda a, b: a + b,
        "({} - {})": lambda a, b: a - b,
        "({} * {})": lambda a, b: a * b,
        "({} / (1 + {}))": lambda a, b: a / (1 + b),
        "min({}, {})": min,
        "max({}, {})": max,
    }

    def apply(operation, *arguments):
        texts, functions = zip(*arguments, strict=True)
        function = (unary | binary)[operation]
        return operation.format(*texts), lambda v: mpmath.re(function(*(f(v) for f in functions)))

    return st.builds(apply, st.sampled_from(list(unary)), parts) | st.builds(
        apply, st.sampled_from(list(binary)), parts, parts
    )


LEAVES = [("v", lambda v: v)] * 3 + [
    ("2", lambda v: mpmath.mpf(2)),
    ("(v/3)", lambda v: v / 3),
    ("max(0, v - 2)", lambda v: max(0 * v, v - 2)),
]
FORMULAS = st.recursive(st.sampled_from(LEAVES), combined, max_leaves=5)


def accepted_as_delay(text, truth):
    with suppress(InputError):
        function = read_function(text.replace("v", "t"), "t")
        values = [truth(precise(point)) for point in GRID]
        assert abs(values[0]) < NOISE and all(a <= b + NOISE for a, b in pairwise(values))
        for point, value in zip(GRID, values, strict=True):
            low, high = map(precise, function.at(point))
            assert low - NOISE <= value <= high + NOISE
        return True
    return False


def accepted_as_cost(text, truth):
    with suppress(InputError):
        Cost.expression(text.replace("v", "x"))
        points = [(precise(x), truth(precise(x))) for x in GRID]
        slopes = [(d - b) / (c - a) for (a, b), (c, d) in pairwise(points)]
        assert points[0][1] > -NOISE and slopes[-1] > -NOISE
        assert all(b <= a + NOISE for a, b in pairwise(slopes))
        return True
    return False


@pytest.mark.parametrize("examples", [100, pytest.param(600, marks=pytest.mark.slow)])
def test_what_is_accepted_is_valid(examples):
    outcomes = set()

    @settings(max_examples=examples)
    @given(FORMULAS)
    def check(formula):
        with mpmath.workdps(120):
            outcomes.add((accepted_as_delay(*formula), accepted_as_cost(*formula)))

    check()
    assert len(outcomes) == 4
