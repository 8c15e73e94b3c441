"""The algorithm against known answers, against a literal second implementation, and by symmetry."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from invariants.selections import expand
from tests.ties import Plan, Row, fractions, plans
from verified_jrp import (
    Cost,
    Delay,
    InputError,
    Instance,
    Request,
    check_services,
    run,
    unit_copies,
)
from verified_jrp.cli import main
from verified_jrp.online.paper.literal import LiteralAlgorithm
from verified_jrp.online.policy import play
from verified_jrp.runs.playing import with_final_kinds

CASES = sorted((Path(__file__).parents[3] / "cases").glob("*.expected.json"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name.split(".")[0])
def test_known_cases(path, capsys):
    assert main(["run", str(path).replace(".expected", ""), "--json", "--seconds", "1"]) == 0
    output, expected = json.loads(capsys.readouterr().out), json.loads(path.read_text())
    assert {key: output[key] for key in expected} == expected
    assert {check["status"] for check in output["checks"]} <= {"held", "vacuous"}


def test_the_cases_are_found():
    assert len(CASES) == 13


def services(plan):
    return run(plan.instance(), check=False).services


def outline(services):
    return [(s.time, s.level, s.kind, s.invested_until, set(s.served)) for s in services]


def in_full(services):
    left = []
    for service in services:
        eligible = expand(service.eligible, left)
        yield {
            "time": service.time,
            "level": service.level,
            "kind": service.kind,
            "invested_until": service.invested_until,
            "served": list(service.served),
            "pointer": service.pointer,
            "triggering": set(expand(service.triggering, left)),
            "eligible": set(eligible),
            "witness": list(service.witness),
            "invested": service.investments.total,
            "filled": service.investments.filled,
        }
        left.append([name for name in eligible if name not in service.served])


@settings(max_examples=250)
@given(plans())
def test_the_literal_implementation_agrees_on_every_field(plan):
    assert list(in_full(services(plan))) == list(in_full(literal_services(plan.instance())))


def literal_services(instance):
    return with_final_kinds(play(LiteralAlgorithm(instance.cost, instance.weights), instance))


@pytest.mark.parametrize("delay", ["t", "t**2", "max(0, t - 1)**2"])
def test_the_literal_implementation_passes_every_check_in_each_exact_arithmetic(delay):
    requests = [
        Request(item, arrival, Delay.expression(delay)) for arrival, item in enumerate("abca")
    ]
    instance = Instance(Cost.levels([(1, 1), (2, "1/2")]), requests, {"a": 4})
    made = literal_services(instance)
    assert outline(made) == outline(run(instance, check=False).services)
    assert {v.status for v in check_services(instance, made, seconds=0)} == {"held", "vacuous"}


@settings(max_examples=150)
@given(plans())
def test_every_check_passes(plan):
    checks = run(plan.instance(), seconds=0).checks
    assert [v for v in checks if v.status not in ("held", "vacuous")] == []


@given(plans(), st.integers(0, 16))
def test_later_requests_change_only_tail_against_normal(plan, cut):
    def before_cut(services):
        early = [service for service in services if service.time < cut]
        return [replace(s, kind="tail") if s.kind == "normal" else s for s in early]

    earlier = plan._replace(rows=[row for row in plan.rows if row.arrival < cut])
    assert before_cut(services(plan)) == before_cut(services(earlier))


@given(plans(), st.permutations("abcd"))
def test_renaming_items_changes_nothing(plan, letters):
    name = {old: f"item {new}" for old, new in zip("abcd", letters, strict=True)}
    weights = {name[item]: weight for item, weight in plan.weights.items()}
    rows = [row._replace(item=name[row.item]) for row in plan.rows]
    assert outline(services(Plan(plan.levels, weights, rows))) == outline(services(plan))


@given(plans(), st.data())
def test_reordering_the_file_changes_nothing(plan, data):
    rows = data.draw(st.permutations(plan.rows))
    assert outline(services(plan._replace(rows=rows))) == outline(services(plan))


@given(plans(), fractions("1/3", "7/5", 10**30), fractions(0, -100, "1/7"))
def test_scaling_and_shifting_time_moves_only_the_times(plan, factor, shift):
    rows = [
        Row(id, item, arrival * factor + shift, [(x * factor, y) for x, y in points], rate / factor)
        for id, item, arrival, points, rate in plan.rows
    ]
    expected = [
        (time * factor + shift, level, kind, tau * factor + shift, served)
        for time, level, kind, tau, served in outline(services(plan))
    ]
    assert outline(services(plan._replace(rows=rows))) == expected


@given(plans(), fractions("1/3", "7/5", "1e-400"))
def test_scaling_cost_scales_only_the_cost(plan, factor):
    levels = [(sigma * factor, delta * factor) for sigma, delta in plan.levels]
    rows = [
        row._replace(points=[(x, y * factor) for x, y in row.points], rate=row.rate * factor)
        for row in plan.rows
    ]
    scaled = run(Plan(levels, plan.weights, rows).instance(), check=False)
    original = run(plan.instance(), check=False)
    assert outline(scaled.services) == outline(original.services)
    assert scaled.total == original.total * factor


@given(plans(weights=("1", "2", "3", "8"), max_requests=6), st.booleans())
def test_unit_copies_give_the_same_run(plan, steep):
    if steep:  # these levels are not valid, so others must be derived before copying
        plan = plan._replace(levels=[(sigma, 3 * delta) for sigma, delta in plan.levels])
    weighted = run(plan.instance(), check=False)
    copied = run(unit_copies(plan.instance()), check=False)
    assert set(copied.instance.weights.values()) == {1}
    copies = {
        row.id: {f"{row.id}#{k + 1}" for k in range(int(plan.weights[row.item]))}
        for row in plan.rows
    }
    assert outline(copied.services) == [
        (*rest, set().union(*(copies[name] for name in served)))
        for *rest, served in outline(weighted.services)
    ]
    assert copied.at_levels == weighted.at_levels


def test_unit_copies_need_whole_weights_and_delays():
    with pytest.raises(InputError, match="need delays"):
        unit_copies(Instance(Cost.levels([(2, 1)]), [Request("a", 0, deadline=1)]))
    with pytest.raises(InputError, match="'a' weighs 1/2"):
        unit_copies(Plan([(1, 1)], {"a": Fraction(1, 2)}, []).instance())


@given(st.lists(st.integers(0, 30), max_size=10))
@example([0, 2, 9])
def test_tcp_acknowledgement_serves_everything_when_the_delay_equals_the_cost(arrivals):
    result = run(Instance.tcp(6, arrivals), check=False)
    assert result.total == 12 * len(result.services)
    assert all(service.kind == "primary" for service in result.services)


def test_classic_jrp_prices_an_order_at_the_joint_and_item_costs():
    requests = [Request(item, 0, Delay.linear(1)) for item in "ab"]
    result = run(Instance.classic(10, {"a": 2, "b": 3}, requests))
    assert (result.lower, result.upper, result.total) == (15, 15, 25)
    with pytest.raises(InputError, match="no cost for the item 'b'"):
        Instance.classic(10, {"a": 2}, requests)
