"""Services, checks and comparisons as pandas DataFrames of plain Python values."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from invariants.record import Service
from invariants.schedule import Order
from invariants.verdicts import Verdict
from verified_jrp.model.conversions import Figure, to_float
from verified_jrp.model.errors import InputError
from verified_jrp.runs.comparison import Comparison, Outcome
from verified_jrp.runs.result import Result

if TYPE_CHECKING:
    import pandas


def to_frame(
    rows: Result[Order] | Comparison | Iterable[Order] | Iterable[Verdict] | Iterable[Outcome],
) -> pandas.DataFrame:
    """A row for each service, check or policy. A `Result` stands for its services.

    Figures are rounded to floats, and an `Interval` to its middle, so decide nothing by them.
    """
    try:
        import pandas
    except ImportError:
        raise InputError("to_frame needs pandas; install it with: pip install pandas") from None
    if isinstance(rows, Result | Comparison):
        rows = rows.services if isinstance(rows, Result) else rows.policies
    listed = rows if isinstance(rows, Iterable) else [rows]
    return pandas.DataFrame([_plain(number, row) for number, row in enumerate(listed, 1)])


def _plain(number: int, row: object) -> dict[str, object]:
    if isinstance(row, Service):
        return {
            "service": number,
            "time": to_float(row.time),
            "level": row.level,
            "kind": row.kind,
            "invested_until": to_float(row.invested_until),
            "served": list(row.served),
        }
    if isinstance(row, Order):
        return {"service": number, "time": to_float(row.time), "served": list(row.served)}
    if isinstance(row, Verdict):
        sides = _floats(left=row.left, right=row.right, tightness=row.tightness)
        text = {"claim": row.claim, "note": row.note}
        return {"id": row.id, "status": row.status, "cases": row.cases, **sides, **text}
    if isinstance(row, Outcome):
        figures = _floats(cost=row.cost, ratio=row.ratio, mean_wait=row.mean_wait)
        more = _floats(saving=row.saving, certified=row.certified)
        return {
            "name": row.name,
            **figures,
            "orders": len(row.orders),
            **more,
            "reason": row.reason,
        }
    raise InputError(f"expected services, checks or a comparison, not a {type(row).__name__}")


def _floats(**figures: Figure) -> dict[str, float | None]:
    return {name: None if x is None else to_float(x) for name, x in figures.items()}
