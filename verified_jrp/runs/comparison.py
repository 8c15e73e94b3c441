"""What a comparison of policies returns."""

from __future__ import annotations

from dataclasses import dataclass, field

from invariants.numbers import Rational
from invariants.schedule import Order
from verified_jrp.model.numbers import Arithmetic, Value


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """How one policy did. A figure that is not known exactly is an `Interval`.

    `orders` leaves out empty services, `ratio` is `cost` over OPT, and `mean_wait` is the mean over
    the requests. `saving` is the share of the paper's cost that this policy saves, if it is certain
    to save any. `certified` is the lower bound on OPT that the policy's own certificate proves.

    A policy that has no `cost` has a `reason`: it does not apply, it reached a limit, or what it
    produced was `rejected`.
    """

    name: str
    orders: tuple[Order, ...] = field(default=(), repr=False)
    cost: Value | None = None
    ratio: Value | None = None
    mean_wait: Value | None = None
    arithmetic: Arithmetic | None = None
    saving: Value | None = None
    certified: Value | None = None
    reason: str = ""
    rejected: bool = False


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Every policy's outcome, the paper's first, and the bounds `lower` and `upper` on OPT.

    `period` is the periodic policy's, if that ran. With `hindsight` it was not given, but
    read off the whole instance.
    """

    policies: tuple[Outcome, ...]
    lower: Value
    upper: Value
    period: Rational | None
    hindsight: bool
    notices: tuple[str, ...] = ()

    def _repr_html_(self) -> str:
        from verified_jrp.runs.notebook import table

        rows = [
            (o.name, o.cost, o.ratio, len(o.orders) or None, o.mean_wait, o.arithmetic or o.reason)
            for o in self.policies
        ]
        outcomes = table(("policy", "cost", "ratio", "orders", "mean wait", "arithmetic"), rows)
        return outcomes + table(("OPT at least", "OPT at most"), [(self.lower, self.upper)])

    def __getitem__(self, name: str) -> Outcome:
        return {outcome.name: outcome for outcome in self.policies}[name]
