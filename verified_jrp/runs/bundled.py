"""The bundled policies, by the names that `compare` gives them."""

from __future__ import annotations

from functools import partial

from verified_jrp.model.errors import InputError, nearest, quote
from verified_jrp.model.instance import Instance, has_deadlines
from verified_jrp.online.peers.rules_of_thumb import Periodic, ServeAll
from verified_jrp.runs.compare import PERIODIC, POLICIES, _period_in_hindsight
from verified_jrp.runs.comparison import Outcome
from verified_jrp.runs.playing import Maker, orders_of, start


def require_bundled(name: str) -> None:
    if name not in (known := (*POLICIES, PERIODIC)):
        raise InputError(
            f"no bundled policy is called {quote(name)}; the nearest is {nearest(name, known)!r}, "
            "and one of your own is written MODULE:NAME"
        )


def bundled(name: str, instance: Instance) -> Maker:
    """The policy of this name for an instance. The periodic one gets its period in hindsight."""
    require_bundled(name)
    if name != PERIODIC:
        return POLICIES[name][has_deadlines(instance)]
    orders = tuple(orders_of(start(ServeAll, instance), instance))
    period = _period_in_hindsight(instance, Outcome(name="serve-all", orders=orders))
    assert period is not None
    return partial(Periodic, period=period)
