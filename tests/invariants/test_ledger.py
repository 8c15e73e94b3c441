"""The ledger refuses a service that describes no possible event, and takes any other as it is."""

from dataclasses import replace

import pytest

from invariants import Investments, Rational, Selection, check
from invariants.checker import ledger_of
from invariants.record import Unstated, Window
from invariants.schedule import Rejected
from invariants.selections import expand, late_starts
from tests.corrupt import changed, forge, linear

THREE = linear([(1, 1)], ("a", 0), ("b", 0, 2), ("c", 5))
FIRST = {"t": 1, "tau": 2, "served": "q1"}
RECORD = forge(THREE, FIRST, {"t": 3, "tau": 4, "pointer": 1, "served": "q2"})


def investing(ahead=None, **filled):
    starts = () if ahead is None else ((Rational(ahead), Selection(plus=("q2",))),)
    return Investments(Rational(0), {item: Rational(t) for item, t in filled.items()}, starts)


UNKNOWN = "it names requests that are unknown or already served"
OUTSIDE = "a counter fills outside its investment interval"


@pytest.mark.parametrize(
    ("fields", "reason", "requests"),
    [
        ({"level": 0}, "there is no level 0", ""),
        ({"level": 2}, "there is no level 2", ""),
        ({"invested_until": Rational(2)}, "its times are out of order", ""),
        ({"time": Rational(0)}, "its times are out of order", ""),
        ({"served": ("q2", "q2")}, "it serves a request twice", "q2 q2"),
        ({"served": ("q1", "q2")}, UNKNOWN, "q1"),
        ({"eligible": Selection(plus=("q2", "q9"))}, UNKNOWN, "q9"),
        ({"served": ("q2", "q3")}, "it names requests that have not arrived", "q3"),
        ({"triggering": Selection(plus=("q3",))}, "it names requests that have not arrived", "q3"),
        ({"pointer": 0}, "there is no earlier service 0", ""),
        ({"pointer": 2}, "there is no earlier service 2", ""),
        ({"kind": "upgrade", "witness": (2,)}, "there is no earlier service 2", ""),
        ({"investments": investing(b=5)}, OUTSIDE, ""),
        ({"investments": investing(a=3, b=2)}, OUTSIDE, ""),
        ({"investments": investing(ahead=3)}, "what it calls paid ahead is not ahead of it", ""),
    ],
)
def test_an_impossible_service_is_refused(fields, reason, requests):
    record = changed(RECORD, 2, **fields)
    with pytest.raises(Rejected) as caught:
        ledger_of(replace(record, services=record.services[:1])).add(record.services[1])
    assert (str(caught.value), " ".join(caught.value.requests)) == (reason, requests)
    notes = {verdict.id: verdict.note for verdict in check(record)}
    assert notes["lemma-9"] == notes["theorem-3"] == f"service 2 is impossible: {reason}"
    assert len(ledger_of(record).entries) == 1


def test_a_service_is_compared_with_the_last_one():
    assert len(ledger_of(forge(THREE, {"t": 1}, {"t": 3}, {"t": 2})).entries) == 2


def test_only_those_that_have_not_arrived_are_blamed():
    record = forge(linear([(1, 1)], ("a", 1), ("b", 2)), {"t": 1, "eligible": "q1 q2"})
    with pytest.raises(Rejected) as caught:
        ledger_of(replace(record, services=())).add(record.services[0])
    assert caught.value.requests == ("q2",)


def test_each_request_is_invested_in_from_its_own_start():
    record = changed(forge(THREE, {"t": 1, "tau": 4}), 1, investments=investing(ahead=3))
    assert ledger_of(record).investment == 3 * 1 + 1 * 2


def test_two_services_may_share_a_time():
    ledger = ledger_of(forge(THREE, {"t": 1}, {"t": 1}, {"t": 2}))
    assert [[other.number for other in entry.meets] for entry in ledger.entries] == [[2], [1], []]


def test_the_costs_follow_from_the_times_alone():
    first, second = ledger_of(changed(RECORD, 1, investments=investing(a="3/2"))).entries
    assert (first.triggering_delay, first.investment, first.charged) == (3, 2.5, 6.5)
    assert (second.triggering_delay, second.investment, second.delay) == (2, 2, 6)


@pytest.mark.parametrize(("ahead", "invested"), [(None, 2), ("7/2", 1), (6, 0)])
def test_what_was_paid_once_stays_paid(ahead, invested):
    """Service 1 pays q2 up to 6, and service 2 invests from 3 to 4. Service 3 comes at 10."""
    record = forge(THREE, FIRST | {"tau": 6}, {"t": 3, "tau": 4}, {"t": 10, "eligible": "q2"})
    _, second, third = ledger_of(changed(record, 2, investments=investing(ahead))).entries
    assert (second.triggering_delay, second.investment) == (0, invested)
    assert third.triggering_delay == 8


@pytest.mark.parametrize("field", ["triggering", "eligible", "witness", "investments", "pointer"])
def test_a_key_that_one_service_lacks_is_lacking_from_then_on(field):
    left_out = Unstated.UNSTATED if field == "pointer" else None
    ledger = ledger_of(changed(RECORD, 1, **{field: left_out}))
    assert (ledger.has_details, ledger.has_pointers) == (False, field != "pointer")
    assert ledger.entries[1].eligible == [] and ledger.cost_at_levels() == 11


LEFT = [["a", "b"], [], ["c"]]
NO_SUCH = "a set of requests is wrong: expected an earlier service that left a request unserved"
NO_EFFECT = "a set of requests removes one to no effect: expected one that its services left"


def test_a_selection_adds_and_removes():
    assert list(expand(Selection((3, 1), ("d",), ("a",)), LEFT)) == ["c", "b", "d"]


@pytest.mark.parametrize(
    ("selection", "reason", "requests"),
    [
        *((Selection((k,)), f"{NO_SUCH}, found {k}", ()) for k in (0, 2, 4)),
        (
            Selection((1,), ("b",)),
            "a set of requests repeats 'b': expected it once, found it 2 times",
            (),
        ),
        (Selection((1,), (), ("c",)), f"{NO_EFFECT}, and only once, found 'c'", ("c",)),
        (Selection((), ("d",), ("d",)), f"{NO_EFFECT}, and only once, found 'd'", ("d",)),
    ],
)
def test_a_selection_names_nothing_twice_or_to_no_effect(selection, reason, requests):
    with pytest.raises(Rejected) as caught:
        expand(selection, LEFT)
    assert (str(caught.value), caught.value.requests) == (reason, requests)


@pytest.mark.parametrize(("second", "found"), [((), "none"), (("b", "d"), "'b'")])
def test_the_sets_paid_ahead_are_disjoint_and_not_empty(second, found):
    ahead = (Rational(1), Selection((1,))), (Rational(2), Selection(plus=second))
    with pytest.raises(
        Rejected, match=f"^a set .* expected requests that no other has, found {found}$"
    ):
        late_starts(Investments(Rational(0), {}, ahead), LEFT)


def test_a_window_is_its_slice():
    window = Window([1, 2, 3, 4, 5], 1, 4)
    assert (len(window), list(window), window[0], window[-1], window[1:]) == (
        3,
        [2, 3, 4],
        2,
        4,
        (3, 4),
    )
    assert window == (2, 3, 4) and window != [2, 3] and window != [2, 3, 5] and window != 2
