"""Families: an instance whose arrival times are left open."""

from __future__ import annotations

from collections.abc import Sequence, Sized
from itertools import pairwise

from invariants.numbers import ZERO, Number, Rational
from verified_jrp.explore.proving.forms import HalfSpace, Linear
from verified_jrp.explore.proving.regions import Cell
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError, LimitError, quote
from verified_jrp.model.instance import Instance, Request, arithmetic_of
from verified_jrp.online.paper.algorithm import Algorithm

MOST_REQUESTS = 25


def default_family(requests: int) -> Instance:
    """One request for a beam, just heavy enough for an upgrade, and the others for a bolt."""
    return _family(2, 0, {"beam": 4}, [("beam", 1), *[("bolt", 1)] * (requests - 1)])


def probes(requests: int) -> list[Instance]:
    """Small families, of at most this many requests, between which most mistakes show.

    The first is one long climb. The next three leave a request at level 2 while another climbs.
    """
    tall = Cost.levels((2**k, Rational(1, 2**k)) for k in range(4))
    families = [
        Instance(tall, [Request("beam", 0, Delay.linear(1))], {"beam": 200}),
        _family(2, "1/2", {"beam": 5}, [("beam", 1), ("beam", 4)]),
        _family(2, "1/2", {"beam": 8, "slab": 12}, [("beam", 1), ("slab", 4)]),
        _family(4, "1/2", {"beam": 4, "slab": 8}, [("beam", 4), ("slab", 1)]),
        default_family(3),
    ]
    return [Instance(f.cost, f.requests[:requests], f.weights) for f in families]


def require_provable(family: Instance) -> None:
    """Every quantity of a run must be linear in the arrival times."""
    if not family.requests:
        raise InputError("the family has no requests, so there is nothing to prove")
    if len(family.requests) > MOST_REQUESTS:
        raise LimitError(
            f"the family has {len(family.requests):,} requests, and no proof for over "
            f"{MOST_REQUESTS} would end; --requests N takes the first N"
        )
    for request in family.requests:
        if request.delay is None:
            raise InputError("a family needs requests with delays, not with deadlines")
        if request.delay.shape.arithmetic != "rational":
            raise InputError(
                f"request {quote(request.id)}: a family's delays must be piecewise linear, "
                "with rational corners"
            )
    if arithmetic_of(family) != "rational":
        raise InputError("a family's cost must be piecewise linear, with rational corners")


def arriving_at(family: Instance, times: Sequence[Number]) -> Instance:
    """The member of a family with these arrival times."""
    pairs = zip(family.requests, times, strict=True)
    requests = [
        Request(request.item, time, request.delay, id=request.id) for request, time in pairs
    ]
    return Instance(family.cost, requests, family.weights)


def twins(family: Instance, policy: type[Algorithm], claims: Sized = ()) -> list[int]:
    """The indices of the requests that have the same item and delay as the next one in the file.

    A variant or a claim may tell such requests apart by their ids, so for those there are no twins.
    """
    return [
        index
        for index, (one, other) in enumerate(pairwise(family.requests))
        if policy is Algorithm and not claims and (one.item, one.delay) == (other.item, other.delay)
    ]


def all_arrivals(family: Instance, policy: type[Algorithm], claims: Sized = ()) -> Cell:
    """Every choice of times, with twins in order. To swap the times of twins only renames them."""
    indices = range(len(family.requests))
    gaps = (
        tuple(Rational((i == k + 1) - (i == k)) for i in indices)
        for k in twins(family, policy, claims)
    )
    halves = tuple(HalfSpace(Linear(gap, ZERO), strict=False) for gap in gaps)
    return Cell(halves, (ZERO,) * len(indices))


def _family(
    sigma: int, delta: int | str, weights: dict[str, int], rates: Sequence[tuple[str, int]]
) -> Instance:
    """Level 1 is (1, 1), and level 2 is (sigma, delta)."""
    requests = [Request(item, 0, Delay.linear(rate)) for item, rate in rates]
    return Instance(Cost.levels([(1, 1), (sigma, delta)]), requests, weights)
