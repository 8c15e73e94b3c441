from contextlib import nullcontext
from dataclasses import replace
from math import inf

import pytest
from hypothesis.internal.conjecture import providers

from verified_jrp import Algorithm, InputError, Instance, Request, run
from verified_jrp.fuzz.campaign import trial
from verified_jrp.fuzz.campaign.corpus import Corpus
from verified_jrp.fuzz.campaign.drawing import ignore_local_constants
from verified_jrp.fuzz.campaign.results import Results, pack, unpack
from verified_jrp.fuzz.campaign.settings import Breeding, Fault, Settings, Shard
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


@pytest.mark.parametrize(
    "breeding",
    [None, Breeding("tightest lemma-12", (pack(HEAVY),), {}), Breeding(None, (pack(HEAVY),), {})],
    ids=["drawn", "climbing", "exploring"],
)
def test_a_shard_in_two_parts_adds_up_to_the_whole_in_either_order(breeding):
    shard = replace(SHARD, stop=14, breeding=breeding)
    whole = harvest(shard, mutant="double-budget")
    first = harvest(replace(shard, stop=8), mutant="double-budget")
    second = harvest(replace(shard, scores=first.scores), mutant="double-budget")
    assert first.digests + second.digests == whole.digests
    assert len(set(whole.digests)) == whole.results.instances == 14
    for parts in ((first, second), (second, first)):
        total, corpus = Results(), Corpus()
        for part in parts:
            total.add(part.results)
            corpus.add(part.leaders)
        assert total == whole.results
        assert corpus.before(4) == whole.leaders and not corpus.before(3)


def test_a_bred_instance_with_a_long_run_is_dropped_and_is_no_finding(monkeypatch):
    monkeypatch.setattr("verified_jrp.fuzz.campaign.shard.BRED_SERVICES", 4)
    found = harvest(replace(SHARD, stop=20, breeding=Breeding(None, (pack(HEAVY),), {})))
    assert None in found.scores
    assert (found.results.instances, found.results.violations) == (20, {})


@pytest.mark.parametrize("fate", ["renamed", "no longer called"])
def test_a_hypothesis_that_escapes_the_patch_is_refused(fate, monkeypatch):
    if fate == "renamed":
        monkeypatch.delattr(providers, "is_local_module_file")
    else:
        monkeypatch.setattr(providers, "_get_local_constants", lambda: providers._local_constants)
    with pytest.raises(InputError, match="a seed would not fix a campaign"):
        ignore_local_constants()


def test_the_tightest_instance_is_that_tight_in_a_run():
    tightest = harvest(SHARD).results.tightest
    for check in ("lemma-12", "lemma-19/offline-pays", "theorem-3"):
        verdicts = run(unpack(tightest[check].example.instance)).checks
        assert next(v.tightness for v in verdicts if v.id == check) == tightest[check].tightness


def test_a_shard_out_of_time_still_reaches_its_fatal_instances():
    tried = []
    run_shard(Settings(1), replace(SHARD, stop=6), lambda text: nullcontext(tried.append(text)))
    fatal = {tried[5]: Fault("time-out", "slow")}
    results = harvest(replace(SHARD, seconds=0, suspects=(*fatal,), fatal=fatal)).results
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

    verdicts, [(check, note)], *_ = trial.try_instance(HEAVY, Crashes)
    assert (verdicts, check) == ((), "crash")
    assert "ZeroDivisionError" in note and "test_shard.py" in note
    verdicts, [(check, _)], *_ = trial.try_instance(HEAVY, Endless)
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
