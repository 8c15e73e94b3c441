from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.literal_deadlines import deadline_plans, literal_services
from verified_jrp import Cost, Delay, InputError, Instance, LimitError, Limits, Request, run
from verified_jrp.online.paper.deadlines import DeadlineAlgorithm


def services(instance):
    return run(instance, check=False).services


@settings(max_examples=100)
@given(deadline_plans())
def test_it_agrees_with_the_literal_twin(plan):
    made = [
        {
            "time": s.time,
            "level": s.level,
            "pointer": s.pointer,
            "kind": s.kind,
            "spent": s.investments.total,
            "tau": s.invested_until,
            "served": s.served,
        }
        for s in services(plan.instance())
    ]
    assert made == literal_services(plan)


@given(deadline_plans(weights=("1",)))
def test_with_unit_weights_it_serves_until_the_individual_cost_reaches_the_budget(plan):
    item = {row.id: row.item for row in plan.rows}
    for service in services(plan.instance()):
        sigma, delta = plan.levels[service.level - 1]
        individual = delta * len({item[name] for name in service.served})
        assert service.served
        assert individual == service.investments.total < sigma + delta
        assert individual >= sigma or service.kind != "normal"


@given(deadline_plans(), st.integers(0, 8))
def test_later_requests_change_nothing_earlier_but_tail_against_normal(plan, cut):
    def before(rows):
        made = services(plan._replace(rows=rows).instance())
        return [replace(s, kind=s.kind.replace("normal", "tail")) for s in made if s.time <= cut]

    assert before(plan.rows) == before([row for row in plan.rows if row.arrival <= cut])


def test_a_heavy_item_that_is_due_climbs_the_levels_at_that_instant():
    cost = Cost.levels([(1, 1), (2, "1/2"), (4, 0)])
    made = services(Instance(cost, [Request("beam", 0, deadline=7)], {"beam": 100}))
    assert [(s.time, s.level, s.served) for s in made] == [
        *[(7, 1, ())] * 3,
        *[(7, 2, ())] * 3,
        (7, 3, ("q1",)),
    ]


def test_a_heavy_item_that_can_wait_only_gets_instalments():
    requests = [Request("beam", 0, deadline=9), *(Request("bolt", t, deadline=t) for t in (1, 2))]
    made = services(Instance(Cost.levels([(2, 1)]), requests, {"beam": 4}))
    spent = [(s.time, s.investments.total, s.served) for s in made]
    assert spent == [(1, 2, ("q2",)), (2, 2, ("q3",)), (9, 2, ("q1",))]


def test_an_endless_run_of_instalments_meets_the_limit():
    instance = Instance(Cost.levels([(1, 1)]), [Request("a", 0, deadline=1)], {"a": 10**30})
    with pytest.raises(LimitError, match="--max-services"):
        run(instance, limits=Limits(services=50))


def test_a_delay_is_refused():
    algorithm = DeadlineAlgorithm(Cost.levels([(1, 1)]), {"a": 1})
    with pytest.raises(InputError, match="needs a deadline"):
        algorithm.arrive(Request("a", 0, Delay.linear(1)))
