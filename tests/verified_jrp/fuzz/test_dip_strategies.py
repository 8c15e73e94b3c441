"""What the instances aimed at dips reach, against their optimal schedules."""

from collections import Counter

from hypothesis import Phase, given, settings

from invariants.checker import ledger_of
from invariants.optimum.offline import read_evidence
from invariants.ratio.phases import Accounts
from verified_jrp import run
from verified_jrp.fuzz.dip_strategies import dip_instances


def aims(result):
    record = result.record
    ledger = ledger_of(record)
    schedule = read_evidence(record.instance, record.levels, (record.optimum, None)).schedule
    accounts = Accounts(ledger, schedule)
    straddles = [
        (k, level)
        for k in range(len(schedule))
        for level in range(2, len(record.levels) + 1)
        if accounts.straddler(k, level)
    ]
    late = [late for (_, phase), late in accounts.late.items() if phase.level > 1 and late.served]
    pinned = [
        (accounts.pinned(around[order.level - 2]), order.time)
        for order, around in zip(schedule, accounts.around, strict=True)
        if order.level > 1
    ]
    held = {verdict.id for verdict in result.checks if verdict.status == "held"}
    return {
        "a dip above level 1": any(accounts.dips(*straddle) for straddle in straddles),
        "a dip at level 3": any(accounts.dips(k, level) for k, level in straddles if level == 3),
        "a straddle without a dip": not all(accounts.dips(*straddle) for straddle in straddles),
        "paying ahead without a dip": any(not each.dips for each in late),
        "a pinned service before the order": any(e.time < t for own, t in pinned for e in own),
        **{name: f"sharper/{name}" in held for name in ("rebates", "dips", "pinned", "straddlers")},
    }


def test_they_reach_every_aim_and_break_no_check():
    reached = Counter()

    @settings(max_examples=80, phases=[Phase.generate])
    @given(dip_instances())
    def judge(instance):
        result = run(instance, seconds=0)
        assert not result.violations and 4 <= len(instance.requests) <= 7
        reached.update(aims(result))

    judge()
    assert {aim: count for aim, count in reached.items() if count < 4} == {}
