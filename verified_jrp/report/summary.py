"""A run and its verdicts, as text for a person."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from textwrap import fill, wrap
from typing import TYPE_CHECKING

from invariants.numbers import Number, Rational
from invariants.record import Service
from invariants.schedule import Order
from verified_jrp.model.errors import plain
from verified_jrp.model.numbers import Arithmetic
from verified_jrp.report.text import LEGEND, bounds, counted, listing, rounded, table
from verified_jrp.runs.result import Result

if TYPE_CHECKING:
    from invariants.verdicts import Verdict

SERVICES_SHOWN = 20
WIDTH, _CLAIM_WIDTH = 100, 60
STAND_IN_NOTE = (
    "The schedule and the verdicts are those of a run on stand-ins for the formulas. The cost is a "
    "certified interval for what this schedule costs under the formulas. A run on the formulas "
    "themselves may decide a near tie the other way, and so make another schedule at another cost."
)


def arithmetic(kind: Arithmetic, tolerance: Rational | None = None) -> str:
    if kind != "enclosure":
        return f"{kind} (exact)"
    within = "" if tolerance is None else f" of tolerance {rounded(tolerance)}"
    return f"enclosure (exact on a stand-in{within})"


def summary(
    result: Result[Order], show_time: Callable[[Number], str] = rounded, every_step: bool = False
) -> str:
    """The schedule and the verdicts, and last, where a terminal shows them, the main figures."""
    parts = [
        _schedule(result, show_time),
        verdicts(result.checks, every_step) if result.checks else "",
        table((), figures(result, show_time)),
        fill(STAND_IN_NOTE, WIDTH) if result.arithmetic == "enclosure" else "",
        conclusion(result.checks) if result.checks else "Nothing was checked.",
    ]
    return "\n\n".join(part for part in parts if part) + f"\n{LEGEND}"


def verdicts(checks: Sequence[Verdict], every_step: bool = False) -> str:
    """A row for each statement, with its claim in words, and then the faults.

    A check called `a/b` is the step b in the proof of a. Such a step gets a row only if it is
    violated or undecided, unless `every_step` is asked for.
    """
    steps = Counter[str]()
    rows: list[tuple[str, ...]] = []
    for verdict in checks:
        if "/" in verdict.id and not every_step and verdict.status in ("held", "vacuous"):
            steps[verdict.status] += 1
            continue
        sides = (verdict.left, verdict.right) if every_step else ()
        numbers = [*(_if_known(side, 6) for side in sides), _if_known(verdict.tightness, 3)]
        first, *rest = wrap(verdict.claim, _CLAIM_WIDTH) or [""]
        rows.append((verdict.id, verdict.status, f"{verdict.cases:,}", *numbers, first))
        rows += [(*[""] * (3 + len(numbers)), line) for line in rest]
    numeric = "cases", *(("left", "right") if every_step else ()), "left/right"
    text = table(("check", "status", *numeric, "claim"), rows, right=range(2, 2 + len(numeric)))
    if steps:
        text += (
            f"\nOf the steps inside these proofs and of this project's sharper bound, "
            f"{steps['held']} held and {steps['vacuous']} were vacuous.\n"
            "--all lists them, and gives both sides of each inequality."
        )
    faults = [_fault(verdict) for verdict in checks if verdict.status == "violated"]
    return "\n\n".join([text, *faults])


def _if_known(number: Number | None, digits: int) -> str:
    return "" if number is None else rounded(number, digits)


def rows_not_shown(length: int) -> str:
    """The line under a schedule of this length, if only its start is shown."""
    more = length - SERVICES_SHOWN
    return f"\n... and {more:,} more; --json and --schedule give them all" if more > 0 else ""


def _schedule(result: Result[Order], show_time: Callable[[Number], str]) -> str:
    if not result.services:
        return ""
    rows = [
        (
            str(number),
            show_time(s.time),
            *((str(s.level), s.kind) if isinstance(s, Service) else ()),
            listing(s.served, 5) or "nothing",
        )
        for number, s in enumerate(result.services[:SERVICES_SHOWN], 1)
    ]
    details = ("level", "kind") if result.record.policy is None else ()
    header = "service", "time", *details, "serves"
    return table(header, rows, right=range(3 if details else 2)) + rows_not_shown(
        len(result.services)
    )


def figures(
    result: Result[Order], show_time: Callable[[Number], str] = rounded
) -> list[tuple[str, str]]:
    """The main figures of a run, each under its name."""
    instance, services = result.instance, result.services
    kinds = Counter(s.kind for s in services if isinstance(s, Service))
    by_kind = f" ({', '.join(f'{n:,} {kind}' for kind, n in kinds.items())})" if kinds else ""
    empty = sum(not service.served for service in services)
    levels = listing([f"{rounded(sigma)}:{rounded(delta)}" for sigma, delta in result.levels])
    size = f"{counted(len(instance.requests), 'request')}, {counted(len(instance.weights), 'item')}"
    rows = [
        ("Instance", size),
        ("Levels", f"{levels} (sigma:delta), distortion {rounded(result.distortion)}")
        if result.record.policy is None
        else ("Policy", result.record.policy),
        ("Arithmetic", arithmetic(result.arithmetic, result.tolerance)),
        ("Services", f"{len(services):,}{by_kind}, {empty:,} empty" if services else "0"),
    ]
    if result.total is not None and result.at_levels is not None:
        at_levels = f"{rounded(result.at_levels)} at the services' levels"
        rows.append(("Cost", f"{rounded(result.total)} ({at_levels})"))
    elif result.total is not None:
        rows.append(("Cost", rounded(result.total)))
    if result.lower is not None and result.upper is not None:
        rows.append(("Optimum", bounds(result.lower, result.upper)))
    if result.ratio is not None:
        rows.append(("Ratio", rounded(result.ratio, 4)))
    return rows + [
        (name, f"{value} ({note})") for name, value, note in guarantee(result, show_time)
    ]


def guarantee(
    result: Result[Order], show_time: Callable[[Number], str]
) -> Iterator[tuple[str, str, str]]:
    """What a policy's own guarantee says: for each figure its name, its value and a note."""
    if result.certified is not None:
        note = "by the policy's own certificate" + ("" if result.checks else ", not checked")
        yield "Certified", f"OPT >= {rounded(result.certified, 6, 'down')}", note
    if result.record.guarantee is not None and result.stepped_in is not None:
        stated = result.record.guarantee.figures
        k = f"K = {_if_known(stated.get('k'), 6)}"
        if (first := stated.get("first_failed_test")) is None:
            yield "Guard", "never stepped in", f"{k}, so this is the heuristic's own schedule"
        else:
            often = counted(result.stepped_in, "time")
            yield "Guard", f"stepped in {often}", f"{k}, first at {show_time(first)}"


