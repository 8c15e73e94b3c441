"""Each wrong decision is rejected, with what was expected and what was found."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from invariants import Investments, Rational, Selection
from invariants.algebraic.numbers import square_root
from invariants.figures import figure, listed, versus
from tests.corrupt import changed, corruptions, crowded_instance, linear, rejection, verdict
from verified_jrp import Cost, Delay, Instance, Request, load_instance, run


def recorded(instance):
    return run(instance, check=False).record


def paid(total, ahead=(), **filled):
    times = {item: Rational(time) for item, time in filled.items()}
    starts = tuple((Rational(time), Selection(plus=tuple(ids.split()))) for time, ids in ahead)
    return Investments(Rational(total), times, starts)


def due(levels, *rows, weights=None):
    requests = [Request(item, arrival, deadline=deadline) for item, arrival, deadline in rows]
    return recorded(Instance(Cost.levels(levels), requests, weights))


CASES = {
    path.stem: recorded(load_instance(path))
    for path in sorted((Path(__file__).parents[1] / "cases").glob("*.json"))
    if re.match("flat|heavy|old|paid|tie|tcp", path.name) and "expected" not in path.name
}
# At time 1 the delay is 4. Each counter is full at 5/4, when 1 has been invested.
PAIR = recorded(linear([(4, "1/2")], ("a", 0, 2), ("b", 0, 2)))
# Each service invests for 1. They come at 1, 3 and 5, and the fourth, at 7, is an upgrade.
CLIMB = recorded(linear([(1, 1), (2, "1/2")], ("a", 0), weights={"a": 10}))
# The delay stands still from 2, when the first investment ends, to 3.
STALL = Delay.points([(2, 2), (3, 2)], 1)
STALLED = recorded(Instance(Cost.levels([(1, 1)]), [Request("a", 0, STALL)], {"a": 2}))
FILLS = recorded(Instance(Cost.levels([(1, 1)]), [Request("a", 0, STALL)]))
FREE = recorded(linear([(1, 0)], ("a", 0)))
# The first service pays q1 up to 2. The second comes at 3/2 for q2, which arrived at 5/4.
AHEAD = recorded(linear([(1, 1)], ("a", 0), ("b", "5/4", 4), weights={"a": 3, "b": 3}))


def overtaken(weight, *requests):
    """The first service pays q1 up to 2. The other requests arrive at 5/4, and trigger at 11/8."""
    later = [Request(item, "5/4", Delay.points(points, 1)) for item, points in requests]
    first = Request("a", 0, Delay.linear(1))
    return recorded(Instance(Cost.levels([(1, 1)]), [first, *later], {"a": weight, "b": 3}))


# In these q2's delay stands still: from the trigger on, from tau on, and once its item is full.
STILL_AT_TRIGGER = overtaken(3, ("b", [("1/8", 1), (5, 1)]))
STILL_AT_TAU = overtaken(3, ("b", [("1/4", 2), (5, 2)]))
STILL_WHEN_FULL = overtaken("3/2", ("a", [("3/16", "3/2"), (5, "3/2")]), ("b", [(2, 0)]))
UNEVEN = recorded(linear([(4, "1/2")], ("a", 0, 3), ("b", 0, 1)))  # a fills at 7/6, and b at 3/2
DUE = due([(2, 1)], ("a", 0, 1), ("b", 0, 2), ("c", 0, 3), ("d", 5, 6), ("e", 5, 7))

WRONG = [
    (
        STILL_AT_TRIGGER,
        2,
        {"time": 2},
        "a level 1 service was due earlier: expected delay to accrue just before 2, found none",
        "q2",
    ),
    (
        STILL_AT_TAU,
        2,
        {"invested_until": 2},
        "its investment should have ended earlier: "
        "expected delay to accrue just before 2, found none",
        "",
    ),
    (
        STILL_WHEN_FULL,
        2,
        {"investments": paid(1, [(2, "q1")], a=2)},
        "the counter of 'a' does not fill at the time that it gives: "
        "expected delay to accrue just before 2, found none",
        "",
    ),
    (
        UNEVEN,
        1,
        {"invested_until": "5/4"},
        "it stops investing too soon: for the counter of 'b', expected 1/2, found 1/4",
        "",
    ),
    (
        CLIMB,
        4,
        {"witness": (2, 1)},
        "its witness set is wrong: from entry 2 on, expected 3, found 1",
        "",
    ),
    (CLIMB, 2, {"time": 1}, "it is out of time order: expected a time after 1, found 1", ""),
    (
        CLIMB,
        5,
        {"time": "21/2"},
        "no level's residual delay has reached its sigma at 21/2; level 2 is nearest: "
        "expected 2, found 3/2",
        "",
    ),
    (
        PAIR,
        1,
        {"time": "9/8"},
        "a level 1 service was due earlier, by its residual delay: expected 4, found 9/2",
        "q1 q2",
    ),
    (
        PAIR,
        1,
        {"triggering": Selection(plus=("q1", "q7"))},
        "its triggering requests are wrong: expected 2, found 2; missing 'q2'; extra 'q7'",
        "q2 q7",
    ),
    (
        PAIR,
        1,
        {"eligible": Selection(plus=("q1",))},
        "its eligible requests are wrong: expected 2, found 1; missing 'q2'; extra none",
        "q2",
    ),
    (CLIMB, 1, {"pointer": 1}, "its pointer is wrong: expected NULL, found 1", ""),
    (CLIMB, 2, {"pointer": None}, "its pointer is wrong: expected 1, found NULL", ""),
    (CLIMB, 4, {"witness": (3,)}, "its witness set is wrong: expected 2, 3, found 3", ""),
    (
        CLIMB,
        4,
        {"witness": (2, 3, 1)},
        "its witness set is wrong: from entry 3 on, expected none, found 1",
        "",
    ),
    (CLIMB, 4, {"level": 1}, "its level is wrong: expected 2, found 1", ""),
    (CLIMB, 4, {"kind": "tail"}, "its kind is wrong: expected upgrade, found tail", ""),
    (
        CLIMB,
        2,
        {"kind": "upgrade"},
        "its kind is wrong: expected tail or normal, found upgrade",
        "",
    ),
    (CLIMB, 2, {"kind": "tail"}, "its kind is wrong: expected normal, found tail", ""),
    (
        CLIMB,
        1,
        {"invested_until": 0},
        "it invests until a time before its own: expected at least 1, found 0",
        "",
    ),
    (
        CLIMB,
        1,
        {"invested_until": 3},
        "it invests more than its budget: expected at most 1, found 2",
        "",
    ),
    (
        CLIMB,
        1,
        {"invested_until": "3/2"},
        "it stops investing too soon: of its budget, expected 1, found 1/2",
        "",
    ),
    (
        PAIR,
        1,
        {"invested_until": "9/8"},
        "it stops investing too soon: for the counter of 'a', expected 1/2, found 1/4",
        "",
    ),
    (
        PAIR,
        1,
        {"invested_until": "3/2"},
        "its investment should have ended earlier: for the counter of 'a', expected 1/2, found 1",
        "",
    ),
    *(
        (
            record,
            1,
            {"invested_until": 3},
            "its investment should have ended earlier: "
            "expected delay to accrue just before 3, found none",
            "",
        )
        for record in (STALLED, FILLS)
    ),
    (
        CLIMB,
        1,
        {"investments": paid(2)},
        "the total of its investments is wrong: expected 1, found 2",
        "",
    ),
    (
        AHEAD,
        2,
        {"investments": paid(1)},
        "it misstates what was paid ahead: expected 1, found 0; missing 'q1'; extra none",
        "q1",
    ),
    (
        AHEAD,
        2,
        {"investments": paid(1, [(3, "q1")])},
        "it misstates what was paid ahead, for 'q1': expected 2, found 3",
        "q1",
    ),
    (
        PAIR,
        1,
        {"investments": paid(1, a="5/4")},
        "it names the wrong items as filled: expected 2, found 1; missing 'b'; extra none",
        "",
    ),
    (
        PAIR,
        1,
        {"investments": paid(1, a="5/4", b="9/8")},
        "the counter of 'b' does not fill at the time that it gives, by what it gains until then: "
        "expected 1/2, found 1/4",
        "",
    ),
    (
        FILLS,
        1,
        {"investments": paid(1, a=3)},
        "the counter of 'a' does not fill at the time that it gives: "
        "expected delay to accrue just before 3, found none",
        "",
    ),
    (
        FREE,
        1,
        {"investments": paid(0, a=2)},
        "the counter of 'a' does not fill at the time that it gives, but at once: "
        "expected 1, found 2",
        "",
    ),
    (
        PAIR,
        1,
        {"served": ("q1",)},
        "it should serve just the requests whose counters are full: "
        "expected 2, found 1; missing 'q2'; extra none",
        "q2",
    ),
    (
        PAIR,
        1,
        {"served": ("q2", "q1")},
        "it should list what it serves once each, in file order: "
        "expected 'q1', 'q2', found 'q2', 'q1'",
        "",
    ),
    (DUE, 1, {"time": -1}, "no request is waiting at that time: expected 1, found -1", ""),
    (DUE, 1, {"time": 2}, "it is not at the first deadline that waits: expected 1, found 2", "q1"),
    (
        DUE,
        1,
        {"triggering": Selection()},
        "its triggering requests are wrong: expected 1, found 0; missing 'q1'; extra none",
        "q1",
    ),
    (
        DUE,
        1,
        {"eligible": Selection(plus=("q1", "q2"))},
        "its eligible requests are wrong: expected 3, found 2; missing 'q3'; extra none",
        "q3",
    ),
    (
        DUE,
        1,
        {"invested_until": 3},
        "its tau is not the last deadline it reaches: expected 2, found 3",
        "",
    ),
    (
        DUE,
        1,
        {"investments": paid(3, a=1, b=2)},
        "the total of its payments is wrong: expected 2, found 3",
        "",
    ),
    (
        DUE,
        1,
        {"investments": paid(2, a=1)},
        "the items it buys, or their deadlines, are wrong: "
        "expected 2, found 1; missing 'b'; extra none",
        "",
    ),
    (
        DUE,
        1,
        {"investments": paid(2, a=1, b=1)},
        "the items it buys, or their deadlines, are wrong, for 'b': expected 2, found 1",
        "",
    ),
    (
        DUE,
        1,
        {"investments": paid(2, [(4, "q3")], a=1, b=2)},
        "with deadlines no delay is paid ahead: expected none, found some until 4",
        "",
    ),
    (
        DUE,
        1,
        {"served": ("q1", "q2", "q3")},
        "it should serve just the requests for items that it buys: "
        "expected 2, found 3; missing none; extra 'q3'",
        "q3",
    ),
]


@pytest.mark.parametrize(("record", "number", "fields", "note", "requests"), WRONG)
def test_a_rejection_gives_the_service_and_the_figures(record, number, fields, note, requests):
    times = {name: Rational(fields[name]) for name in fields.keys() & {"time", "invested_until"}}
    found = verdict(changed(record, number, **fields | times), "rules")
    assert (found.status, found.services, found.note) == ("violated", (number,), note)
    assert " ".join(found.requests) == requests


@pytest.mark.parametrize(
    ("record", "kept", "left"),
    [(AHEAD, 1, "'q1', 'q2'"), (PAIR, 0, "'q1', 'q2'"), (DUE, 1, "'q3', 'q4', 'q5'")],
)
def test_a_record_that_ends_too_soon_names_those_that_wait(record, kept, left):
    found = verdict(replace(record, services=record.services[:kept]), "rules")
    assert found.note == f"the record ends too soon: expected no request to be left, found {left}"
    assert (found.services, str(list(found.requests))) == ((), f"[{left}]")


def test_a_service_after_the_last_deadline_is_one_too_many():
    error = rejection(replace(DUE, services=(*DUE.services, DUE.services[-1])))
    assert str(error).endswith("expected no more services, found one at 6")


def test_a_request_that_arrives_just_as_an_investment_ends_has_no_pointer():
    requests = [
        Request("a", 0, Delay.points([(2, 2), (9, 2)], 1)),
        Request("b", 2, Delay.linear(1)),
    ]
    record = recorded(Instance(Cost.levels([(1, 1)]), requests, {"a": 3}))
    assert record.services[1].pointer is None and rejection(record) is None


def test_a_primary_service_looks_for_no_witnesses():
    """The patient request has waited through a normal service when the fourth service comes."""
    patient = Request("z", 0, Delay.points([(99, 0)], 1))
    requests = [patient, *(Request("a", time, Delay.linear(1)) for time in (0, 10, 20))]
    record = recorded(Instance(Cost.levels([(1, 1), (3, "1/2")]), requests, {"a": 3}))
    assert [service.kind for service in record.services[:4]] == [
        "primary",
        "normal",
        "tail",
        "primary",
    ]
    assert rejection(record) is None


def test_file_order_is_not_the_order_of_the_ids():
    requests = [Request("a", 0, Delay.linear(1), id=name) for name in ("y", "z", "x")]
    record = recorded(Instance(Cost.levels([(1, 0)]), requests))
    assert record.services[0].served == ("y", "z", "x") and rejection(record) is None


@pytest.mark.parametrize("first", range(0, 120, 10))
def test_the_algorithms_runs_are_accepted(first):
    for seed in range(first, first + 10):
        assert rejection(recorded(crowded_instance(seed))) is None, seed


@pytest.mark.parametrize("name", CASES)
def test_changing_any_field_of_any_service_is_rejected_with_figures(name):
    record = CASES[name]
    assert rejection(record) is None
    for index in range(min(len(record.services), 9)):
        for forged in corruptions(record, index):
            assert re.search("expected .+, found .", str(rejection(forged))), forged.services


@pytest.mark.parametrize("field", ["time", "invested_until"])
@pytest.mark.parametrize("error", [-1e-15, 1e-15])
@pytest.mark.parametrize("record", [PAIR, CLIMB, DUE])
def test_a_time_that_was_rounded_is_called_so(record, field, error):
    rounded = getattr(record.services[0], field) + Rational(error)
    assert "rounding: try `vjrp check --within" in str(
        rejection(changed(record, 1, **{field: rounded}))
    )


def test_the_hint_comes_only_for_a_difference_of_at_most_one_in_a_million():
    assert versus(Rational(-3 * 10**6), Rational(-3 * 10**6 + 3)) == (
        "expected -3000000, found -2999997. They differ by only ~3, which looks like rounding: "
        "try `vjrp check --within 1e-6`"
    )
    assert "only ~0.33, " in versus(Rational(10**6), 10**6 + Rational(1, 3))
    assert (
        versus(Rational(10**6), 10**6 + Rational(11, 10)) == "expected 1000000, found 10000011/10"
    )


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Rational(-999999999, 999999998), "-999999999/999999998"),
        (Rational(-(10**9)), "~-1000000000"),
        (Rational(1, 10**9), "~1e-9"),
        (Rational(2 * 10**50 + 1, 3 * 10**50), "~0.6666666667"),
        (Rational(2) ** 4_000_000, "~9.608507308e+1204119"),
        (Rational(1, 2) ** 4_000_000, "~1.040744382e-1204120"),
        (1 + square_root(Rational(2, 10**80)), "~1"),
    ],
    ids=range(7),
)
def test_a_figure_is_short_and_says_if_it_is_rounded(number, text):
    assert figure(number) == text


def test_a_long_list_is_cut_short():
    assert [listed(range(n)) for n in (6, 7)] == ["0, 1, 2, 3, 4, 5", "0, 1, 2, 3, 4, 5 and 1 more"]
