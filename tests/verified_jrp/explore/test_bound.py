"""The linear programs: their answers, their evidence, and that their rows are true of real runs."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import example, given, settings

from invariants import CLAIMS, Rational
from invariants.checker import ledger_of
from invariants.numbers import total
from invariants.optimum.offline import read_evidence
from invariants.ratio.multipliers import require_proof
from invariants.ratio.phases import Accounts
from invariants.schedule import Rejected
from tests.any_schedule import prepaying_record, records
from verified_jrp.explore.bound import PAPER, PHASES, SHORT, derive

SYSTEMS = pytest.mark.parametrize(
    "system", [PAPER, SHORT, PHASES], ids=["paper", "short", "phases"]
)


def test_the_ratios():
    assert [derive(s).ratio for s in (PAPER, SHORT, PHASES)] == [492, 56, Rational(47, 2)]


@SYSTEMS
def test_every_inequality_names_a_real_check(system):
    for inequality in system.inequalities:
        assert inequality.checks and set(inequality.checks) <= CLAIMS.keys()


@SYSTEMS
def test_a_tampered_multiplier_is_rejected(system):
    bound = derive(system)
    for index, multiplier in enumerate(bound.multipliers):
        for wrong in (multiplier - Rational(1, 10**20), multiplier + 100):
            tampered = [*bound.multipliers[:index], wrong, *bound.multipliers[index + 1 :]]
            with pytest.raises(Rejected):
                require_proof(system, tampered, bound.ratio)
    with pytest.raises(Rejected):
        require_proof(system, bound.multipliers, bound.ratio - Rational(1, 10**20))


def test_without_a_needed_lemma_there_is_no_bound():
    with pytest.raises(Rejected, match="do not bound"):
        derive(replace(PAPER, inequalities=PAPER.inequalities[:-1]))


def test_every_step_of_the_proof_stands_behind_a_row():
    named = {id for system in (SHORT, PHASES) for row in system.inequalities for id in row.checks}
    others = {"sharper/ratio", "sharper/distortion", "sharper/services"}
    assert {id for id in CLAIMS if id.startswith("sharper/")} - named == others


@pytest.mark.parametrize("place", range(len(PHASES.inequalities)))
def test_no_row_can_be_spared(place):
    rows = PHASES.inequalities[:place] + PHASES.inequalities[place + 1 :]
    with suppress(Rejected):  # then there is no bound at all
        assert derive(replace(PHASES, inequalities=rows)).ratio > Rational(47, 2)


def sigma(entries):
    return total(entry.sigma for entry in entries)


def quantities(record):
    """The table of quantities in proofs_notes/sharper-bound.md, and the paper's, for one run."""
    ledger = ledger_of(record)
    schedule = read_evidence(record.instance, record.levels, (record.optimum, None)).schedule
    accounts = Accounts(ledger, schedule)
    value = defaultdict(Rational, ALG=ledger.cost_at_levels(), Z=sigma(accounts.shadowed))
    for kind in ("primary", "upgrade", "tail", "normal"):
        value[kind[0]], value[kind[0].upper()] = sigma(ledger.of_kind(kind)), ledger.charged(kind)
    value["intervals"] = total(entry.investment for entry in ledger.of_kind("normal"))
    add_phases(value, accounts)
    add_orders(value, accounts)
    add_investments(value, accounts)
    return value


def add_phases(value, accounts):
    for phase in accounts.phases:
        value["H"] += sigma(e for e in phase.linked if e.head is e and e in accounts.exposed)
        value["B"] += phase.hit * (accounts.toll(phase) - accounts.net_toll(phase))
        value["Y_hit" if phase.hit else "Y_rest"] += accounts.toll(phase)


def add_orders(value, accounts):
    for index, order in enumerate(accounts.schedule):
        value["D"] += order.delay
        value["S"] += order.sigma
        value["I"] += order.delta * order.weight
        value["M"] += accounts.levels[0].sigma
        if accounts.dips(index, order.level):
            value["S_dip"] += order.sigma
    value["OPT"] = value["D"] + value["S"] + value["I"]


def add_investments(value, accounts):
    for entry, phase in accounts.exposed.items():
        value["X"] += phase.price * entry.sigma
        value["E"] += entry.investment
    for (index, phase), late in accounts.late.items():
        value["E"] -= late.amount
        value["K"] += phase.price * late.counted
        if phase.level == accounts.schedule[index].level:
            value["F"] += late.prepaid
        else:
            value["G"] += late.prepaid
            value["G_priced"] += phase.price * late.prepaid


def test_the_quantities_of_a_run_that_prepays():
    """The driver's phases expose three services of sigma 1 at price 2, and three of 2 at 3."""
    values = quantities(prepaying_record())
    stated = {"X": "24", "Y_rest": "7", "K": "0", "F": "3/4", "G": "1/4", "G_priced": "3/4"}
    assert {name: str(values[name]) for name in stated} == stated


@settings(max_examples=50)
@given(records())
@example(prepaying_record())
def test_every_row_is_true_of_real_runs(record):
    values = quantities(record)
    rows = [row for system in (PAPER, SHORT, PHASES) for row in system.inequalities]
    assert [row for row in rows if not row.holds_at(values)] == []
