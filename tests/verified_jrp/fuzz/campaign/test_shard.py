from contextlib import nullcontext
from dataclasses import replace
from math import inf

import pytest
from hypothesis.internal.conjecture import providers

from verified_jrp import Algorithm, Instance, Request, run
from verified_jrp.fuzz.campaign import trial
from verified_jrp.fuzz.campaign.results import Results, pack, unpack
from verified_jrp.fuzz.campaign.settings import Fault, Settings, Shard
from verified_jrp.fuzz.campaign.shard import run_shard
from verified_jrp.fuzz.campaign.shrinking import minimise
from verified_jrp.fuzz.mutants import MUTANTS
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay

HEAVY = Instance(Cost.levels([(1, 1), (2, 0)]), [Request("a", 0, Delay.linear(1))], {"a": 9})
SHARD = Shard(number=3, scores=(), stop=40, seconds=inf, timeout=10)


@pytest.fixture(autouse=True)
def fixed_constants(monkeypatch):
    monkeypatch.setattr(providers, "is_local_module_file", lambda path: False)


def harvest(shard, **settings):
    return run_shard(Settings(1, **settings), shard, nullcontext)


def test_a_shard_in_two_parts_adds_up_to_the_whole_in_either_order():
    whole = harvest(SHARD, mutant="double-budget")
    first = harvest(replace(SHARD, stop=15), mutant="double-budget")
    second = harvest(replace(SHARD, scores=first.scores), mutant="double-budget")
    assert first.digests + second.digests == whole.digests
    assert len(set(whole.digests)) == whole.results.instances == 40
    for parts in ((first, second), (second, first)):
        total = Results()
        for part in parts:
            total.add(part.results)
        assert total == whole.results


def test_the_tightest_instance_is_that_tight_in_a_run():
    tightest = harvest(SHARD).results.tightest
    for check in ("lemma-12", "lemma-19/offline-pays", "theorem-3"):
        verdicts = run(unpack(tightest[check].example.instance)).checks
        assert next(v.tightness for v in verdicts if v.id == check) == tightest[check].tightness


def test_a_shard_out_of_time_still_reaches_its_fatal_instances():
    results = harvest(replace(SHARD, seconds=0, fatal={5: Fault("time-out", "slow")})).results
    assert (results.instances, results.exercised["rules"]) == (6, 5)
    assert results.violations["time-out"].found.position == 3 * 250 + 5


def test_an_undecided_check_is_counted_as_such_and_is_never_the_tightest(monkeypatch):
    monkeypatch.setattr(trial, "offline_side", lambda *arguments, seconds: ())
    results = harvest(replace(SHARD, stop=5)).results
    assert results.undecided["theorem-3"] == 5
    assert "theorem-3" not in results.tightest


def test_a_crash_and_an_endless_run_are_findings_and_not_kills():
    class Crashes(Algorithm):
        def budget(self, level):
            return 1 // 0

    class Endless(Algorithm):
        def threshold(self, level, item):
            return self.weights[item] * 10**9

    verdicts, [(check, note)] = trial.try_instance(HEAVY, Crashes)
    assert (verdicts, check) == ((), "crash")
    assert "ZeroDivisionError" in note and "test_shard.py" in note
    verdicts, [(check, _)] = trial.try_instance(HEAVY, Endless)
    assert (verdicts, check) == ((), "too-many-services")


def test_a_variant_is_not_blamed_where_the_algorithm_fails_too(monkeypatch):
    mutant = MUTANTS["always-upgrade"].algorithm
    assert "lemma-18/witness" in dict(trial.try_instance(HEAVY, mutant).faults)
    monkeypatch.setattr(Algorithm, "budget", lambda self, level: self.levels[level - 1].sigma * 2)
    assert list(dict(trial.try_instance(HEAVY, mutant).faults)) == ["reference"]


def test_shrinking_leaves_only_what_the_failure_needs():
    delay = Delay.points([(2, 0), (3, 5)], "7/3")
    requests = [Request("abc"[k % 3], f"{7 * k + 1}/3", delay) for k in range(16)]
    cost = Cost.points([(0, 3), (2, 5), (9, 7), (40, 8), (41, 8)])
    mutant = MUTANTS["arbitrary-pointer"].algorithm

    def fails(text):
        return "lemma-19/disjoint" in dict(trial.try_instance(unpack(text), mutant).faults)

    smallest = minimise(Instance(cost, requests, {"a": 20, "b": "7/2"}), fails, probes=1000)
    assert fails(pack(smallest))
    assert len(smallest.requests) <= 3 and len(smallest.cost.lines) == 1
    assert min(request.arrival for request in smallest.requests) == 0
