"""This project's own checks: each can fail, and none does on a real run."""

from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings

from invariants import CLAIMS, Level, Rational, check
from invariants.claims import REGISTER
from tests.any_schedule import prepaying_record, records
from tests.corrupt import forge, linear, verdict
from tests.stored_verdicts import assert_violations_as_stored
from verified_jrp import run

SHARPER = [id for id in CLAIMS if id.startswith("sharper/")]

ONE = linear([(1, 1)], ("a", 0))
TWO = linear([(1, 1)], ("a", 0), ("b", 0))
HEAVY = linear([(1, 1), (2, "1/2")], ("a", 0), weights={"a": 10})  # an order has level 2


def chain(*intervals):
    """Services (t, tau) that each point to the last, of which the last serves q1."""
    services = [{"t": t, "tau": tau, "pointer": k} for k, (t, tau) in enumerate(intervals)]
    del services[0]["pointer"]
    services[-1]["served"] = "q1"
    return services


def steady(count):
    """A chain that invests 1 in each service, as the algorithm would, but never upgrades."""
    return chain(*((2 * k + 1, 2 * k + 2) for k in range(count)))


def with_levels(record, *levels):
    return replace(record, levels=tuple(Level(Rational(s), Rational(d)) for s, d in levels))


def under_a_straddle(instance, *services, offline):
    """A level-2 service that invests in q1 from 1 to 50, and these services in the meantime."""
    first = {"t": 1, "tau": 50, "level": 2, "eligible": "q1"}
    last = {"t": 60, "pointer": 1, "level": 2, "served": " ".join(r.id for r in instance.requests)}
    return forge(instance, first, *services, last, offline=offline)


def visit(*intervals):
    """A level-1 chain for q2, from service 2 on."""
    pointers = [{}, *({"pointer": k} for k in range(2, len(intervals) + 1))]
    pairs = zip(intervals, pointers, strict=True)
    return [{"t": t, "tau": tau, "eligible": "q2", **pointer} for (t, tau), pointer in pairs]


VISITED = linear([(1, 1), (2, "1/2")], ("a", 0), ("b", 2), ("c", 20), weights={"c": 10})
TALL = linear([(1, 1), (2, "1/2"), (4, "1/4")], ("a", 0))

FORGED = {
    "rebates": forge(
        TALL, {"t": "1.01", "level": 2}, {"t": 3, "pointer": 1, "level": 3, "upgrade": True}
    ),
    "dips": under_a_straddle(
        VISITED, *visit((3, 4), (5, 6), (7, 8), (9, 10)), offline={2: "q1 q2", 20: "q3"}
    ),
    "pinned": under_a_straddle(  # the first normal service overlaps the next, and so the order
        VISITED, *visit((3, 4), (5, 12), (7, 8), (9, 10)), offline={0: "q1", 11: "q2", 20: "q3"}
    ),
    "cost": forge(ONE, {"t": 1, "tau": "2.01", "served": "q1"}),
    "chains": forge(ONE, {"t": 1}, {"t": 2, "pointer": 1}, {"t": 3, "pointer": 1}),
    "witnesses": forge(HEAVY, *steady(3)[:2], {"t": 5, "pointer": 2, "level": 2, "upgrade": True}),
    "primaries": forge(ONE, {"t": 1}, {"t": 2, "served": "q1"}),
    "normal": forge(ONE, *steady(11)),
    "straddled": forge(
        HEAVY,
        {"t": 1, "tau": 5, "level": 2},
        {"t": 6, "pointer": 1, "level": 2, "upgrade": True, "served": "q1"},
        offline={4: "q1"},
    ),
    "shared": with_levels(forge(HEAVY, *steady(2)), (4, 1), (1, "1/2")),
    "exposed": forge(HEAVY, *steady(6)),
    "early": forge(ONE, *chain((1, 9), (2, 9), (10, 11)), offline={9: "q1"}),
    "counters": forge(ONE, *steady(3)),
    "straddlers": forge(
        TWO,
        {"t": 1, "tau": "3.01", "served": "q1"},
        {"t": 4, "pointer": 1, "served": "q2"},
        offline={2: "q1 q2"},
    ),
    "prices": with_levels(forge(ONE, *steady(1)), *((2**k, 1) for k in range(6))),
    "ratio": forge(ONE, {"t": 51, "served": "q1"}),
    "distortion": with_levels(forge(ONE, {"t": 1, "served": "q1"}), ("3.01", 1)),
    "services": forge(ONE, *steady(3)),
}


