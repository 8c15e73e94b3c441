"""Making a failing instance smaller, one simplification at a time, until none is left to make.

It works on the instance and not on Hypothesis's choices. So it takes dozens of runs rather than
thousands, and also serves for an instance that kills the process it runs in.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import floor

from invariants.numbers import ONE, Number, Rational, nearby
from verified_jrp.fuzz.campaign.results import Violation, pack, unpack
from verified_jrp.fuzz.campaign.settings import DEATH, TIME_OUT, Probe
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.instance import Instance, Request
from verified_jrp.online.paper.levels import levels_for

MOST_PROBES = 1000
MOST_SECONDS = 120.0
MOST_FATAL_PROBES = 20  # each may cost a new process, or a wait
BRIEF_SECONDS = 1.0  # a hang is shrunk with this time-out, and then confirmed with the real one


def shrink(
    probe: Probe, violation: Violation, faults_of: Callable[[Probe], Mapping[str, str]]
) -> Violation:
    """The violation with its shrunk instance. `faults_of` gives a note for each failed check."""
    check = probe.check
    brief = (
        replace(probe, timeout=min(probe.timeout, BRIEF_SECONDS)) if check == TIME_OUT else probe
    )
    end = time.monotonic() + MOST_SECONDS
    smallest = minimise(
        unpack(probe.instance),
        lambda text: time.monotonic() < end and check in faults_of(replace(brief, instance=text)),
        MOST_FATAL_PROBES if check in (DEATH, TIME_OUT) else MOST_PROBES,
    )
    shrunk = violation.found._replace(requests=len(smallest.requests), instance=pack(smallest))
    for example in dict.fromkeys([shrunk, violation.found]):
        if (note := faults_of(replace(probe, instance=example.instance)).get(check)) is not None:
            return Violation(violation.found, note, example)
    note = f"{violation.note}; it did not happen again when tried alone"
    return Violation(violation.found, note, violation.found)


def minimise(instance: Instance, fails: Callable[[str], bool], probes: int) -> Instance:
    """The simplest instance found that `fails`, which is given each one packed."""
    tried: set[str] = set()
    size, resume = _size(instance), 0
    while True:
        candidates = list(enumerate(_simpler(instance)))
        for place, candidate in candidates[resume:] + candidates[:resume]:
            *_, text = smaller = _size(candidate)
            if smaller < size and text not in tried and len(tried) < probes:
                tried.add(text)
                if fails(text):
                    resume = place if smaller[0] == size[0] else 0  # what worked may work again
                    instance, size = candidate, smaller
                    break
        else:
            return instance


def _size(instance: Instance) -> tuple[int, int, int, bool, int, str]:
    text, cost = pack(instance), instance.cost
    counts = len(instance.requests), len(instance.weights), cost.source is not None
    return *counts, not cost.given_as_levels, len(text), text


def _simpler(instance: Instance) -> Iterator[Instance]:
    cost, weights = instance.cost, instance.weights
    for requests in _fewer_requests(instance.requests):
        yield _build(cost, requests, {r.item: weights[r.item] for r in requests})
        yield _build(cost, requests, weights)
    if not cost.given_as_levels:
        yield _build(Cost.levels(levels_for(cost, weights)), instance.requests, weights)
    elif len(cost.lines) > 1:
        for index in reversed(range(len(cost.lines))):
            fewer = Cost.levels(cost.lines[:index] + cost.lines[index + 1 :])
            yield _build(fewer, instance.requests, weights)
    for item, weight in weights.items():
        for lighter in (ONE, *_rounder(weight)):
            if lighter > 0:
                yield _build(cost, instance.requests, {**weights, item: lighter})
    for requests in _plainer_requests(instance.requests):
        yield _build(cost, requests, weights)


def _fewer_requests(requests: Sequence[Request]) -> Iterator[Sequence[Request]]:
    """Without a half, a quarter and so on of the requests, and last with them all."""
    length = len(requests) // 2
    while length:
        for start in range(0, len(requests), length):
            yield [*requests[:start], *requests[start + length :]]
        length //= 2
    yield requests


def _plainer_requests(requests: Sequence[Request]) -> Iterator[Sequence[Request]]:
    steady, first = Delay.linear(1), min(request.arrival for request in requests)
    yield [Request(r.item, r.arrival - first, r.delay) for r in requests]
    yield [Request(r.item, r.arrival, steady) for r in requests]
    for index, request in enumerate(requests):
        item, arrival, delay = request.item, request.arrival, request.delay
        plainer = [Request(item, arrival, steady), Request(item, first, delay)]
        plainer += (Request(item, rounder, delay) for rounder in _rounder(arrival))
        for other in plainer:
            yield [*requests[:index], other, *requests[index + 1 :]]


def _rounder(number: Number) -> list[Rational]:
    whole = floor(nearby(number))
    return [Rational(n) for n in (whole // 2, whole * 3 // 4, whole, whole - 1) if n >= 0]


def _build(cost: Cost, requests: Sequence[Request], weights: Mapping[str, Rational]) -> Instance:
    """The requests are numbered afresh."""
    return Instance(cost, (Request(r.item, r.arrival, r.delay) for r in requests), weights)
