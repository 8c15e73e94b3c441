"""Where an instance's time axis lies among real dates."""

from __future__ import annotations

from datetime import UTC, datetime, timedelta, tzinfo
from math import floor
from typing import Literal, NamedTuple

from invariants.numbers import Number, Rational, nearby

TimeUnit = Literal["second", "minute", "hour", "day", "week"]

SECONDS: dict[TimeUnit, int] = {
    "second": 1,
    "minute": 60,
    "hour": 3600,
    "day": 86_400,
    "week": 604_800,
}
EPOCH = datetime(1970, 1, 1)


class Calendar(NamedTuple):
    """Time 0 is `origin` seconds after 1970-01-01 00:00, and t counts in `unit`.

    With a `zone` the origin is in UTC and dates are shown in that zone. Without one, dates are
    read off the same clock as the log's. `fine` says that the log has fractions of a second.
    """

    origin: Rational
    unit: TimeUnit
    zone: tzinfo | None = None
    fine: bool = False

    def format(self, time: Number) -> str:
        """The date and time, rounded to the second, or to the microsecond if the log is `fine`.

        >>> Calendar(Rational(86_400), "hour").format(Rational(3, 2))
        '1970-01-02 01:30:00'
        """
        step = 1 if self.fine else 1_000_000
        microseconds = (self.origin + nearby(time) * SECONDS[self.unit]) * 1_000_000
        steps = floor(microseconds / step + Rational(1, 2))
        try:
            moment = EPOCH + timedelta(microseconds=int(steps * step))
            if self.zone is not None:
                moment = moment.replace(tzinfo=UTC).astimezone(self.zone)
        except OverflowError:
            return "after 9999-12-31" if steps > 0 else "before 0001-01-01"
        return moment.isoformat(" ", "microseconds" if self.fine else "seconds")


def full_year(year: int) -> int:
    """A two-digit year lies between 1969 and 2068, as in POSIX."""
    return year + (2000 if year < 69 else 1900)
