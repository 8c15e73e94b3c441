"""The offline optimum of an instance, under its real cost and delays."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from math import isfinite

from invariants.optimum.certificate import Evidence
from invariants.problem import Problem
from invariants.schedule import Order
from verified_jrp.model.errors import InputError, quote
from verified_jrp.model.instance import Instance, arithmetic_of
from verified_jrp.model.numbers import Arithmetic, RationalLike, Value
from verified_jrp.offline import solve
from verified_jrp.offline.clock import Clock
from verified_jrp.runs.arguments import InstanceLike, as_instance, as_seconds
from verified_jrp.runs.arithmetic import in_best_arithmetic, settled_problem, true_bounds

SECONDS = 30.0


@dataclass(frozen=True, kw_only=True)
class OptimumResult:
    """`lower <= OPT <= upper`. They are equal only where that is proved; `schedule` costs `upper`.

    `evidence` is about `problem`, the instance as plain data with any stand-ins in place. If
    `certified`, it proves the lower bound without a solver. If not, it proves a smaller one, and
    `lower` rests on the dynamic program.
    """

    lower: Value
    upper: Value
    certified: bool
    arithmetic: Arithmetic
    problem: Problem = field(repr=False)
    evidence: Evidence = field(repr=False)
    notices: tuple[str, ...] = ()

    @property
    def schedule(self) -> tuple[Order, ...]:
        return self.evidence.schedule


def optimum(
    instance: InstanceLike,
    *,
    seconds: float = SECONDS,
    tolerance: RationalLike | None = None,
    exact: bool = False,
) -> OptimumResult:
    """Bound the offline optimum. It stops after about `seconds`, or when it can do no better.

    `tolerance` is that of stand-ins for expressions, and `exact` refuses to use any.

    >>> print(optimum(Instance.tcp(3, [0, 1, 10])).lower)
    7
    """
    if not isfinite(limit := as_seconds(seconds)):
        raise InputError(f"seconds must be a finite number, not {quote(seconds)}")
    instance, clock = as_instance(instance), Clock(limit)

    def job(prepared: Instance) -> OptimumResult:
        problem = settled_problem(prepared)
        found = solve(problem, seconds=clock.left)
        lower, upper = true_bounds(prepared, found.lower, found.evidence.schedule)
        return OptimumResult(
            lower=lower,
            upper=upper,
            certified=found.certified == found.lower,
            arithmetic=arithmetic_of(prepared),
            problem=problem,
            evidence=found.evidence,
        )

    result, _, notices = in_best_arithmetic(instance, job, tolerance=tolerance, exact=exact)
    return replace(result, notices=notices)
