import pytest

from invariants.numbers import Rational
from invariants.optimum.certificate import lower_bound
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError
from verified_jrp.model.instance import Instance, Request
from verified_jrp.runs.optimum import optimum


def two_requests(cost, delay):
    return Instance(cost, [Request("a", 0, delay), Request("b", 1, delay)])


def test_an_algebraic_optimum_is_exact():
    result = optimum(two_requests(Cost.levels([(3, 0)]), Delay.expression("sqrt(2)*t")))
    assert result.arithmetic == "algebraic"
    assert result.lower == result.upper == lower_bound(result.problem, result.evidence)
    assert (result.lower - 3) * (result.lower - 3) == 2


@pytest.mark.parametrize("delay", ["sqrt(2)*t", "t**2/4", "max(0, t - 1)**3"])
def test_the_solver_is_exact_with_curved_and_algebraic_delays(delay):
    shape = Delay.expression(delay)
    requests = [Request(f"i{k * k % 7}", Rational(k, 5), shape) for k in range(60)]
    result = optimum(Instance(Cost.levels([(5, 1)]), requests), seconds=600)
    assert result.certified
    assert result.lower == result.upper


def test_with_stand_ins_the_bounds_enclose_the_real_optimum():
    """One order at time 1 costs 10 sqrt(2) + e - 1 = 15.860417452..."""
    instance = two_requests(Cost.expression("10*sqrt(x)"), Delay.expression("exp(t) - 1"))
    result = optimum(instance)
    assert result.arithmetic == "enclosure"
    assert 15.85 < result.lower < 15.860417453 and 15.860417452 < result.upper < 15.87
    with pytest.raises(InputError, match="--exact refuses"):
        optimum(instance, exact=True)


@pytest.mark.parametrize("seconds", [-1, float("nan"), float("inf"), "5"])
def test_bad_seconds_are_refused(seconds):
    with pytest.raises(InputError, match="seconds"):
        optimum(Instance.tcp(1, [0]), seconds=seconds)
