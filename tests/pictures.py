"""Runs of every kind, for the tests of the pages and the figure."""

import json
import re
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

from invariants import check
from verified_jrp import Cost, Delay, Instance, Request, load_instance, run
from verified_jrp.fuzz.mutants import MUTANTS

CASES = Path(__file__).parent / "cases"
LEVELS = Cost.levels([(2, 2), (4, 1), (8, "1/4")])
AWKWARD_NAMES = [
    "<script>",
    "</script><script>window.ran = 1</script>",
    "<img src=x onerror=ran=1>",
    "<!-- & \"'",
    "line\u2028break\x00",
    "$x^2$ and $\\frac{",
    "{{ 7 * 7 }}",
    "螺栓",
]


def case(name):
    return load_instance(CASES / f"{name}.json")


def mutated(name, mutant):
    return run(case(name), policy=MUTANTS[mutant].algorithm, seconds=0.1)


def arriving(times, delay=None, items="abc"):
    delay = delay or Delay.linear(1)
    return Instance(LEVELS, [Request(items[k % len(items)], t, delay) for k, t in enumerate(times)])


def corrupted(**changes):
    """A run whose fifth service is changed after the fact, with the verdicts on that record."""
    result = example("thirty")
    services = list(result.services)
    services[4] = replace(services[4], **changes)
    record = replace(result.record, services=tuple(services))
    return replace(result, record=record, checks=check(record), total=None, ratio=None)


def awkward():
    requests = [Request(name, 0, Delay.linear(1), id=f"{name}!") for name in AWKWARD_NAMES]
    return replace(run(Instance(LEVELS, requests)), notices=("<script>window.ran = 1</script>",))


def with_deadlines():
    requests = [Request(f"part {k}", 0, deadline=k) for k in range(1, 13)]
    return Instance(LEVELS, requests)


def busy():
    times = [Fraction(k * k % 997, 50) for k in range(400)]
    return arriving(times, Delay.linear("1/4"), [f"item {k}" for k in range(150)])


EXAMPLES = {
    "thirty": lambda: run(case("thirty-unit-requests"), seconds=0.1),
    "climb": lambda: run(case("heavy-item-climbs-four-levels")),
    "empty": lambda: run(Instance(LEVELS, [])),
    "unchecked": lambda: run(case("one-request"), check=False),
    "violation": lambda: mutated("old-and-new-requests-trigger", "arbitrary-pointer"),
    "impossible": lambda: corrupted(served=("q4", "q4"), level=99),
    "awkward": awkward,
    "busy": lambda: run(busy(), seconds=0),
    "huge": lambda: run(arriving([0, 1, 10**400])),
    "far": lambda: run(arriving([10**400, 10**400 + 1, 10**400 + 5])),
    "tiny": lambda: run(arriving([0, 0, Fraction(1, 10**400)], Delay.linear(10**400))),
    "long": lambda: run(arriving([0, 1 + Fraction(1, 7**6000), 2])),
    "algebraic": lambda: run(arriving([0, 1, 2], Delay.expression("t**2"))),
    "enclosure": lambda: run(arriving([0, 1, 2], Delay.expression("exp(t) - 1"))),
    "deadlines": lambda: run(with_deadlines()),
}


@cache
def example(name):
    return EXAMPLES[name]()


def embedded(page):
    """The data that a page holds for its scripts."""
    return json.loads(re.search(r'id="data">(.*?)</script>', page, re.DOTALL)[1])


def campaign(**changes):
    def row(id, exercised, tightness, violated=0):
        tightest = tightness and f"tightest/{id}.json"
        counts = {"exercised": exercised, "undecided": 0, "violated": violated}
        return {"id": id, **counts, "tightness": tightness, "tightest": tightest}

    finding = {
        "check": "lemma-17",
        "count": 12,
        "requests": 2,
        "shrunk": True,
        "note": "<script>window.ran = 1</script>",
        "file": "out/violations/lemma-17.json",
        "replay": "vjrp run out/violations/lemma-17.json --mutant no-arrival-cutoff",
    }
    checks = [
        row("lemma-10", 0, None),
        row("lemma-14", 4000, "2" + "0" * 5000 + "/3" + "0" * 4999 + "1"),
        row("lemma-17", 1000, "1" + "0" * 400, violated=12),
    ]
    return {
        "format": 1,
        "folder": "out",
        "seed": "123",
        "mutant": "no-arrival-cutoff",
        "policy": None,
        "drop": None,
        "instances": 4000,
        "distinct": 3900,
        "seconds": 20,
        "arithmetic": {"rational": 3950, "algebraic": 50},
        "checks": checks,
        "violations": [finding],
        **changes,
    }
