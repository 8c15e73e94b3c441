"""The page of a fuzz campaign."""

from __future__ import annotations

from collections.abc import Mapping
from typing import cast

from invariants.checker import CLAIMS
from invariants.numbers import Rational
from verified_jrp.files.disk import PathLike
from verified_jrp.report.rendering import write_html


def write_campaign_page(path: PathLike, summary: Mapping[str, object]) -> None:
    """Save the object that `vjrp fuzz --json` prints as one HTML file, which has no script."""
    rows = cast("list[Mapping[str, str]]", summary["checks"])
    claims = CLAIMS | {row["id"]: row["claim"] for row in rows if "claim" in row}
    write_html(path, "campaign.html", (), campaign=summary, claims=claims, rational=Rational)
