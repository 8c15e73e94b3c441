"""The time axis of a picture, for times of any size."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from datetime import UTC, timedelta, timezone
from functools import cached_property
from itertools import pairwise

from invariants.numbers import ONE, ZERO, Number, Rational, nearby
from verified_jrp.report.approximate import share
from verified_jrp.report.text import rounded
from verified_jrp.tables.calendars import EPOCH, SECONDS, Calendar

EARLIEST, LATEST = -50 * 10**9, 240 * 10**9  # seconds from 1970, well within the years 1 to 9999
PLAIN_POWERS = range(-4, 7)  # a span of this order of magnitude is shown without a factor
FAR = 1000  # times that start so many spans away from 0 are counted from their start
MARKS_ACROSS = 80  # so many marks fit side by side


class Axis:
    """Time, cut at *knots*: its two ends and the times of the services.

    A *place* is a float that counts knots, so 2.5 lies halfway between knots 2 and 3. Places stay
    apart however long or close the times are. Drawn as they are, they space the services evenly.
    `readings` give each knot's value on a true scale: seconds from 1970 if `dated`, or else what
    `title` says.
    """

    def __init__(self, times: Iterable[Number], calendar: Calendar | None) -> None:
        self._calendar = calendar
        self.knots = sorted(set(map(nearby, times))) or [ZERO]
        if len(self.knots) == 1:
            self.knots.append(self.knots[0] + ONE)
        self._widths = [later - earlier for earlier, later in pairwise(self.knots)]
        dates = None if calendar is None else _as_dates(self.knots, calendar)
        self.dated = dates is not None
        first, span = self.knots[0], self.knots[-1] - self.knots[0]
        self._origin = first if abs(first) > FAR * span else ZERO
        self.title, self.readings = dates or _as_numbers(self.knots, self._origin)

    def place(self, time: Number) -> float:
        """Where a time between the ends lies."""
        close = nearby(time)
        index = min(max(bisect_right(self.knots, close), 1), len(self._widths)) - 1
        return round(index + share(close - self.knots[index], self._widths[index]), 9)

    def label(self, time: Number) -> str:
        """A time for a person: a date if there is a calendar."""
        if self._calendar is not None and self.dated:
            return self._calendar.format(time)
        if self._origin:
            return f"{rounded(self._origin, 12)} + {rounded(time - self._origin)}"
        return rounded(time)

    def reading(self, place: float) -> float:
        """A place on the true scale."""
        knot = min(int(place), len(self.readings) - 2)
        earlier, later = self.readings[knot : knot + 2]
        return earlier + (place - knot) * (later - earlier)

    @cached_property
    def crowded(self) -> bool:
        """Whether a true scale would push a third of the knots far closer than even spacing."""
        near = (self.readings[-1] - self.readings[0]) / max(MARKS_ACROSS, 4 * len(self._widths))
        close = sum(later - earlier < near for earlier, later in pairwise(self.readings))
        return 3 * close > len(self._widths)


def _as_dates(knots: list[Rational], calendar: Calendar) -> tuple[str, list[float]] | None:
    """Seconds on the clock of the log's first moment, unless no calendar or float can show them."""
    seconds = [calendar.origin + knot * SECONDS[calendar.unit] for knot in knots]
    if seconds[0] < EARLIEST or seconds[-1] > LATEST or seconds[-1] - seconds[0] < 1:
        return None
    if calendar.zone is None:
        return "date and time", [float(second) for second in seconds]
    start = EPOCH.replace(tzinfo=UTC) + timedelta(seconds=float(seconds[0]))
    offset = start.astimezone(calendar.zone).utcoffset() or timedelta()
    readings = [float(second) + offset.total_seconds() for second in seconds]
    return f"date and time ({timezone(offset)})", readings


def _as_numbers(knots: list[Rational], origin: Rational) -> tuple[str, list[float]]:
    """Times counted from `origin`, and in a power of ten if they are very large or small."""
    span = knots[-1] - knots[0]
    power = int(span.numerator.bit_length() - span.denominator.bit_length()) * 30103 // 100000
    power = 0 if power in PLAIN_POWERS else power
    title = f"time after {rounded(origin, 12)}" if origin else "time"
    unit = Rational(10) ** power
    readings = [float((knot - origin) / unit) for knot in knots]
    return (f"{title}, in units of 1e{power}" if power else title), readings
