"""Runs in each of the three arithmetics, and what their figures mean for the real functions."""

import random
from itertools import product

import mpmath
import pytest

from invariants.algebraic.numbers import square_root
from invariants.numbers import ONE, Rational
from invariants.schedule import Order, bill
from tests.formulas import CURVED_COSTS, CURVED_DELAYS, POLYNOMIAL_DELAYS, precise
from verified_jrp import (
    Algorithm,
    Cost,
    Delay,
    InputError,
    Instance,
    Interval,
    LimitError,
    Request,
    run,
)
from verified_jrp.model.instance import as_problem
from verified_jrp.runs.arithmetic import in_best_arithmetic, ratio

LEVELS = Cost.levels([(2, 2), (4, 1), (9, "1/3")])


def alone(text, sigma):
    return Instance(Cost.levels([(sigma, 0)]), [Request("item", 0, Delay.expression(text))])


def seeded(seed, texts, count, cost=LEVELS):
    chance = random.Random(seed)
    requests = [
        Request(
            chance.choice("abc"),
            Rational(chance.randrange(2 * count), 4),
            Delay.expression(chance.choice(texts)).scaled(chance.choice([1, 2, "1/3"])),
        )
        for _ in range(count)
    ]
    return Instance(cost, requests, {"a": 3})


def passes(verdicts):
    return {verdict.status for verdict in verdicts} == {"held", "vacuous"}


@pytest.mark.parametrize(
    "text, sigma, time, arithmetic",
    [
        ("t**2", 2, square_root(Rational(2)), "algebraic"),
        ("t*max(t, 15)", 10, Rational(2, 3), "algebraic"),
        ("Piecewise((3t, t < 1), (3, t <= 2), (t + 1, True))", 3, ONE, "rational"),
        ("min(3t^2, 3) + max(0, t - 2)^2", 3, ONE, "algebraic"),
    ],
)
def test_one_request_is_served_at_the_exact_time(text, sigma, time, arithmetic):
    result = run(alone(text, sigma), exact=True)
    (service,) = result.record.services
    assert service.time == time and type(service.time) is type(time)
    assert (result.arithmetic, result.total, result.ratio) == (arithmetic, 2 * sigma, 2)
    assert passes(result.checks)


def test_a_quintic_is_solved_exactly():
    time = run(alone("t^5 + t", 1), exact=True).record.services[0].time
    assert time * time * time * time * time + time == 1
    assert float(time) == pytest.approx(0.7548776662466927)


@pytest.mark.parametrize("tolerance", [None, "1e-2", "1e-5"])
@pytest.mark.parametrize(
    "text, sigma, time", [("exp(t) - 1", 1, mpmath.ln2), ("t**1.11", 2, 2 ** (1 / 1.11))]
)
def test_one_request_is_served_within_the_tolerance(text, sigma, time, tolerance):
    result = run(alone(text, sigma), tolerance=tolerance)
    assert abs(float(result.record.services[0].time) / time - 1) <= float(tolerance or 1e-4)
    assert result.arithmetic == "enclosure" and passes(result.checks)
    assert result.lower <= sigma <= result.upper


def test_the_algorithm_takes_a_curved_delay_directly():
    algorithm = Algorithm(Cost.levels([(1, 0)]), {"item": 1})
    algorithm.arrive(Request("item", 0, Delay.expression("exp(t)-1")))
    (service,) = algorithm.finish()
    assert float(service.time) == pytest.approx(float(mpmath.ln2), rel=1e-4)


@pytest.mark.parametrize("late, served", [("0", ("q2", "q3")), ("1e-60", ("q2",))])
def test_counters_that_fill_at_one_time_in_two_forms_are_a_tie(late, served):
    """The budget of 2 runs out as two counters of 1 fill. One that is a hair late misses it."""
    delays = {
        "trigger": "min(2t, 2) + max(0, t - 9)",
        "sum": "max(0, t - sqrt(2) - sqrt(3) + 1)",
        "nested": f"max(0, t - sqrt(5 + 2*sqrt(6)) + 1 - {late})",
        "spender": "max(0, t - sqrt(2) - sqrt(3)) * 1e100",
    }
    requests = [Request(item, 0, Delay.expression(text)) for item, text in delays.items()]
    result = run(Instance(Cost.levels([(2, 1)]), requests, {"spender": 2}), exact=True)
    first = result.record.services[0]
    when = square_root(Rational(2)) + square_root(Rational(3))
    assert first.served == served and first.investments.filled["sum"] == when
    assert (first.invested_until == when) == (late == "0")
    assert passes(result.checks)


@pytest.mark.parametrize("seed", range(6))
def test_polynomial_instances_run_exactly_and_enclosures_hold_their_own_cost(seed):
    instance = seeded(seed, list(POLYNOMIAL_DELAYS), 7)
    exact = run(instance, exact=True)
    assert exact.arithmetic == "algebraic" and passes(exact.checks)
    curved = Instance(Cost.expression("2 + 2sqrt(x)^2"), instance.requests, {"a": 3})
    plain = Instance(Cost.levels([(2, 2)]), instance.requests, {"a": 3})
    enclosed, optimum = run(curved, tolerance="1e-2"), run(plain).upper
    assert enclosed.arithmetic == "enclosure" and passes(enclosed.checks)
    low, high = enclosed.total
    cost = bill(as_problem(plain), enclosed.record.services).total
    assert low <= cost <= high < low * (1 + Rational(1, 10**20))
    assert enclosed.lower <= optimum <= enclosed.upper < enclosed.lower * Rational(103, 100)
    assert enclosed.ratio.low <= float(cost) / float(optimum) * (1 + 1e-15)
    assert enclosed.ratio.high >= float(cost) / float(optimum) * (1 - 1e-15)


