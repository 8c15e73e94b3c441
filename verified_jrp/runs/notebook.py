"""Results as HTML tables, which is how a notebook shows them. A user's text is escaped."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from invariants.record import Service
from invariants.schedule import Order
from invariants.verdicts import Verdict
from verified_jrp.model.decimals import rounded
from verified_jrp.model.errors import plain
from verified_jrp.model.numbers import Value

MOST_ROWS = 60
MOST_IDS = 8
Cell = str | int | Value | None


def table(header: Sequence[str], rows: Sequence[Sequence[Cell]], total: int = 0) -> str:
    """`total` is the number of rows, if only the first are given."""
    lines = ["<tr>" + "".join(f"<th>{name}</th>" for name in header) + "</tr>"]
    lines += ["<tr>" + "".join(f"<td>{_text(cell)}</td>" for cell in row) + "</tr>" for row in rows]
    more = f"<p>and {total - len(rows):,} more</p>" if total > len(rows) else ""
    return (
        '<table class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(lines) + f"\n</table>{more}"
    )


def services_table(services: Sequence[Order]) -> str:
    detailed = all(isinstance(service, Service) for service in services)
    rows: list[tuple[Cell, ...]] = [
        (
            number,
            service.time,
            *_details(service),
            ", ".join(service.served[:MOST_IDS]) + ", ..." * (len(service.served) > MOST_IDS),
        )
        for number, service in enumerate(services[:MOST_ROWS], 1)
    ]
    return table(("service", "time", *("level", "kind") * detailed, "serves"), rows, len(services))


def _details(service: Order) -> tuple[Cell, ...]:
    return (service.level, service.kind) if isinstance(service, Service) else ()


def checks_table(checks: Sequence[Verdict]) -> str:
    """The steps inside a proof are shown only where they did not hold."""
    rows = [
        (verdict.id, verdict.status, verdict.cases, verdict.tightness, verdict.claim)
        for verdict in checks
        if "/" not in verdict.id or verdict.status in ("violated", "undecided")
    ]
    return table(("check", "status", "cases", "left/right", "claim"), rows)


def _text(cell: Cell) -> str:
    if cell is None:
        return ""
    return escape(plain(str(cell))) if isinstance(cell, str | int) else rounded(cell)
