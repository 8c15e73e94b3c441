"""What release 1.0 accepted is still accepted with the same exact results, and is valid."""

import json
import re
from itertools import pairwise
from pathlib import Path

import mpmath
import pytest

from invariants.numbers import Rational
from tests.formulas import precise
from tests.random_formulas import answer
from verified_jrp import Cost, Delay, bounds

RELEASED = json.loads((Path(__file__).parents[3] / "stored" / "formulas-1.0.json").read_text())
GRID = [Rational(k, 7) for k in (0, 1, 2, 4, 6, 7, 9, 12, 14, 18, 21, 25)]
NAMES = vars(mpmath) | {
    "log2": lambda a: mpmath.log(a, 2),
    "Heaviside": lambda a: (mpmath.sign(a) + 1) / 2,
    "Piecewise": lambda *cases: next(value for value, holds in cases if holds),
}


def sampled(variable, text):
    """The values on the grid by mpmath and Python's own parser, without the product."""
    code = re.sub(r"\b\d+(\.\d+)?(e-\d+)?", r"mpf('\g<0>')", text).replace("^", "**")
    return [mpmath.re(eval(code, NAMES | {variable: precise(point)})) for point in GRID]


def require_valid(variable, text):
    function = (Delay if variable == "t" else Cost).expression(text)
    with mpmath.workdps(400):
        values = sampled(variable, text)
        noise = mpmath.mpf(10) ** -30 * (1 + abs(values[-1]))
        assert abs(values[0]) < noise if variable == "t" else values[0] > -noise
        pairs = pairwise(zip(map(precise, GRID), values, strict=True))
        slopes = [(d - b) / (c - a) for (a, b), (c, d) in pairs]
        assert min(slopes) > -noise
        assert variable == "t" or all(b < a + noise for a, b in pairwise(slopes))
        for point, value in zip(GRID[1:7], values[1:7], strict=True):
            low, high = map(precise, bounds(function(point)))
            assert low - noise < value < high + noise


@pytest.mark.parametrize(
    "rows", [RELEASED[:15], pytest.param(RELEASED[15:], marks=pytest.mark.slow)], ids=len
)
def test_released_formulas(rows):
    for variable, text, released in rows:
        assert answer(variable, text) == released, text
        require_valid(variable, text)
