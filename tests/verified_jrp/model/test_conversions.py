"""Results as Python's and sympy's numbers, and objects that print as code."""

import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis.vendor.pretty import pretty

import verified_jrp
from invariants import Rational
from invariants.algebraic.numbers import square_root
from verified_jrp import (
    Cost,
    Delay,
    InputError,
    Instance,
    Interval,
    Request,
    bounds,
    run,
    to_float,
    to_fraction,
    to_sympy,
)

THIRD, ROOT = Rational(1, 3), square_root(Rational(2))
WIDE = Interval(THIRD, Rational(1))


def test_a_rational():
    fraction = to_fraction(THIRD)
    assert fraction == THIRD and (type(fraction), type(fraction.numerator)) == (Fraction, int)
    assert bounds(THIRD) == (fraction, fraction) and to_float(THIRD) == 1 / 3
    assert to_sympy(THIRD) == sympy.Rational(1, 3) and to_sympy(2) == 2


def test_an_algebraic_number():
    low, high = bounds(ROOT)
    assert low * low < 2 < high * high and to_float(ROOT) == math.sqrt(2)
    assert to_sympy(ROOT + 1) == sympy.sqrt(2) + 1
    assert to_fraction(ROOT * square_root(Rational(3)) - square_root(Rational(6)) + THIRD) == THIRD


def test_the_nearest_float_is_decided_exactly():
    halfway, tiny = 1 + Rational(1, 2**53), ROOT / 10**60
    assert (to_float(halfway + tiny), to_float(halfway - tiny)) == (math.nextafter(1, 2), 1.0)
    assert to_float(Rational(10) ** 400) == math.inf


def test_an_interval():
    assert bounds(WIDE) == (Fraction(1, 3), 1) and to_float(WIDE) == 2 / 3
    assert to_sympy(WIDE) == sympy.sympify(WIDE) == sympy.Interval(sympy.Rational(1, 3), 1)
    assert to_fraction(Interval(THIRD, THIRD)) == THIRD


def test_what_is_not_known_is_a_value_error():
    for convert in (to_fraction, to_float, bounds, to_sympy):
        with pytest.raises(ValueError, match="None"):
            convert(None)
    for number in (ROOT, WIDE):
        with pytest.raises(ValueError, match="bounds"):
            to_fraction(number)


@pytest.mark.parametrize(
    "imports",
    ["sympy, verified_jrp", "verified_jrp, importlib.util; importlib.util.find_spec('sympy')"],
)
def test_sympify_is_exact_whichever_is_imported_first(imports):
    code = f"""import {imports}
total = verified_jrp.run(verified_jrp.Instance.tcp("1/3", [0]), check=False).total
from sympy import Rational, Symbol, sympify
assert sympify(total) == Rational(2, 3) == (Symbol("x") * total).args[0], sympify(total)"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_numbers_of_numpy_and_pandas():
    with pytest.raises(InputError, match="duration"):
        Request("a", np.timedelta64(3, "ns"), Delay.linear(1))
    weights = pd.Series({"a": 2.5, "b": 1})
    instance = Instance(
        Cost.levels([(2, 1)]), [Request("a", np.int64(3), Delay.linear(1))], weights
    )
    assert instance.weights == {"a": Fraction(5, 2), "b": 1}
    assert run(instance, seconds=np.int64(1)).lower == Fraction(9, 2)
    with pytest.raises(InputError, match="twice"):
        Instance(instance.cost, [], pd.Series([1, 2], index=["a", "a"]))


@pytest.mark.parametrize(
    "instance",
    [
        Instance(Cost.levels([("1/3", 1)]), [Request("it's", "7/2", deadline=10**30)], {"b": 0.5}),
        Instance(
            Cost.points([(0, 1), (2, 5), (4, 6)]),
            [
                Request("a", -1, Delay.linear("1/3"), id="first"),
                Request("a", 0, Delay.points([(0, 0), (1, 0), (2, 5)], 2)),
                Request("b", 0, Delay.expression("t**2").scaled(3)),
            ],
        ),
    ],
)
def test_a_repr_is_code_that_makes_the_same_instance(instance):
    names = {name: getattr(verified_jrp, name) for name in ("Cost", "Delay", "Instance", "Request")}
    assert pretty(instance) == repr(instance)
    assert pretty(instance.requests[0]) == repr(instance.requests[0])
    again = eval(repr(instance), names)
    assert repr(again) == repr(instance) and run(again).total == run(instance).total