def _fault(verdict: Verdict) -> str:
    lines = [f"VIOLATED {verdict.id}: {verdict.claim}"]
    if verdict.note:
        lines.append(plain(verdict.note))
    if verdict.left is not None and verdict.right is not None:
        lines.append(f"left side {rounded(verdict.left, 12)}, right {rounded(verdict.right, 12)}")
    for name, culprits in (("services", verdict.services), ("requests", verdict.requests)):
        if culprits:
            lines.append(f"{name}: {listing(culprits, 10)}")
    return "\n  ".join(lines)


def conclusion(checks: Sequence[Verdict]) -> str:
    """How many checks came out each way, and which did not hold."""
    statuses = Counter[str](verdict.status for verdict in checks)
    order = "held", "vacuous", "undecided", "violated"
    lines = [f"Checked on this instance: {', '.join(f'{statuses[s]} {s}' for s in order)}."]
    if violated := [verdict.id for verdict in checks if verdict.status == "violated"]:
        lines.append(f"VIOLATED: {listing(violated, 8)}.")
    if vacuous := [verdict.id for verdict in checks if verdict.status == "vacuous"]:
        lines.append(f"Vacuous, as the premise never arose: {listing(vacuous, 8)}.")
    for reason in dict.fromkeys(v.note for v in checks if v.status == "undecided"):
        names = [v.id for v in checks if v.status == "undecided" and v.note == reason]
        lines.append(f"Undecided, as {plain(reason)}: {listing(names, 4)}.")
    return "\n".join(lines)
