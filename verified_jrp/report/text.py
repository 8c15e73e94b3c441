"""Numbers and tables as plain text."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from verified_jrp.model.decimals import bounds as bounds
from verified_jrp.model.decimals import rounded as rounded
from verified_jrp.model.errors import plain

LEGEND = "~ marks a rounded decimal, and [a, b] a certified interval. --json gives exact values."


def listing(names: Sequence[object], most: int = 6) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(plain(str(name)) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def table(header: Sequence[str], rows: Iterable[Sequence[str]], right: Collection[int] = ()) -> str:
    """Aligned columns under a header, if there is one. Those in `right` are aligned right."""
    lines = [[plain(cell) for cell in row] for row in ([header] if header else []) + list(rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if column in right else cell.ljust(width)
            for column, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in lines
    )
