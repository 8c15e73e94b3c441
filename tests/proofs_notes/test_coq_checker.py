"""The checker that is proved sound in Coq accepts the Python algorithm, and nothing else."""

import json
from collections import Counter
from fractions import Fraction
from itertools import zip_longest

import pytest

from tests.coq_checker import campaign_instances, tied_instances, ties_in, verdict
from verified_jrp import LimitError, Limits, run, save_record
from verified_jrp.fuzz.mutants import MUTANTS

pytestmark = [pytest.mark.slow, pytest.mark.coq]

JUDGED = ("time", "level", "kind", "pointer", "invested_until", "served")
KINDS = ("primary", "normal", "upgrade", "tail")
MOMENT = Fraction(1, 10**30)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "record.json"


def recorded(instance, path, **options):
    save_record(run(instance, check=False, **options), path)
    return json.loads(path.read_text("utf-8"))


def verdict_on(record, path):
    path.write_text(json.dumps(record), "utf-8")
    return verdict(path)


# The algorithm's records.


def accepted_ties(instances, path):
    """Have each record accepted, and count the runs in which each tie arises."""
    counts = Counter()
    for instance in instances:
        services = recorded(instance, path)["services"]
        assert verdict(path)[0] == 0, instance
        ties, times = ties_in(instance)
        assert [service["time"] for service in services] == list(map(str, times))
        counts.update(ties | {service["kind"] for service in services})
    print(dict(sorted(counts.items())))
    return counts


def test_it_accepts_the_records_of_2000_campaign_instances(path):
    counts = accepted_ties(campaign_instances(2000), path)
    assert min(counts[kind] for kind in KINDS) >= 400


def test_it_accepts_the_records_of_instances_that_are_rich_in_ties(path):
    counts = accepted_ties(tied_instances(600), path)
    floors = {"T1": 200, "T2 at a trigger": 50, "T2 at tau": 25, "T3": 50, "T4": 200, "T5": 50}
    assert {tie: counts[tie] for tie, floor in floors.items() if counts[tie] < floor} == {}


# Mutants.


def first_wrong_service(right, record):
    """Its number. Normal and tail count as one kind, since a later service tells them apart."""

    def decisions(service):
        return service and [service[key] if service[key] != "normal" else "tail" for key in JUDGED]

    pairs = enumerate(zip_longest(right["services"], record["services"]), 1)
    return next((number for number, (a, b) in pairs if decisions(a) != decisions(b)), None)


@pytest.mark.parametrize("name", MUTANTS)
def test_it_rejects_each_mutant_at_its_first_wrong_service(name, path):
    """Where a mutant happens to do what the algorithm does, its record is accepted."""
    rejected = 0
    for instance in tied_instances(200):
        try:
            record = recorded(
                instance, path, policy=MUTANTS[name].algorithm, limits=Limits(services=60)
            )
        except LimitError:
            continue
        status, message = verdict(path)
        right = recorded(instance, path)
        number = first_wrong_service(right, record)
        if record["levels"] != right["levels"]:
            assert (status, "its levels" in message) == (1, True), instance
        elif number is None:
            assert status == 0, instance
        else:
            assert (status, f"service {number}:" in message) == (1, True), instance
        rejected += status == 1 and number is not None
        if rejected == 3:
            break
    assert rejected


# Forgeries.


def forgeries(service, number, ids):
    """For each key, wrong values that lie next to the right one."""
    served, pointer = service["served"], service["pointer"]
    return {
        "time": [str(Fraction(service["time"]) + step) for step in (MOMENT, -MOMENT)],
        "invested_until": [
            str(Fraction(service["invested_until"]) + step) for step in (MOMENT, -MOMENT)
        ],
        "level": [service["level"] + 1, service["level"] - 1, -1, 10**30],
        "kind": KINDS,
        "pointer": [None, 0, 1, number - 1, number, (pointer or 0) + 1, 10**30],
        "served": [
            served[1:],
            served[::-1],
            served + served[-1:],
            [*served, "unknown"],
            [name for name in ids if name in served or name == ids[-1]],
        ],
    }


@pytest.mark.parametrize("key", JUDGED)
def test_it_names_the_service_with_a_forged_key(key, path):
    tried = 0
    for instance in tied_instances(8):
        record = recorded(instance, path)
        ids = [request.id for request in instance.requests]
        for number, service in enumerate(record["services"][:10], 1):
            right = service[key]
            for wrong in forgeries(service, number, ids)[key]:
                if wrong != right:
                    service[key] = wrong
                    status, message = verdict_on(record, path)
                    assert (status, f"service {number}:" in message) == (1, True), record
                    tried += 1
            service[key] = right
    assert tried >= 80


def test_it_rejects_a_run_that_is_cut_short_or_goes_on(path):
    for instance in tied_instances(8):
        record = recorded(instance, path)
        *earlier, last = record["services"]
        status, message = verdict_on(record | {"services": earlier}, path)
        assert (status, "is never served" in message) == (1, True)
        status, message = verdict_on(record | {"services": [*earlier, last, last]}, path)
        assert (status, f"service {len(earlier) + 2}:" in message) == (1, True)


def one_level(requests, weights, services):
    """A record with sigma = delta = 1, and items that are named as their requests are."""
    keys = ("time", "invested_until", "kind", "served")
    return {
        "format": 1,
        "instance": {
            "cost": {"levels": [{"sigma": 1, "delta": 1}]},
            "weights": weights,
            "requests": [{"id": i, "item": i, "arrival": a, "delay": d} for i, a, d in requests],
        },
        "services": [{"level": 1, **dict(zip(keys, row, strict=True))} for row in services],
    }


STEADY = {"rate": 1}
OTHER_TIE_RULES = {  # requests, weights, the run, and the run under the opposite rule
    "T1": (
        [("a", 0, STEADY), ("b", 1, STEADY)],
        {"a": "1/2", "b": "1/2"},
        [(1, "3/2", "primary", ["a", "b"])],
        [(1, "3/2", "primary", ["a"]), (2, "5/2", "primary", ["b"])],
    ),
    "T2 at a trigger": (
        [("a", 0, {"points": [[1, 1], [2, 1]], "rate": 1})],
        {},
        [(1, 3, "primary", ["a"])],
        [(2, 3, "primary", ["a"])],
    ),
    "T2 at tau": (
        [("a", 0, {"points": [[2, 2], [3, 2]], "rate": 1})],
        {},
        [(1, 2, "primary", ["a"])],
        [(1, 3, "primary", ["a"])],
    ),
    "T4": (
        [("a", 0, STEADY)],
        {},
        [(1, 2, "primary", ["a"])],
        [(1, 2, "primary", []), (3, 3, "tail", ["a"])],
    ),
}


@pytest.mark.parametrize("tie", OTHER_TIE_RULES)
def test_it_rejects_the_opposite_tie_rule(tie, path):
    """For T3 and T5 that is done by the mutants lowest-level-first and strict-arrival-cutoff."""
    requests, weights, right, wrong = OTHER_TIE_RULES[tie]
    assert verdict_on(one_level(requests, weights, right), path)[0] == 0
    status, message = verdict_on(one_level(requests, weights, wrong), path)
    assert (status, "service 1:" in message) == (1, True)
