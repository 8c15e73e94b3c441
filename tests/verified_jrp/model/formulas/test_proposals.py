"""sympy's proposals widen what is understood, and a wrong one is never believed."""

import pytest

from verified_jrp import Delay, InputError
from verified_jrp.model.formulas import proposals
from verified_jrp.model.formulas.syntax import parse


@pytest.mark.parametrize(
    "condition, point",
    [
        ("sqrt(t) < 1234.5", "1234.5^2"),
        ("t^1.5 < 8", "4"),
        ("sqrt(t^2 - 2t + 2) < 2", "1 + sqrt(3)"),
        ("sqrt((t - 1)^2) < 2", "3"),
        ("sqrt(1 + sqrt(t)) < 2", "9"),
        ("log(1 + t) < log(3)", "2"),
        ("log10(1 + t) <= 2", "99"),
        ("not exp(t) > e^2", "2"),
        ("t/(1 + t) < 3/4", "3"),
        ("1/(1 + t) > 1/5 and exp(t) > -t", "4"),
    ],
)
def test_a_curved_condition_changes_at_its_exact_point(condition, point):
    delay = Delay.expression(f"t if {condition} else 2t - ({point})")
    assert delay.shape.pieces == Delay.expression(f"max(t, 2t - ({point}))").shape.pieces


def test_a_condition_that_holds_at_one_point_is_seen():
    with pytest.raises(InputError, match="jumps from 9 to 3 at t = 3"):
        Delay.expression("9 if log2(1 + t) == 2 else t")


@pytest.mark.parametrize(
    "condition, proposed",
    [
        ("sqrt(t) < 3", []),
        ("sqrt(t) < 3", ["t - 9 - 1e-90"]),
        ("sqrt(t) < 3", ["t - 9 + 1e-90", "1/(t - 9)", "9^9^9^9"]),
        ("(sqrt(t) - 3)^2 > 0", ["t - 8"]),
        ("(sqrt(t) - 3)(sqrt(t) - 4) < 0", ["t - 9"]),
    ],
)
def test_wrong_zeros_are_not_believed(condition, proposed, monkeypatch):
    monkeypatch.setattr(proposals, "zeros", lambda _: [parse(text, "t") for text in proposed])
    with pytest.raises(InputError, match="could not establish where a condition holds"):
        Delay.expression(f"t if {condition} else t")


@pytest.mark.parametrize(
    "text, limit", [("t/(1 + 2t)", "1/2"), ("100 - 100/log(e + t)", "100"), ("tanh(t)/3", "1/3")]
)
def test_a_bounded_delay_is_refused_with_its_limit(text, limit):
    with pytest.raises(InputError, match=f"never exceeds {limit}$"):
        Delay.expression(text)


def test_a_wrong_limit_is_not_believed(monkeypatch):
    monkeypatch.setattr(proposals, "limits", lambda _: [parse("0.4999", "t")])
    with pytest.raises(InputError, match=r"never exceeds 1$"):
        Delay.expression("t/(1 + 2t)")


@pytest.mark.parametrize("condition", ["log2(1 + t)^0.01 < 9", "t^0.123456789 + t < 3"])
def test_numbers_that_would_stall_sympy_are_hidden_from_it(condition):
    with pytest.raises(InputError, match="could not establish where a condition holds"):
        Delay.expression(f"t if {condition} else 2t")


@pytest.mark.parametrize("side", ["sqrt(t^4 + t)", "sqrt(t + " * 7 + "t" + ")" * 7, "atan(t)"])
def test_sympy_is_not_asked_past_the_limits(side, monkeypatch):
    asked = []
    monkeypatch.setattr("sympy.factor", asked.append)
    with pytest.raises(InputError, match="could not establish where a condition holds"):
        Delay.expression(f"t if {side} < 3/2 else 2t")
    assert asked == []