def real_total(instance, orders):
    by_id = {request.id: request for request in instance.requests}
    result = 0
    for order in orders:
        served = [by_id[name] for name in order.served]
        weight = sum(instance.weights[item] for item in {request.item for request in served})
        result += CURVED_COSTS[instance.cost.source](precise(weight)) if served else 0
        for request in served:
            delay = CURVED_DELAYS[request.delay.shape.source]
            result += precise(request.delay.times) * delay(precise(order.time - request.arrival))
    return result


def every_schedule(instance):
    times = sorted({request.arrival for request in instance.requests})
    choices = [[time for time in times if time >= r.arrival] for r in instance.requests]
    for chosen in product(*choices):
        pairs = list(zip(instance.requests, chosen, strict=True))
        yield [Order(time, tuple(r.id for r, at in pairs if at == time)) for time in times]


@pytest.mark.parametrize("seed", range(len(CURVED_COSTS)))
def test_intervals_hold_the_real_cost_optimum_and_ratio(seed):
    instance = seeded(seed, list(CURVED_DELAYS), 4, Cost.expression(list(CURVED_COSTS)[seed]))
    result = run(instance, tolerance="0.05")
    assert passes(result.checks)
    with mpmath.workdps(60):
        cost = real_total(instance, result.record.services)
        optimum = min(real_total(instance, orders) for orders in every_schedule(instance))
        for (low, high), truth in [
            (result.total, cost),
            ((result.lower, result.upper), optimum),
            (result.ratio, cost / optimum),
        ]:
            assert precise(low) - 1e-50 <= truth <= precise(high) + 1e-50


def test_the_lower_bound_holds_for_waits_that_the_algorithm_never_reached():
    """Extended from where the run left it, the stand-in would overprice the optimum's long wait."""
    delay = Delay.expression("sqrt(t)").scaled("1/100")
    requests = [Request("a", 0, delay)] * 99 + [Request("a", 10_000, Delay.linear(100))]
    result = run(Instance(Cost.levels([(0, 100)]), requests))
    assert Rational(1989, 10) < result.lower <= 199 <= result.upper


def test_tiny_costs_still_get_a_positive_lower_bound():
    result = run(alone("t^1.5", "1e-20"))
    assert 0 < result.lower <= Rational(1, 10**20) <= result.upper


def long_chain():
    """Each service pays ahead for a request that the next one still finds waiting."""
    light = [Request("light", k, Delay.expression("t^2")) for k in range(24)]
    heavy = Request("heavy", 0, Delay.linear(1))
    return Instance(Cost.levels([(1, 1)]), [heavy, *light], {"heavy": 20})


def test_past_the_limit_a_run_goes_on_with_enclosures_unless_it_must_be_exact():
    result = run(long_chain(), tolerance="1e-2", check=False)
    assert result.arithmetic == "enclosure" and isinstance(result.total, Interval)
    assert "more than 32 earlier roots" in result.notices[0]
    with pytest.raises(LimitError, match=r"earlier roots.*without --exact"):
        run(long_chain(), exact=True)


def test_a_large_instance_gives_up_sooner():
    chain = long_chain()
    late = [Request("light", 99, Delay.linear(1))] * 500
    large = Instance(chain.cost, [*chain.requests, *late], chain.weights)
    assert "more than 10 earlier roots" in run(large, tolerance="1e-2", check=False).notices[0]
    with pytest.raises(LimitError, match="more than 32 earlier roots"):
        run(large, exact=True, check=False)


def test_exact_names_what_it_refuses():
    with pytest.raises(InputError, match=r"--exact refuses the delay 't\^1.5'"):
        run(alone("t^1.5", 1), exact=True)
    with pytest.raises(InputError, match=r"--exact refuses the cost 'sqrt\(x\)'"):
        run(Instance(Cost.expression("sqrt(x)"), []), exact=True)


@pytest.mark.parametrize("tolerance", ["0", "-1", "1", "1e-13", "tight"])
def test_a_bad_tolerance_is_refused(tolerance):
    with pytest.raises(InputError, match="the tolerance"):
        run(alone("t", 1), tolerance=tolerance)


def test_a_run_leaves_its_instance_as_it_was():
    instance = seeded(1, ["exp(t) - 1", "t^2"], 5)
    first = run(instance, tolerance="1e-2")
    run(instance, tolerance="1e-1")
    assert run(instance, tolerance="1e-2").record == first.record


def test_scaled_requests_share_one_stand_in():
    _, prepared, _ = in_best_arithmetic(seeded(0, ["sqrt(t)", "t^2", "2t"], 30), lambda _: None)
    assert len({id(request.delay.shape) for request in prepared.requests}) == 3


def test_ratio():
    two = square_root(Rational(2))
    assert ratio(2 * ONE, two, two) == two
    assert ratio(6 * ONE, 2 * ONE, 3 * ONE) == Interval(2, 3)
    low, high = ratio(two, ONE, 2 * ONE)
    assert low <= two / 2 and two <= high
    assert run(Instance(Cost.expression("sqrt(x)"), [])).ratio == 1
