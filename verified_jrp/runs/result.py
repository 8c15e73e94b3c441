"""What a run returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Generic

from invariants.numbers import ZERO, Number, Rational, nearby
from invariants.problem import Level
from invariants.record import Made, Record
from verified_jrp.model.errors import InputError
from verified_jrp.model.instance import Instance
from verified_jrp.model.numbers import Arithmetic, Value

if TYPE_CHECKING:
    from invariants.verdicts import Verdict
    from invariants.view import RunView


@dataclass(frozen=True, kw_only=True)
class Result(Generic[Made]):
    """A run's services, their cost and, if it was checked, the verdicts and bounds on the optimum.

    `total` prices each order by the instance's cost, and `at_levels` by its service's level. Both
    include the delay, and are None if a violation stopped the run. `lower` and `upper` bound OPT
    under the instance's cost, and `ratio` is `total` over OPT. A figure that is not known exactly
    is an `Interval`. A policy other than the paper's has no `at_levels`, and its services are plain
    orders. If it has a certificate of its own, `certified` is the lower bound on OPT that this
    gives. An unchecked run reports that bound without having checked it.
    """

    instance: Instance = field(repr=False)
    record: Record[Made] = field(repr=False)
    arithmetic: Arithmetic
    tolerance: Rational | None = None  # of the stand-ins, in an enclosure run
    distortion: Value
    total: Value | None = None
    at_levels: Value | None = None
    lower: Value | None = None
    upper: Value | None = None
    ratio: Value | None = None
    certified: Value | None = None
    checks: tuple[Verdict, ...] = field(default=(), repr=False)
    notices: tuple[str, ...] = ()
    _trusted_lower: Number = field(default=ZERO, repr=False, compare=False)  # on the record's OPT

    @property
    def services(self) -> tuple[Made, ...]:
        """In time order, with their final kinds."""
        return self.record.services

    @property
    def levels(self) -> tuple[Level, ...]:
        return self.record.levels

    @property
    def violations(self) -> tuple[Verdict, ...]:
        return tuple(verdict for verdict in self.checks if verdict.status == "violated")

    @property
    def stepped_in(self) -> int | None:
        """How often the guard of a `Guarded` policy overruled its heuristic. None for any other."""
        guarantee = self.record.guarantee
        failed = guarantee.figures.get("failed_tests") if guarantee else None
        return None if failed is None else int(nearby(failed))

    @cached_property
    def view(self) -> RunView:
        """The run as a claim sees it, with real sets of requests and Definition 11's costs."""
        from invariants.checker import view_of

        return view_of(self.record, self._trusted_lower)

    def _repr_html_(self) -> str:
        from verified_jrp.runs.notebook import checks_table, services_table, table

        figures = self.total, self.lower, self.upper, self.ratio
        arithmetic = self.arithmetic + ": the schedule is a stand-in's" * bool(self.tolerance)
        header = "cost", "OPT at least", "OPT at most", "ratio", "arithmetic"
        checks = checks_table(self.checks) if self.checks else "<p>Nothing was checked.</p>"
        return table(header, [(*figures, arithmetic)]) + services_table(self.services) + checks


def require_result(given: object, usage: str) -> None:
    if not isinstance(given, Result):
        raise InputError(f"expected a Result, not a {type(given).__name__}; the call is {usage}")
