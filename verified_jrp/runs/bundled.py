"""The bundled policies, by the names that `compare` gives them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from math import floor

from invariants.numbers import ONE, ZERO, Rational, nearby
from invariants.schedule import Order
from verified_jrp.model.errors import InputError, nearest, quote
from verified_jrp.model.instance import Instance, has_deadlines
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.paper.deadlines import DeadlineAlgorithm
from verified_jrp.online.peers import ablations
from verified_jrp.online.peers.bucket import Bucket
from verified_jrp.online.peers.guarded import Guarded
from verified_jrp.online.peers.primal_dual import PrimalDual
from verified_jrp.online.peers.rules_of_thumb import EachItem, Periodic, ServeAll
from verified_jrp.online.peers.subset import Subset
from verified_jrp.online.policy import Maker
from verified_jrp.runs.playing import orders_of, start

# Each policy's name, and the policy for requests with delays and for requests with deadlines.
POLICIES: dict[str, tuple[Maker, Maker]] = {
    "paper": (Algorithm, DeadlineAlgorithm),
    "never-upgrade": (ablations.NeverUpgrade, ablations.NeverUpgradeOnDeadlines),
    "always-upgrade": (ablations.AlwaysUpgrade, ablations.AlwaysUpgradeOnDeadlines),
    "primal-dual": (PrimalDual, PrimalDual),
    "serve-all": (ServeAll, ServeAll),
    "each-item": (EachItem, EachItem),
    "bucket": (Bucket, Bucket),
    "subset": (Subset, Subset),
    "guarded": (Guarded, Guarded),
}
PERIODIC = "periodic"
_LAST = "bucket", "subset", "guarded"
NAMES = (*(name for name in POLICIES if name not in _LAST), PERIODIC, *_LAST)  # as `compare` lists


def require_bundled(name: str) -> None:
    if name not in NAMES:
        raise InputError(
            f"no bundled policy is called {quote(name)}; the nearest is {nearest(name, NAMES)!r}, "
            "and one of your own is written MODULE:NAME"
        )


def bundled(name: str, instance: Instance) -> Maker:
    """The policy of this name for an instance. The periodic one gets its period in hindsight."""
    require_bundled(name)
    if name != PERIODIC:
        return POLICIES[name][has_deadlines(instance)]
    orders = tuple(orders_of(start(ServeAll, instance), instance))
    period = period_in_hindsight(instance, orders)
    assert period is not None
    return partial(Periodic, period=period)


def period_in_hindsight(instance: Instance, serve_all: Sequence[Order]) -> Rational | None:
    """The median time between serve-all's orders, to two digits. It is not tuned to cost least.

    With deadlines it is the shortest time that a request may wait: no deadline then comes first.
    """
    requests = instance.requests
    if has_deadlines(instance):
        windows = (r.deadline - r.arrival for r in requests if r.deadline is not None)
        return min((nearby(window) for window in windows if window > 0), default=ONE)
    if not serve_all:
        return None if requests else ONE
    times = [min(r.arrival for r in requests), *(order.time for order in serve_all)]
    gaps = sorted(nearby(later) - nearby(earlier) for earlier, later in pairwise(times))
    return _two_digits(median) if (median := gaps[len(gaps) // 2]) > ZERO else ONE


def _two_digits(number: Rational) -> Rational:
    bits = number.numerator.bit_length() - number.denominator.bit_length()
    unit = Rational(10) ** (bits * 30103 // 100000 - 3)
    while number >= 100 * unit:
        unit *= 10
    return floor(number / unit + Rational(1, 2)) * unit
