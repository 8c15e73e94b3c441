"""The small questions that policies ask about their next order, and about a request."""

from __future__ import annotations

from invariants.numbers import Number
from verified_jrp.model.errors import InputError
from verified_jrp.model.instance import Request


def is_due(time: Number, until: Number | None, inclusive: bool) -> bool:
    """Whether `Policy.next_order`, called with these arguments, may act at `time`."""
    return until is None or time < until or (inclusive and time == until)


def earliest(*times: Number | None) -> Number | None:
    """The least of these times, where None stands for the end of time."""
    first = None
    for time in times:
        if time is not None and (first is None or time < first):
            first = time
    return first


def require_delay(request: Request) -> None:
    if request.delay is None:
        raise InputError("it needs requests with delays, not with deadlines")
