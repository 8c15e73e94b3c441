"""What a schedule costs, and what evidence says about OPT under the cost and under the levels."""

from dataclasses import replace

import pytest

from invariants import Evidence, Level, Order, Rational
from invariants.optimum.offline import WANTS_BOUNDS, Bounds, read_evidence
from invariants.optimum.verdict import judge_evidence
from invariants.schedule import Rejected, bill
from tests.corrupt import TINY
from verified_jrp import Cost, Delay, Instance, Request
from verified_jrp.model.instance import as_problem

REQUESTS = [
    Request("a", 1, Delay.linear(2)),
    Request("a", 2, Delay.points([(1, 3)], 1)),
    Request("b", 2, Delay.points([(1, 5)], 1)),
]
PROBLEM = as_problem(Instance(Cost.levels([(2, 1)]), REQUESTS, {"b": 3}))
DUE = as_problem(Instance(Cost.levels([(2, 1)]), [Request("a", 1, deadline=2)]))


def orders(*pairs):
    return tuple(Order(Rational(time), tuple(ids.split())) for time, ids in pairs)


def test_an_item_counts_once_in_an_order_and_an_empty_order_is_free():
    found = bill(PROBLEM, orders((0, ""), (3, "q1 q2 q3")))
    assert (found.ordering, found.delay, found.total) == (2 + 4, 4 + 3 + 5, 18)
    assert [bill(DUE, orders((time, "q1"))).total for time in (1, 2)] == [3, 3]


@pytest.mark.parametrize(
    ("problem", "schedule", "reason", "requests"),
    [
        (PROBLEM, [(2 - TINY, "q1 q2 q3")], "request 'q2' is served before it arrives", "q2"),
        (DUE, [(1 - TINY, "q1")], "request 'q1' is served before it arrives", "q1"),
        (DUE, [(2 + TINY, "q1")], "request 'q1' misses its deadline", "q1"),
        (DUE, [(1, "q1"), (2, "q1")], "request 'q1' is unknown or is served twice", "q1"),
        (PROBLEM, [(2, "q2")], "2 of the requests are never served", "q1 q3"),
    ],
)
def test_an_infeasible_schedule_bounds_nothing(problem, schedule, reason, requests):
    with pytest.raises(Rejected, match=f"^{reason}$"):
        bill(problem, orders(*schedule))
    evidence = Evidence(orders(*schedule), {}), None
    offline, [found] = judge_evidence(problem, problem.lines, evidence, (0, 0))
    assert (found.holds, found.note, " ".join(found.requests)) == (False, reason, requests)
    assert offline.under_cost == offline.under_levels == (0, None)


@pytest.mark.parametrize(
    ("amount", "upper", "holds", "right"),
    [(6, 3, True, 6), (7, 3, None, 6), (9, 3, None, 6), (10, 3, False, 9), (99, None, None, 6)],
)
def test_a_claim_about_opt_is_decided_only_by_its_bounds(amount, upper, holds, right):
    found = Bounds(Rational(2), upper).covers(Rational(amount), 3, [4])
    assert found == (holds, amount, right, [4], (), WANTS_BOUNDS if holds is None else "")


TOGETHER = Evidence(orders((2, "q1 q2 q3")), {"q1": Rational(3), "q2": 0, "q3": 0})
APART = Evidence(orders((2, "q2 q3"), (3, ""), (1, "q1")), {})


def levels(*pairs):
    return tuple(Level(Rational(sigma), Rational(delta)) for sigma, delta in pairs)


def test_a_lower_bound_under_the_cost_holds_under_levels_only_if_they_are_no_cheaper():
    dear = read_evidence(PROBLEM, levels((4, 1)), (TOGETHER, APART))
    cheap = read_evidence(PROBLEM, levels((1, 1)), (TOGETHER, APART))
    assert (dear.under_cost, dear.under_levels) == ((3, 8), (3, 10))
    assert (cheap.under_cost, cheap.under_levels) == ((3, 8), (0, 7))
    bare = read_evidence(PROBLEM, levels((4, 1)), (None, None), (Rational(5), Rational(6)))
    assert bare == ((5, None), (6, None), None)


def test_the_schedule_is_the_best_under_the_levels_with_each_order_at_its_cheapest_level():
    found = read_evidence(PROBLEM, levels(("1/2", 1), (2, "1/2")), (TOGETHER, APART), (4, 1))
    assert found.under_cost == (4, 8)
    assert [(o.time, o.level, o.sigma, o.delta, o.weight, o.delay) for o in found.schedule] == [
        (1, 1, 0.5, 1, 1, 0),
        (2, 2, 2, 0.5, 4, 0),
    ]


@pytest.mark.parametrize(("trusted", "holds"), [((8, 10), True), ((9, 0), False), ((0, 11), False)])
def test_a_lower_bound_may_not_pass_a_schedules_cost(trusted, holds):
    evidence = replace(TOGETHER, certificate={}), None
    [found] = judge_evidence(PROBLEM, levels((4, 1)), evidence, tuple(map(Rational, trusted)))[1]
    assert (found.holds, found.note) == (
        holds,
        "" if holds else "a lower bound is above a schedule's cost",
    )
