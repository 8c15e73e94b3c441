"""No verdict reads a stand-in past its end, and the unit of money changes no result."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import invariants
from invariants.numbers import ONE, ZERO, Rational
from invariants.optimum.certificate import Evidence, lower_bound
from invariants.problem import Demand, Level, Piece, Problem, Rejected
from invariants.schedule import Order
from verified_jrp import (
    Algorithm,
    Cost,
    Delay,
    InputError,
    Instance,
    Request,
    bounds,
    load_instance,
    load_record,
    optimum,
    run,
    save_record,
)
from verified_jrp.cli import main
from verified_jrp.offline import solve

TESTS = Path(__file__).parents[2]
UNTIL_TWO = Piece(ZERO, (ZERO, ONE)), Piece(2 * ONE, ())


def statuses(verdicts):
    return {verdict.id: verdict.status for verdict in verdicts}


def test_a_read_past_the_end_is_rejected():
    request = Demand("q", "a", ONE, UNTIL_TWO)
    assert request.delay(3 * ONE) == 2 and request.rising(3 * ONE)
    for read in (request.delay, request.rising):
        with pytest.raises(Rejected, match="stops short"):
            read(3 + Rational(1, 10**30))


def test_a_record_that_invests_past_its_stand_in_is_rejected(capsys):
    path = TESTS / "faults" / "short-stand-in.record.json"
    rules = invariants.check(load_record(path))[0]
    assert rules.status == "violated" and "stops short" in rules.note
    assert main(["check", str(path)]) == 1


def test_the_optimum_assumes_nothing_past_the_end():
    """If the delay stays level after 2, one order at 100 costs 12. If it goes on, OPT is 20."""
    requests = Demand("early", "a", ZERO, UNTIL_TWO), Demand("late", "a", 100 * ONE, rate=ONE)
    problem = Problem((Level(10 * ONE, ZERO),), {"a": ONE}, requests)
    with pytest.raises(Rejected, match="offers more"):
        lower_bound(problem, Evidence((), {"early": 10 * ONE, "late": 10 * ONE}))
    found = solve(problem, seconds=0)
    assert (found.lower, found.upper) == (12, 20)
    assert found.evidence.schedule == (Order(0, ("early",)), Order(100, ("late",)))


def test_an_item_may_fill_long_before_the_investment_ends(tmp_path):
    """The stand-in of the light item ends soon after that item is full, and well before tau."""
    light = Request("light", 0, Delay.expression("t^1.5"))
    heavy = Request("heavy", 0, Delay.linear("1/100"))
    result = run(Instance(Cost.levels([(4, 1)]), [light, heavy], {"heavy": 3}), tolerance="0.1")
    assert result.record.instance.requests[0].reach < result.services[0].invested_until
    assert set(statuses(result.checks).values()) == {"held", "vacuous"}


@pytest.mark.parametrize("length", [2, 10, -3])
def test_a_stand_in_that_is_cut_short_under_a_record_never_passes(length):
    record = run(load_instance(TESTS / "faults" / "near-tie.json"), check=False).record
    pieces = [p for p in record.instance.requests[0].pieces if p.start < record.services[0].time]
    short = [*pieces[:length], Piece(pieces[length].start, ())]
    requests = tuple(replace(request, pieces=short) for request in record.instance.requests)
    cut = replace(record, instance=replace(record.instance, requests=requests))
    assert statuses(invariants.check(cut))["rules"] == "violated"


def test_tiny_prices_give_the_ratio_2():
    low, high = run(load_instance(TESTS / "faults" / "tiny-prices.json")).ratio
    assert Rational("1.999") < low <= high < Rational("2.001")


@pytest.mark.parametrize("unit", ["1e-18", "1e18"])
def test_the_algorithm_fed_directly_does_not_depend_on_the_unit(unit):
    def time(unit):
        algorithm = Algorithm(Cost.levels([(unit, 0)]), {"a": 1})
        algorithm.arrive(Request("a", 0, Delay.expression(f"{unit} * log(1 + t)")))
        return algorithm.finish()[0].time

    assert time(unit) == time("1") and float(time("1")) == pytest.approx(1.71828, rel=1e-3)


def test_a_record_without_a_floor_keeps_the_released_one():
    verdicts = invariants.check(load_record(TESTS / "stored" / "tiny-prices-1.0.record.json"))
    assert set(statuses(verdicts).values()) == {"held", "vacuous"}


@pytest.mark.parametrize("floor", ["1e-6", "0", "-1"])
def test_a_record_cannot_choose_a_floor_that_its_prices_do_not_give(floor, tmp_path):
    result = run(load_instance(TESTS / "faults" / "tiny-prices.json"), tolerance="0.1")
    save_record(result, path := tmp_path / "record.json")
    load_record(path)
    data = json.loads(path.read_text())
    data["stand_ins"]["delays"][0]["floor"] = floor
    path.write_text(json.dumps(data))
    with pytest.raises(InputError, match=r"the floor .* must be above 0 and at most"):
        load_record(path)


def test_the_bounds_on_a_saturating_cost_hold_its_optimum():
    found = optimum(load_instance(TESTS / "faults" / "saturating-cost.json"))
    assert found.lower < Rational(40, 7) < found.upper < found.lower + Rational(1, 10**20)


DELAYS = ["sqrt(t)", "log(1 + t)", "exp(t/2) - 1", "t^2", "min(t, 1) + max(0, t - 2)^1.5"]
COSTS = [[(2, 2), (4, 1)], [(1, 0)], "3sqrt(x)", "min(x, 2 + log(1 + x), 4)"]
ROWS = st.tuples(st.sampled_from("ab"), st.integers(0, 4), st.sampled_from(DELAYS))


def in_units(power, inside, cost, rows):
    unit = Rational(10) ** power
    if isinstance(cost, str):
        cost = Cost.expression(f"1e{power} * ({cost})")
    else:
        cost = Cost.levels([(sigma * unit, delta * unit) for sigma, delta in cost])
    requests = [
        Request(item, arrival, Delay.expression(f"({text}) * 1e{power}"))
        if inside
        else Request(item, arrival, Delay.expression(text).scaled(unit))
        for item, arrival, text in [("a", 0, "t^1.5"), *rows]
    ]
    return run(Instance(cost, requests, {"a": 3}), tolerance="0.2")


@pytest.mark.parametrize("examples", [3, pytest.param(60, marks=pytest.mark.slow)])
def test_the_unit_of_money_scales_every_figure_and_changes_no_verdict(examples):
    @settings(max_examples=examples)
    @given(st.integers(-18, 18), st.booleans(), st.sampled_from(COSTS), st.lists(ROWS, max_size=3))
    @example(-18, True, COSTS[3], [("b", 1, DELAYS[1])])
    @example(18, False, COSTS[0], [("b", 1, DELAYS[4])])
    def check(power, inside, cost, rows):
        plain, scaled = (in_units(each, inside, cost, rows) for each in (0, power))
        assert statuses(scaled.checks) == statuses(plain.checks)
        schedules = [[(s.time, s.served) for s in result.services] for result in (plain, scaled)]
        assert schedules[0] == schedules[1]
        for name in ("total", "at_levels", "lower", "upper", "ratio", "distortion"):
            unit = ONE if name in ("ratio", "distortion") else Rational(10) ** power
            for one, other in zip(
                *(bounds(getattr(r, name)) for r in (plain, scaled)), strict=True
            ):
                assert abs(other / (one * unit) - 1) < Rational(1, 10**20), name

    check()
