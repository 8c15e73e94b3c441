"""The `reference` check: whether another implementation made the services of the algorithm.

An implementation that rounds may differ in its times by a relative amount R. It may also decide a
near tie the other way. So a difference is a violation only if the reference's own run, up to that
difference, stays the same when every number of the instance is changed by a share of at most R.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise, zip_longest
from random import Random
from typing import NamedTuple

from invariants.figures import difference, figure, versus
from invariants.numbers import ONE, ZERO, Number, Rational
from invariants.problem import Level
from invariants.record import Service
from invariants.verdicts import Status, Verdict
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.instance import Instance, Request, has_deadlines
from verified_jrp.model.numbers import RationalLike, rational
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.paper.deadlines import DeadlineAlgorithm
from verified_jrp.online.policy import Policy, play
from verified_jrp.runs.playing import with_final_kinds

REFERENCE = "reference"
CLAIM = "The services are those of the reference implementation."
TOO_CLOSE = "a decision of the reference is too close to call"
_DIRECTIONS = 6  # in which the instance is changed, each forwards and backwards
_JUMP = 1000  # a time that moves this many times more than the instance did has jumped


class Reported(NamedTuple):
    """A service as another implementation reports it. Only the first two fields are required."""

    time: Number
    served: tuple[str, ...]
    level: int | None = None
    kind: str | None = None
    invested_until: Number | None = None


def read_within(within: RationalLike) -> Rational:
    with at("--within"):
        share = rational(within)
        if not 0 < share < 1:
            raise InputError(f"must be above 0 and below 1, such as 1e-9, not {quote(within)}")
    return share


def judge_agreement(
    instance: Instance, levels: Sequence[Level], found: Sequence[Reported], within: Rational = ZERO
) -> Verdict:
    """Compare with the reference on these levels. The empty services may all be left out."""
    reference = with_final_kinds(_services(instance, levels))
    lists_empty = not all(service.served for service in found)
    expected = [(n, s) for n, s in enumerate(reference, 1) if s.served or lists_empty]
    for place, (numbered, service) in enumerate(zip_longest(expected, found), 1):
        number, wanted = numbered or (len(reference), None)
        if why := _difference(wanted, service, within):
            excusable = within and _is_feasible(instance, found, within)
            if excusable and _is_close(instance, levels, number, within):
                return _verdict("undecided", TOO_CLOSE, place)
            return _verdict("violated", why, place)
    note = f"agrees within {float(within):g}" if within else ""
    return Verdict(REFERENCE, CLAIM, "held" if found else "vacuous", len(found), note=note)


def _verdict(status: Status, note: str, place: int) -> Verdict:
    return Verdict(REFERENCE, CLAIM, status, place, services=(place,), note=note)


def _difference(expected: Service | None, found: Reported | None, within: Rational) -> str:
    if expected is None or found is None:
        wanted, given = (
            "no more services" if s is None else f"a service at time {figure(s.time)}"
            for s in (expected, found)
        )
        return f"expected {wanted}, found {given}"
    if not _near(expected.time, found.time, within):
        return f"its time is wrong: {_versus(expected.time, found.time, within)}"
    if sorted(expected.served) != sorted(found.served):
        twice = ", and one is named twice" * (len(set(found.served)) < len(found.served))
        return f"it serves the wrong requests: {difference(expected.served, found.served)}{twice}"
    if found.level not in (None, expected.level):
        return f"its level is wrong: expected {expected.level}, found {found.level}"
    if found.kind not in (None, expected.kind, expected.kind.replace("normal", "tail")):
        return f"its kind is wrong: expected {expected.kind}, found {quote(found.kind)}"
    if (tau := found.invested_until) is None or _near(expected.invested_until, tau, within):
        return ""
    return f"its investment ends at the wrong time: {_versus(expected.invested_until, tau, within)}"


def _versus(expected: Number, found: Number, within: Rational) -> str:
    text = versus(expected, found).replace("vjrp check --within", "--within")
    return text.partition(", which looks like")[0] if within else text


def _near(expected: Number, found: Number, within: Rational) -> bool:
    return max(found - expected, expected - found) <= max(expected, -expected) * within


def _is_feasible(instance: Instance, found: Sequence[Reported], within: Rational) -> bool:
    """Whether the services are a schedule, up to rounding. No near tie excuses anything else."""
    requests = {request.id: request for request in instance.requests}
    if sorted(name for service in found for name in service.served) != sorted(requests):
        return False
    ordered = list(pairwise(service.time for service in found))
    for service in found:
        for request in map(requests.__getitem__, service.served):
            ordered.append((request.arrival, service.time))
            ordered += [] if request.deadline is None else [(service.time, request.deadline)]
    return all(early <= late or _near(early, late, within) for early, late in ordered)


def _is_close(instance: Instance, levels: Sequence[Level], count: int, within: Rational) -> bool:
    """Whether a change by the share `within` alters one of the first `count` services."""
    reference = list(islice(_services(instance, levels), count))
    for direction in range(_DIRECTIONS):
        for share in (within, -within):
            changed = islice(_services(*_changed(instance, levels, direction, share)), count)
            if not all(_alike(*pair, within * _JUMP) for pair in zip_longest(reference, changed)):
                return True
    return False


def _alike(one: Service | None, other: Service | None, within: Rational) -> bool:
    return (
        one is not None
        and other is not None
        and (one.served, one.level, one.pointer) == (other.served, other.level, other.pointer)
        and _near(one.time, other.time, within)
        and _near(one.invested_until, other.invested_until, within)
    )


def _changed(
    instance: Instance, levels: Sequence[Level], direction: int, share: Rational
) -> tuple[Instance, list[Level]]:
    random = Random(direction)

    def factor() -> Rational:
        return ONE + share * Rational(random.choice((-1, 1)) * random.randint(512, 1024), 1024)

    def changed(request: Request) -> Request:
        arrival, delay, deadline = request.arrival * factor(), request.delay, request.deadline
        return Request(
            request.item,
            arrival,
            None if delay is None else delay.scaled(factor()),
            id=request.id,
            deadline=None if deadline is None else max(arrival, deadline * factor()),
        )

    weights = {item: weight * factor() for item, weight in instance.weights.items()}
    lines = [Level(sigma * factor(), delta * factor()) for sigma, delta in levels]
    return Instance(instance.cost, map(changed, instance.requests), weights), lines


def _services(instance: Instance, levels: Sequence[Level]) -> Iterator[Service]:
    base = DeadlineAlgorithm if has_deadlines(instance) else Algorithm
    on_levels = type("Reference", (base,), {"choose_levels": lambda _: tuple(levels)})
    policy: Policy[Service] = on_levels(instance.cost, instance.weights)
    return play(policy, instance)
