"""A user's own claims: functions over a `RunView` that yield one finding for each case."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from typing import TYPE_CHECKING, TypeAlias

from invariants.algebraic.limits import TooComplex
from invariants.errors import ClaimError
from invariants.intervals import TooWide, Unsettled, ends
from invariants.numbers import Number
from invariants.optimum.offline import WANTS_BOUNDS
from invariants.schedule import Rejected
from invariants.verdicts import Finding, Tally, Verdict
from invariants.view import RunView

if TYPE_CHECKING:
    from fractions import Fraction

UserClaim: TypeAlias = Callable[[RunView], Iterable[Finding]]


def at_most(
    left: Number | Fraction | int,
    right: Number | Fraction | int,
    *,
    services: Iterable[int] = (),
    note: str = "",
) -> Finding:
    """The case `left <= right`. A verdict shows the `services` and the `note` of its worst case."""
    small, large = ends(left), ends(right)
    if small.high <= large.low:
        return Finding(True, small.high, large.low, tuple(services), note=note)
    if small.low > large.high:
        return Finding(False, small.low, large.high, tuple(services), note=note)
    return Finding(None, small.high, large.low, tuple(services), note=WANTS_BOUNDS)


def holds(condition: object, *, services: Iterable[int] = (), note: str = "") -> Finding:
    """The case that `condition` is true."""
    if isinstance(condition, Finding | Iterator) or callable(condition):
        raise TypeError(f"a {type(condition).__name__} is always true, so it is not a condition")
    return Finding(bool(condition), services=tuple(services), note=note)


def describe(claims: Iterable[UserClaim], taken: Collection[str] = ()) -> dict[str, str]:
    """Each claim's id, which is its name, and its text, the first paragraph of its docstring."""
    texts: dict[str, str] = {}
    for claim in claims:
        name = getattr(claim, "__name__", None)
        if not callable(claim) or not isinstance(name, str):
            raise ClaimError(f"a claim must be a function with a name, not {claim!r}")
        if name in texts or name in taken:
            raise ClaimError(f"two checks are called {name!r}; rename the claim's function")
        texts[name] = " ".join((claim.__doc__ or name).strip().split("\n\n")[0].split())
    return texts


def judge_claims(
    claims: Collection[UserClaim], view: RunView | str, taken: Collection[str] = ()
) -> tuple[Verdict, ...]:
    """A verdict for each claim. Text in place of the view says why none can be decided."""
    verdicts = []
    for claim, (id, text) in zip(claims, describe(claims, taken).items(), strict=True):
        tally, unfinished = Tally(id, text), view if isinstance(view, str) else ""
        try:
            tally.add(() if isinstance(view, str) else _findings(claim, view))
        except (Unsettled, Rejected) as error:
            unfinished = WANTS_BOUNDS if isinstance(error, TooWide) else str(error)
        verdicts.append(tally.verdict(unfinished))
    return tuple(verdicts)


def _findings(claim: UserClaim, view: RunView) -> Iterator[Finding]:
    try:
        cases: object = claim(view)
        if not isinstance(cases, Iterable):
            raise ClaimError(f"the claim {claim.__name__} must yield its cases")
        for case in [cases] if isinstance(cases, Finding) else cases:
            if not isinstance(case, Finding):
                raise ClaimError(
                    f"the claim {claim.__name__} must yield at_most(left, right) or "
                    f"holds(condition), not a {type(case).__name__}"
                )
            yield case
    except (Unsettled, Rejected, TooComplex, ClaimError):
        raise
    except (Exception, SystemExit) as error:
        import traceback

        inside = error.__traceback__.tb_next if error.__traceback__ else None
        lines = traceback.format_exception(type(error), error, inside)
        raise ClaimError(
            f"the claim {claim.__name__} raised:\n{''.join(lines).rstrip()}"
        ) from error