def test_every_check_has_a_forged_record():
    assert sorted(f"sharper/{name}" for name in FORGED) == sorted(SHARPER)


def test_a_checker_that_reads_the_accounts_keeps_its_name():
    assert REGISTER["sharper/shared"].on_run.__name__ == "shared"


@pytest.mark.parametrize("name", FORGED)
def test_a_forged_record_is_rejected(name):
    verdicts = [verdict for verdict in check(FORGED[name]) if verdict.id in SHARPER]
    assert f"sharper/{name}" in [verdict.id for verdict in verdicts if verdict.status == "violated"]
    assert_violations_as_stored("sharper", name, verdicts)


def test_an_exposed_service_must_invest_its_whole_budget():
    thrifty = forge(ONE, *chain((1, "1.99"), (3, 4)))
    assert verdict(thrifty, "sharper/exposed").status == "violated"


def test_without_a_straddle_nothing_may_be_prepaid():
    """Service 1 pays ahead for q1, but the last linked service before the order has ended."""
    first = {"t": 1, "tau": "1.5", "served": "q1", "eligible": "q1"}
    rest = {"t": "1.1", "tau": "1.2", "pointer": 1}, {"t": 3, "pointer": 2, "served": "q2"}
    found = verdict(forge(TWO, first, *rest, offline={"1.3": "q1 q2"}), "sharper/straddlers")
    assert (found.status, found.left, found.right) == ("violated", Rational(1, 2), 0)


def test_the_number_of_services_counts_weights_in_units_of_sigma():
    found = verdict(run(linear([(4, 1)], ("a", 0), weights={"a": 6})).record, "sharper/services")
    assert (found.left, found.right) == (2, 1 + 2)


@pytest.mark.hypothesis
def test_all_hold_on_real_runs_against_any_schedule_and_all_are_at_stake():
    held = Counter()

    @settings(max_examples=60)
    @given(records())
    def judge(record):
        verdicts = [v for v in check(record) if v.id in SHARPER]
        assert [v.id for v in verdicts if v.status == "violated"] == []
        # The certificate is empty, so only the claim about OPT itself is left open.
        assert [v.id for v in verdicts if v.status == "undecided"] == ["sharper/ratio"]
        held.update(v.id for v in verdicts if v.status == "held")

    judge()
    assert [id for id in SHARPER if held[id] < 3] == ["sharper/ratio"]


def test_all_hold_where_dear_phases_prepay():
    verdicts = {v.id: v.status for v in check(prepaying_record()) if v.id in SHARPER}
    assert "violated" not in verdicts.values() and verdicts["sharper/straddlers"] == "held"


@pytest.mark.parametrize(
    ("served", "held", "vacuous"),
    [("q1", "straddlers", "counters"), ("", "counters", "straddlers")],
)
def test_a_late_investment_puts_only_its_own_kind_at_stake(served, held, vacuous):
    first = {"t": 1, "tau": 2, "served": served, "eligible": "q1"}
    last = {"t": 3, "pointer": 1, "served": "q2" if served else "q1 q2"}
    record = forge(TWO, first, last, offline={"3/2": "q1 q2"})
    assert verdict(record, f"sharper/{held}").status == "held"
    assert verdict(record, f"sharper/{vacuous}").status == "vacuous"


def test_without_a_schedule_the_claims_about_one_are_undecided():
    record = replace(run(HEAVY).record, optimum=None, optimum_at_levels=None)
    held = {v.id for v in check(record) if v.id in SHARPER and v.status != "undecided"}
    names = ("cost", "rebates", "chains", "witnesses", "distortion", "services")
    assert held == {f"sharper/{name}" for name in names}


@pytest.mark.parametrize("id", ["sharper/cost", "sharper/ratio"])
def test_a_run_that_leaves_a_request_has_no_cost_to_judge(id):
    found = verdict(forge(TWO, {"t": 1, "served": "q1"}), id)
    assert found.status == "undecided" and "never served" in found.note


def test_with_no_requests_all_are_vacuous():
    verdicts = run(linear([(1, 1)])).checks
    assert {v.status for v in verdicts if v.id in SHARPER} == {"vacuous"}
