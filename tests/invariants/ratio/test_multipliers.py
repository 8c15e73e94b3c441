"""The exact check of a linear program's answer, on a system small enough to solve by eye."""

import pytest

from invariants import Rational
from invariants.ratio.multipliers import Inequality, System, require_proof, require_worst_case
from invariants.schedule import Rejected

# ALG <= 2 x + S and 3 x <= D + 3 S, so ALG <= 2/3 D + 3 S <= 3 OPT.
SYSTEM = System(
    (Inequality((), {"ALG": 1}, {"x": 2, "S": 1}), Inequality((), {"x": 3}, {"D": 1, "S": 3})),
    offline=("D", "S"),
)


def test_only_the_true_ratio_is_accepted_from_both_sides():
    multipliers, values = [Rational(1), Rational(2, 3)], {"ALG": 3, "x": 1, "S": 1}
    require_proof(SYSTEM, multipliers, Rational(3))
    require_worst_case(SYSTEM, values, Rational(3))
    with pytest.raises(Rejected, match="short at S"):
        require_proof(SYSTEM, multipliers, 3 - Rational(1, 10**30))
    with pytest.raises(Rejected, match="do not reach"):
        require_worst_case(SYSTEM, values, 3 + Rational(1, 10**30))


@pytest.mark.parametrize(
    ("multipliers", "reason"),
    [
        (["1"], "there must be one multiplier for each inequality"),
        (["1", "2/3", "0"], "there must be one multiplier for each inequality"),
        (["1", "-2/3"], "a multiplier is negative"),
        (["0", "0"], "the weighted sum falls short at ALG"),
        (["1", "3/5"], "the weighted sum falls short at x"),
        (["1", "1"], "the weighted sum falls short at S"),
        (["1", "4"], "the weighted sum falls short at D, S"),
    ],
)
def test_wrong_multipliers_are_rejected(multipliers, reason):
    with pytest.raises(Rejected, match=f"^{reason}$"):
        require_proof(SYSTEM, [Rational(text) for text in multipliers], Rational(3))


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"ALG": 3, "x": 1, "S": 2, "D": -1}, "a quantity is negative"),
        ({"ALG": 4, "x": 1, "S": 1}, "the values break inequality 1"),
        ({"ALG": 5, "x": 2, "S": 1}, "the values break inequality 2"),
        ({}, "the values do not reach the ratio"),
        ({"S": 1}, "the values do not reach the ratio"),
        ({"ALG": 5, "x": 2, "S": 2, "D": 0}, "the values do not reach the ratio"),
    ],
)
def test_a_wrong_worst_case_is_rejected(values, reason):
    with pytest.raises(Rejected, match=f"^{reason}$"):
        require_worst_case(SYSTEM, values, Rational(3))
