"""A user's claims, and the view that they read."""

from dataclasses import replace
from fractions import Fraction
from importlib.resources import files

import pytest

import invariants
from invariants import ClaimError, Evidence, Service, at_most, holds
from verified_jrp import Cost, Delay, Instance, Request, load_instance, run

DEMO = run(load_instance(files("verified_jrp") / "examples" / "demo.json"), seconds=0)
BOUNDED = replace(DEMO.record, optimum=Evidence(DEMO.record.optimum.schedule, {}))  # 0 to 90.5


def verdict(claim, record=DEMO.record):
    return invariants.check(record, [claim])[-1]


def test_the_view_has_real_sets_and_the_costs_of_definition_11():
    view = DEMO.view
    upgrade = view.services[3]
    assert (upgrade.number, upgrade.time, upgrade.level, upgrade.kind) == (4, 11, 2, "upgrade")
    assert (upgrade.sigma, upgrade.pointer, upgrade.witnesses) == (8, 3, (2, 3))
    assert upgrade.served == {"q1", "q2"} and upgrade.served < upgrade.eligible
    assert upgrade.triggering <= upgrade.eligible and isinstance(upgrade.triggering, frozenset)
    assert (upgrade.triggering_delay, upgrade.investment, upgrade.charged) == (4, 8, 20)
    assert upgrade.invested_until == DEMO.services[3].invested_until
    assert view.services[0].pointer is None and view.services[0].charged == 8
    assert (view.total, view.optimum, view.levels) == (DEMO.total, DEMO.lower, DEMO.levels)
    assert list(view.requests) == [f"q{n}" for n in range(1, 11)]
    assert view.weights == DEMO.instance.weights


def test_the_view_is_read_only():
    for target, name in ((DEMO.view, "total"), (DEMO.view.services[0], "served")):
        with pytest.raises(AttributeError, match="read-only"):
            setattr(target, name, 0)
    with pytest.raises(TypeError):
        DEMO.view.requests["q1"] = None


@pytest.mark.parametrize("ask", [len, lambda selection: "q1" in selection])
def test_a_compact_selection_points_to_the_view(ask):
    selection = DEMO.services[3].eligible
    with pytest.raises(TypeError, match=r"Result\.view"):
        ask(selection)
    assert selection and selection._replace(minus=("x",)) == (*selection[:2], ("x",))


def test_a_claim_has_a_name_a_text_cases_and_tightness():
    def normal_invests_twice(run):
        """A normal service invests
        at most 2 sigma.

        More words."""
        for s in run.services:
            if s.kind == "normal":
                yield at_most(s.investment, 2 * s.sigma, services=[s.number], note="here")

    found = verdict(normal_invests_twice)
    assert (found.id, found.status, found.cases) == ("normal_invests_twice", "held", 6)
    assert found.claim == "A normal service invests at most 2 sigma."
    assert (found.tightness, found.services, found.note) == (Fraction(1, 2), (2,), "here")


@pytest.mark.parametrize(
    ("claim", "exactly", "bounded"),
    [
        (lambda run: [], "vacuous", "vacuous"),
        (lambda run: [holds(run.services)], "held", "held"),
        (lambda run: [at_most(1, 1), holds(False)], "violated", "violated"),
        (lambda run: at_most(run.total, 3 * run.optimum), "held", "undecided"),
        (lambda run: [at_most(run.total, run.optimum * 2)], "violated", "violated"),
        (lambda run: [at_most(run.total / run.optimum, 3)], "held", "undecided"),
        (lambda run: [at_most(run.optimum, Fraction(181, 2))], "held", "held"),
        (lambda run: [at_most(Fraction(181, 2), run.optimum)], "held", "undecided"),
        (lambda run: [holds(run.optimum != 7)], "held", "undecided"),
        (lambda run: [holds(run.total > run.optimum)], "held", "held"),
        (lambda run: (holds(x < run.optimum) for x in (1000, 50)), "violated", "violated"),
    ],
)
def test_a_bounded_optimum_decides_only_what_it_settles(claim, exactly, bounded):
    assert (verdict(claim).status, verdict(claim, BOUNDED).status) == (exactly, bounded)


def test_without_evidence_the_run_itself_bounds_the_optimum():
    record = replace(DEMO.record, optimum=None)
    assert verdict(lambda run: [at_most(run.optimum, run.total)], record).status == "held"


def test_a_bounded_optimum_mixes_with_algebraic_numbers():
    square = Instance(Cost.levels([(2, 1)]), [Request("a", 0, Delay.expression("t**2 + t**3"))])
    record = run(square, check=False).record

    def claim(run):
        time = run.services[0].time + run.services[0].invested_until
        yield holds(time * run.optimum < 100 and time + run.optimum > 0 and -time < run.optimum)

    assert verdict(claim, record).status == "held"


def test_what_a_record_leaves_out_is_undecided():
    bare = [
        Service(s.time, s.served, level=s.level, kind=s.kind, invested_until=s.invested_until)
        for s in DEMO.services
    ]
    record = replace(DEMO.record, services=tuple(bare))
    for field, lacks in (("pointer", "pointers"), ("investment", "details")):
        found = verdict(lambda run, f=field: [holds(getattr(run.services[1], f))], record)
        assert (found.status, found.note) == ("undecided", f"the record lacks {lacks}")
    assert verdict(lambda run: [holds(run.services[1].level)], record).status == "held"


def test_a_broken_record_decides_nothing():
    for services in (DEMO.services[:-1], DEMO.services[::-1]):
        found = verdict(lambda run: [at_most(0, run.total)], replace(BOUNDED, services=services))
        assert found.status == "undecided"


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        (lambda run: [at_most(1 // 0, 1)], "(?s)Traceback.*test_user_claims.*ZeroDivisionError"),
        (lambda run: [at_most(0.5 * run.total, 1)], "exact number"),
        (lambda run: [True], "not a bool"),
        (lambda run: None, "must yield"),
        (lambda run: [holds(at_most(2, 1))], "always true"),
        (lambda run: [holds(s.level > 9 for s in run.services)], "always true"),
        ("text", "must be a function"),
    ],
)
def test_a_faulty_claim_is_an_error_and_no_verdict(claim, message):
    with pytest.raises(ClaimError, match=message):
        verdict(claim)


def test_names_must_differ():
    def rules(run):
        yield holds(True)

    for claims in ([rules], [lambda run: [], lambda run: []]):
        with pytest.raises(ClaimError, match="two checks are called"):
            invariants.check(DEMO.record, claims)
