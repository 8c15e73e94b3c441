"""The trusted part: the record of a run, and one checker for each statement of the paper.

It shares no code with the algorithm that it judges. `check(record)` gives the verdicts.
"""

from typing import TYPE_CHECKING

from invariants.numbers import Number, Rational
from invariants.optimum.certificate import Evidence, lower_bound
from invariants.problem import Level
from invariants.record import Investments, Record, Selection, Service
from invariants.schedule import Order

if TYPE_CHECKING:
    from invariants.checker import CLAIMS, DEADLINE_CLAIMS, check
    from invariants.verdicts import Verdict
else:

    def __getattr__(name: str) -> object:
        """The checkers are imported when first used, so that an unchecked run starts quickly."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        import invariants.checker

        return getattr(invariants.checker, name)


__all__ = [
    "CLAIMS",
    "DEADLINE_CLAIMS",
    "Evidence",
    "Investments",
    "Level",
    "Number",
    "Order",
    "Rational",
    "Record",
    "Selection",
    "Service",
    "Verdict",
    "check",
    "lower_bound",
]
