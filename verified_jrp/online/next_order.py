"""The one question that every policy asks about its next order."""

from __future__ import annotations

from invariants.numbers import Number


def is_due(time: Number, until: Number | None, inclusive: bool) -> bool:
    """Whether `Policy.next_order`, called with these arguments, may act at `time`."""
    return until is None or time < until or (inclusive and time == until)
