"""Waiting requests, kept in groups that the algorithm always treats alike."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from invariants.numbers import Number
from invariants.record import Selection
from verified_jrp.model.instance import Request
from verified_jrp.model.numbers import unrounded
from verified_jrp.online.sums import Load


class Bundle(NamedTuple):
    """A cohort's requests for one item, and their delay."""

    requests: tuple[Request, ...]
    load: Load


_LOAD = attrgetter("load")


class Leftover(NamedTuple):
    """What one service left unserved: the bundles of each cohort, before and after `regroup`."""

    service: int
    apart: Sequence[Mapping[str, Bundle]]
    joined: Sequence[Mapping[str, Bundle]]


@dataclass(frozen=True, eq=False)
class Cohort:
    """Active requests that share their level, their pointer and the time they are paid up to.

    The paper keeps these three for each request. A service gives the same values to all it leaves
    behind, so keeping them for each cohort lets one long-number operation serve thousands.
    """

    level: int
    pointer: int | None
    paid_until: Number
    _bundles: Mapping[str, Bundle]
    _origin: Leftover | None = None

    @property
    def requests(self) -> list[Request]:
        return [request for bundle in self._bundles.values() for request in bundle.requests]

    @cached_property
    def _load(self) -> Load:
        return Load.together(map(_LOAD, self._bundles.values()))

    def updated(self, *, level: int, pointer: int | None, paid_until: Number) -> Cohort:
        """The same requests with new values."""
        paid_until = unrounded(paid_until, "paid_until")
        return Cohort(level, pointer, paid_until, self._bundles, self._origin)


def newcomers(requests: Sequence[Request]) -> Cohort:
    """Initialisation: the requests of one instant are at level 1, and their pointer is NULL."""
    arrival = requests[0].arrival
    return Cohort(1, None, arrival, _merge(_alone(request, arrival) for request in requests))


def load_of(cohort: Cohort) -> Load:
    return cohort._load


def loads_by_item(cohort: Cohort) -> Iterable[tuple[str, Load]]:
    return zip(cohort._bundles, map(_LOAD, cohort._bundles.values()), strict=True)


def owing(cohort: Cohort, time: Number) -> Cohort | None:
    """The part of a cohort whose residual delay is positive at `time`, if there is one."""
    if time <= cohort.paid_until:
        return None
    if not cohort._load.terms:
        return cohort
    alone = (_alone(request, request.arrival) for request in cohort.requests)
    bundles = _merge(
        (item, bundle)
        for item, bundle in alone
        if all(term.at(time) > term.at(cohort.paid_until) for term in bundle.load.terms)
    )
    return replace(cohort, _bundles=bundles) if bundles else None


def split(cohort: Cohort, items: set[str]) -> tuple[list[Request], Cohort | None]:
    """A cohort's requests for these items, and the cohort of the others if there are any."""
    rest = dict(cohort._bundles)
    taken = [request for item in rest.keys() & items for request in rest.pop(item).requests]
    return taken, replace(cohort, _bundles=rest) if rest else None


def regroup(cohorts: Sequence[Cohort], service: int) -> list[Cohort]:
    """What a service leaves behind, with the cohorts that have become alike joined."""
    alike: dict[tuple[int, int | None, int], list[Cohort]] = {}
    for cohort in cohorts:
        alike.setdefault((cohort.level, cohort.pointer, id(cohort.paid_until)), []).append(cohort)
    joined = [_join(group) for group in alike.values()]
    origin = Leftover(service, [cohort._bundles for cohort in cohorts], joined)
    return [
        replace(group[0], _bundles=bundles, _origin=origin)
        for group, bundles in zip(alike.values(), joined, strict=True)
    ]


def describe(cohorts: Iterable[Cohort]) -> Selection:
    """The cohorts' requests for the record, by what earlier services left where that is shorter."""
    chosen: dict[int, tuple[Leftover, list[Mapping[str, Bundle]]]] = {}
    plus: list[str] = []
    for cohort in cohorts:
        if (origin := cohort._origin) is None:
            plus += _ids([cohort._bundles])
        else:
            chosen.setdefault(origin.service, (origin, []))[1].append(cohort._bundles)
    left_by: list[int] = []
    minus: list[str] = []
    for origin, parts in chosen.values():
        if set(map(id, parts)) != set(map(id, origin.joined)):
            ids, left = _ids(parts), _ids(origin.apart)
            if 2 * len(ids) <= len(left):
                plus += ids
                continue
            present = set(ids)
            minus += (name for name in left if name not in present)
        left_by.append(origin.service)
    return Selection(tuple(sorted(left_by)), tuple(plus), tuple(minus))


def _ids(parts: Iterable[Mapping[str, Bundle]]) -> list[str]:
    return [r.id for bundles in parts for bundle in bundles.values() for r in bundle.requests]


def _alone(request: Request, arrival: Number) -> tuple[str, Bundle]:
    assert request.delay is not None
    return request.item, Bundle((request,), Load.of(request.delay, arrival))


def _join(cohorts: Iterable[Cohort]) -> dict[str, Bundle]:
    """Only the items that several cohorts share need any work."""
    joined: dict[str, Bundle] = {}
    for cohort in cohorts:
        bundles = cohort._bundles
        shared = joined.keys() & bundles.keys()
        sums = {item: _together([joined[item], bundles[item]]) for item in shared}
        joined |= bundles
        joined |= sums
    return joined


def _merge(bundles: Iterable[tuple[str, Bundle]]) -> dict[str, Bundle]:
    merged: dict[str, Bundle] = {}
    several: dict[str, list[Bundle]] = {}
    for item, bundle in bundles:
        if item in merged:
            several.setdefault(item, [merged[item]]).append(bundle)
        else:
            merged[item] = bundle
    for item, parts in several.items():
        merged[item] = _together(parts)
    return merged


def _together(parts: Sequence[Bundle]) -> Bundle:
    requests = tuple(chain.from_iterable(part.requests for part in parts))
    return Bundle(requests, Load.together(part.load for part in parts))
