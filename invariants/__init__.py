"""The trusted part: the record of a run, and one checker for each statement of the paper.

It shares no code with the algorithm that it judges. `check(record)` gives the verdicts.
"""

from typing import TYPE_CHECKING

from invariants.errors import ClaimError
from invariants.numbers import Number, Rational
from invariants.optimum.certificate import Evidence, lower_bound
from invariants.problem import Level
from invariants.record import Investments, Record, Selection, Service
from invariants.schedule import Order

if TYPE_CHECKING:
    from invariants.checker import CLAIMS, DEADLINE_CLAIMS, check
    from invariants.user_claims import at_most, holds
    from invariants.verdicts import Finding, Verdict
    from invariants.view import RunView, ServiceView
else:

    def __getattr__(name: str) -> object:
        """The checkers are imported when first used, so that an unchecked run starts quickly."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from invariants import checker, user_claims, view

        return next(vars(home)[name] for home in (user_claims, view, checker) if name in vars(home))


__all__ = [
    "CLAIMS",
    "DEADLINE_CLAIMS",
    "ClaimError",
    "Evidence",
    "Finding",
    "Investments",
    "Level",
    "Number",
    "Order",
    "Rational",
    "Record",
    "RunView",
    "Selection",
    "Service",
    "ServiceView",
    "Verdict",
    "at_most",
    "check",
    "holds",
    "lower_bound",
]
