"""A campaign's summary as text, while it runs and at its end."""

from __future__ import annotations

from collections.abc import Iterable

from invariants.numbers import Rational
from verified_jrp.fuzz.campaign.summary import CheckRow, Summary
from verified_jrp.model.errors import plain
from verified_jrp.report.text import counted, listing, rounded, table

RAREST_SHOWN = 8


def live_text(summary: Summary, workers: int) -> str:
    rarest = sorted(summary["checks"], key=lambda row: row["exercised"])[:RAREST_SHOWN]
    failed = listing([row["check"] for row in summary["violations"]]) or "none"
    return (
        f"{_totals(summary)} {counted(workers, 'worker')}. Ctrl-C stops and saves.\n"
        f"Violations: {failed}. The checks least often at stake:\n{_checks(summary, rarest)}"
    )


def final_text(summary: Summary) -> str:
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in summary["arithmetic"].items())
    lines = [
        _checks(summary, summary["checks"]),
        "",
        f"{_totals(summary)} Seed {summary['seed']}. Arithmetic: {kinds}.",
        *(_about_tightness if summary["program"] is None else _about_program)(summary),
    ]
    lines += (f"Note: {notice}." for notice in about_other_code(summary))
    if summary["refused"]:
        refused = counted(summary["refused"], "instance")
        lines.append(f"The policy refused {refused}, the first because {summary['refusal']}.")
    if idle := [row["id"] for row in summary["checks"] if not row["exercised"]]:
        lines.append(f"Never at stake, so not checked: {listing(idle)}.")
    for row in summary["violations"]:
        size = ("shrunk to " if row["shrunk"] else "not yet shrunk, ") + counted(
            row["requests"], "request"
        )
        lines += ["", f"VIOLATED {row['check']} on {counted(row['count'], 'instance')}; {size}"]
        lines += (f"  {text}" for text in (row["note"], row["replay"]) if text)
    if [row["check"] for row in summary["violations"]] == ["rules"] and _is_variant(summary):
        lines += ["", "Only `rules` failed, as it does for any variant. No lemma was violated."]
    elif not summary["violations"]:
        lines.append(_all_clear(summary))
    return "\n".join([lines[0], *map(plain, lines[1:])])


def _about_tightness(summary: Summary) -> list[str]:
    return [
        "Tightness is a check's left side over its right, so 1 is tight; ~ marks a rounded one.",
        f"The tightest instances are in {summary['folder']}, which --out resumes.",
    ]


def _about_program(summary: Summary) -> list[str]:
    row, within = summary["checks"][0], summary["within"]
    agreeing = counted(row["exercised"] - row["undecided"] - row["violated"], "instance")
    verdict = f"The program agrees {f'within {within}' if within else 'exactly'} on {agreeing}."
    if row["undecided"]:
        verdict += f" It differs on {row['undecided']:,} where a decision is too close to call."
    return [f"The campaign is in {summary['folder']}, which --out resumes.", verdict]


def about_other_code(summary: Summary) -> list[str]:
    return [
        f"the results include {counted(part['instances'], 'instance')} judged by {part['code']}"
        for part in summary["earlier"]
    ]


def _all_clear(summary: Summary) -> str:
    if not summary["earlier"]:
        return "No violation was found."
    own = summary["instances"] - sum(part["instances"] for part in summary["earlier"])
    if not own:
        return "The other code found no violation. The present code has judged no instance."
    return f"No violation was found. The present code has judged {counted(own, 'instance')}."


def _is_variant(summary: Summary) -> bool:
    return summary["mutant"] is not None or summary["policy"] is not None


def _totals(summary: Summary) -> str:
    return (
        f"{counted(summary['instances'], 'instance')}, {summary['distinct']:,} distinct, "
        f"in {summary['seconds']:,} s."
    )


def _checks(summary: Summary, rows: Iterable[CheckRow]) -> str:
    header = ("check", "at stake", "share", "undecided", "violated", "tightness")
    cells = (
        (
            row["id"],
            f"{row['exercised']:,}",
            f"{100 * row['exercised'] // max(summary['instances'], 1)}%",
            f"{row['undecided']:,}",
            f"{row['violated']:,}",
            "" if row["tightness"] is None else rounded(Rational(row["tightness"]), 4),
        )
        for row in rows
    )
    return table(header, cells, right=range(1, len(header)))
