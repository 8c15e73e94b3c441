"""The online interface."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.corrupt import linear
from tests.ties import plans
from verified_jrp import (
    Algorithm,
    Cost,
    Delay,
    InputError,
    Instance,
    LimitError,
    Limits,
    Request,
    run,
)
from verified_jrp.online.paper import cohorts, triggers

RATE = Delay.linear(1)


@pytest.fixture
def algorithm():
    started = Algorithm(Cost.levels([(2, "1/2")]), {"a": 1, "b": 1})
    assert started.arrive(Request("a", 0, RATE)) == []
    return started


def test_a_service_due_now_waits_for_arrivals_of_this_instant(algorithm):
    assert algorithm.advance(2) == []
    assert algorithm.arrive(Request("b", 2, RATE)) == []
    assert [(s.time, s.served) for s in algorithm.finish()] == [(2, ("q1", "q2"))]


def test_an_inclusive_advance_closes_the_instant(algorithm):
    assert algorithm.advance(2) == []
    assert [s.time for s in algorithm.advance(2, inclusive=True)] == [2]
    assert algorithm.advance(2) == []
    with pytest.raises(InputError, match="closed"):
        algorithm.arrive(Request("b", 2, RATE))


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        (Request("a", -1, RATE), "in the past"),
        (Request("c", 5, RATE), "not in the catalogue"),
        (Request("a", 5, RATE, id="q1"), "already arrived"),
        (Request("a", 5, deadline=6), "deadline"),
    ],
)
def test_a_refused_arrival_loses_nothing(algorithm, request_, cause):
    with pytest.raises(InputError, match=cause):
        algorithm.arrive(request_)
    assert [(s.time, s.served) for s in algorithm.finish()] == [(2, ("q1",))]


def test_nothing_arrives_after_the_finish(algorithm):
    algorithm.finish()
    with pytest.raises(InputError, match="finished"):
        algorithm.arrive(Request("a", 9, RATE))


@given(plans(), st.lists(st.fractions(0, 40, max_denominator=4), max_size=12))
def test_extra_clock_advances_change_nothing(plan, ticks):
    instance = plan.instance()
    algorithm = Algorithm(instance.cost, instance.weights)
    events = [(r.arrival, 0, r) for r in instance.requests] + [(t, 1, None) for t in ticks]
    returned = []
    for time, _, request in sorted(events, key=lambda event: event[:2]):
        made = algorithm.arrive(request) if request else algorithm.advance(time, inclusive=True)
        assert all(service.time <= time for service in made)
        returned += made
    returned += algorithm.finish()
    expected = run(instance, check=False).services
    assert [(s.time, set(s.served)) for s in returned] == [
        (s.time, set(s.served)) for s in expected
    ]
    assert [s.kind for s in algorithm.services] == [s.kind for s in expected]


def test_an_arrival_looks_at_no_waiting_request(monkeypatch):
    seen = []
    monkeypatch.setattr(triggers, "load_of", lambda c: seen.append(c) or cohorts.load_of(c))
    algorithm = Algorithm(Cost.levels([(10**9, 1)]), {"a": 1})
    for time in range(200):
        assert algorithm.arrive(Request("a", time, RATE)) == []
    assert sum(len(cohort.requests) for cohort in seen) == 199


@pytest.mark.parametrize("levels", [[(1, 1)], [(1, 1), (10**14, 0)]])
def test_countless_empty_services_are_foreseen(levels):
    with pytest.raises(LimitError, match=r"this heavy .* --max-services"):
        run(linear(levels, ("a", 0), weights={"a": 10**15}))


def test_a_heavy_item_that_can_climb_is_not_refused():
    levels = [(2**k, f"1/{4**k}") for k in range(20)]
    assert len(run(linear(levels, ("a", 0), weights={"a": 10**15}), check=False).services) < 100


def test_the_limit_on_services_is_exact():
    instance = linear([(1, 0)], ("a", 0), ("a", 5), ("a", 10))
    assert len(run(instance, limits=Limits(services=3)).services) == 3
    with pytest.raises(LimitError, match="more than 2 services"):
        run(instance, limits=Limits(services=2))


def test_a_run_that_hit_a_limit_never_goes_on_with_orders_missing():
    algorithm = Algorithm(Cost.levels([(1, 1)]), {"a": 3})
    algorithm.arrive(Request("a", 0, RATE))
    assert len(algorithm.advance(2)) == 1
    algorithm.max_services = 2
    with pytest.raises(LimitError, match="more than 2"):
        algorithm.advance(100)
    algorithm.max_services = 10
    for call in (lambda: algorithm.advance(100), algorithm.finish):
        with pytest.raises(LimitError, match="more than 2"):
            call()


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: Algorithm([(2, 1)], {"a": 1}),
        lambda: Algorithm(Cost([(2, 1)]), {"a": 1}),
        lambda: Algorithm(Cost.levels([(2, 1)]), ["a"]),
        lambda: Algorithm(Cost.levels([(2, 1)]), {1: 5}),
        lambda: Instance(Cost.levels([(2, 1)]), [("a", 0)]),
        lambda: Request("a", 0, Delay(1)),
        lambda: Request("a", 0, 1),
    ],
)
def test_natural_mistakes_get_an_input_error(mistake):
    with pytest.raises(InputError):
        mistake()
