"""What a user's claim gets where a record, or the bounds on OPT, leave something unknown."""

from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import pytest

import invariants
from invariants import ClaimError, Rational, at_most, check, holds
from invariants.algebraic.numbers import square_root
from invariants.checker import Checker, view_of
from invariants.intervals import Interval, TooWide, Unknown, Unsettled
from invariants.optimum.offline import WANTS_BOUNDS
from invariants.user_claims import describe
from tests.corrupt import changed, linear
from verified_jrp import Cost, Instance, Request, run

CHAIN = run(linear([(1, 1)], ("a", 0), weights={"a": 3})).record  # OPT is 4, and the run pays 9


def between(low, high):
    return Unknown(Rational(low), Rational(high))


@pytest.mark.parametrize(
    "field", ["witnesses", "eligible", "triggering", "triggering_delay", "charged"]
)
def test_a_detail_that_the_record_lacks_is_unsettled(field):
    service = view_of(changed(CHAIN, 1, investments=None)).services[1]
    assert service.pointer == 1
    with pytest.raises(Unsettled, match=r"^the record lacks details$"):
        getattr(service, field)


def test_nothing_is_settled_from_an_impossible_service_on():
    view = view_of(changed(CHAIN, 3, served=("q9",)))
    assert view.services[1].level == 1
    with pytest.raises(Unsettled, match=r"^service 3 is impossible$"):
        _ = view.services[2].level
    with pytest.raises(Unsettled, match=r"^the services make no feasible schedule$"):
        _ = view.total


def test_opt_is_a_number_only_where_its_bounds_meet():
    assert isinstance(view_of(CHAIN, Rational(4)).optimum, Rational)
    assert tuple(view_of(replace(CHAIN, optimum=None), Rational(1)).optimum) == (1, 9)


def test_a_view_says_what_it_is_of():
    view = view_of(CHAIN)
    assert repr(view) == "<run of 3 services on 1 requests>"
    assert repr(view.services[2]) == "<service 3 at time 5, serving ['q1']>"


def test_with_deadlines_an_investment_is_what_is_paid_for_items():
    record = run(Instance(Cost.levels([(3, 2)]), [Request("a", 0, deadline=1)])).record
    assert view_of(record).services[0].investment == 2


@pytest.mark.parametrize(
    ("left", "expected"),
    [
        ((1, 2), (True, 2, 3, "why")),
        ((5, 6), (False, 5, 4, "why")),
        ((1, 4), (None, 4, 3, WANTS_BOUNDS)),
    ],
)
def test_an_inequality_shows_the_ends_that_decide_it(left, expected):
    found = at_most(between(*left), between(3, 4), services=[7], note="why")
    assert (*found[:3], found.note) == expected and found.services == (7,)


def test_a_condition_keeps_its_place_and_cannot_be_a_function():
    assert holds(0, services=[7], note="why") == (False, None, None, (7,), (), "why")
    with pytest.raises(TypeError, match=r"^a function is always true"):
        holds(between)


@pytest.mark.parametrize("claim", [partial(max), SimpleNamespace(__name__="named")])
def test_a_claim_is_a_function_with_a_name(claim):
    with pytest.raises(ClaimError, match="a function with a name"):
        describe([claim])


def test_a_claim_cannot_take_a_checks_id_even_in_a_stopped_run():
    def rules(run):
        yield from ()

    with pytest.raises(ClaimError, match="two checks"):
        Checker(CHAIN.instance, CHAIN.levels, claims=[rules]).stop()


def test_a_comparison_that_the_bounds_leave_open_asks_for_better_ones():
    def cheap(run):
        yield holds(run.optimum < 5)

    found = check(replace(CHAIN, optimum=None), [cheap])[-1]
    assert (found.status, found.note) == ("undecided", WANTS_BOUNDS)


def test_the_traceback_of_a_claim_starts_in_the_claim():
    def broken(run):
        yield holds(run.requests["nobody"])

    with pytest.raises(ClaimError) as caught:
        check(CHAIN, [broken])
    lines = str(caught.value).split("\n")
    assert lines[2].startswith(f'  File "{__file__}"') and lines[-1] == "KeyError: 'nobody'"


def test_an_unknown_number_at_the_edges_of_its_bounds():
    assert between(1, 2) != between(3, 4) != between(1, 2) and between(1, 2) != square_root(
        Rational(5)
    )
    assert between(-2, -1) and tuple(abs(between(0, 2))) == (0, 2)
    plain, unknown = Interval(Rational(1), Rational(4)), between(2, 3)
    for question in (plain.__le__, plain.__ge__):
        with pytest.raises(TooWide, match=r"^the bounds do not settle this comparison"):
            question(unknown)
    with pytest.raises(TooWide):
        _ = between(1, 2) == square_root(Rational(2))
    with pytest.raises(TooWide, match=r"^the divisor's bounds include 0$"):
        1 / between(0, 1)
    with pytest.raises(TooWide, match=r"^the number is only bounded$"):
        float(unknown)


def test_the_package_offers_only_its_public_names():
    with pytest.raises(AttributeError, match="has no attribute 'Checker'"):
        _ = invariants.Checker
