"""A run read back through the checkers' ledger, so that a picture shows what they judged."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from invariants.algebraic.limits import TooComplex
from invariants.deadlines import DeadlineLedger
from invariants.ledger import Entry, Ledger
from invariants.numbers import ZERO, Number, Rational
from invariants.problem import Demand, accrued
from invariants.record import Record
from invariants.schedule import Rejected
from verified_jrp.report.approximate import short


class Replay(NamedTuple):
    """The ledger's entries. If they stop short of the record's services, `obstacle` says why."""

    entries: Sequence[Entry]
    obstacle: str = ""


class Counter(NamedTuple):
    """counter(l, i) as one service found it, and what that service added."""

    item: str
    before: Rational
    added: Rational


class Cohort(NamedTuple):
    """Requests of one level whose delay is paid up to one time."""

    level: int
    paid_until: Number
    requests: list[Demand]


class Standings:
    """Each request's level and how far its delay is paid, after the services seen so far."""

    def __init__(self) -> None:
        self._left_at: dict[str, tuple[int, Number]] = {}

    def see(self, entry: Entry) -> None:
        for _, end, requests in entry.stretches:
            self._left_at.update(dict.fromkeys((q.id for q in requests), (entry.level, end)))

    def cohorts(self, requests: Iterable[Demand]) -> list[Cohort]:
        alike: dict[tuple[int, int], Cohort] = {}
        for request in requests:
            level, paid_until = self._left_at.get(request.id) or (1, request.arrival)
            if (key := (level, id(paid_until))) not in alike:
                alike[key] = Cohort(level, paid_until, [])
            alike[key].requests.append(request)
        return list(alike.values())


def replay(record: Record) -> Replay:
    if record.policy is not None:
        return Replay(())
    ledger_type = DeadlineLedger if record.instance.has_deadlines else Ledger
    ledger = ledger_type(record.instance, record.levels)
    for request in record.instance.requests:
        ledger.arrive(request)
    for number, service in enumerate(record.services, 1):
        try:
            ledger.add(service)
        except Rejected as error:
            return Replay(ledger.entries, f"Service {number} is impossible: {error}.")
        except TooComplex:
            return Replay(ledger.entries, f"At service {number} the exact numbers grow too large.")
    return Replay(ledger.entries)


def counters(entries: Sequence[Entry]) -> Iterator[list[Counter]]:
    """For each service, the counters of its eligible items, as the recorded investments fill them.

    A counter starts again from 0 when a service of its level serves its item.
    """
    values: dict[int, dict[str, Rational]] = defaultdict(dict)
    for entry in entries:
        level = values[entry.level]
        added = _invested_by_item(entry)
        yield [Counter(item, level.get(item, ZERO), amount) for item, amount in added.items()]
        for item, amount in added.items():
            level[item] = short(level.get(item, ZERO) + amount)
        for request in entry.served:
            level.pop(request.item, None)


def _invested_by_item(entry: Entry) -> dict[str, Rational]:
    amounts: dict[str, Rational] = defaultdict(Rational)
    for start, end, requests in entry.stretches:
        span = short(end - start)
        by_item: dict[str, list[Demand]] = defaultdict(list)
        for request in requests:
            by_item[request.item].append(request)
        for item, alike in by_item.items():
            amounts[item] += short(accrued(alike, start, end, span))
    return amounts
