"""What the literal twins of the policies share: a request, and the time at which a sum is reached.

They share nothing with the real policies: they use `fractions`, keep every value for each request,
sum everything afresh, and find a time by trying each corner of each delay in turn.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise


@dataclass
class Request:
    id: str
    item: str
    arrival: Fraction
    points: list  # (wait, penalty), from (0, 0)
    rate: Fraction
    level: int = 1
    pointer: int | None = None
    paid: Fraction = Fraction(0)  # an amount, where the real implementation keeps a time
    served: bool = False

    def delay(self, time):
        wait = max(time - self.arrival, 0)
        for (x0, y0), (x1, y1) in pairwise(self.points):
            if wait <= x1:
                return y0 + (y1 - y0) * (wait - x0) / (x1 - x0)
        return self.points[-1][1] + self.rate * (wait - self.points[-1][0])

    def residual(self, time):
        return max(self.delay(time) - self.paid, 0)

    def corners(self):
        """Where the residual may bend: the delay's corners, and where it passes what is paid."""
        own = [self.arrival + wait for wait, _ in self.points]
        return [*own, earliest(self.delay, own, self.arrival, self.paid)]


def earliest(function, corners, start, amount):
    """The first time from `start` at which a function, linear between corners, reaches `amount`."""
    if function(start) >= amount:
        return start
    times = sorted({start, *(corner for corner in corners if corner > start)})
    for low, high in pairwise([*times, times[-1] + 1]):
        if function(high) >= amount or low == times[-1]:
            return low + (amount - function(low)) * (high - low) / (function(high) - function(low))
