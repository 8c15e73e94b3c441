"""The least concave cost that lies on or above a tariff."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from invariants.numbers import ZERO, Rational

Point: TypeAlias = tuple[Rational, Rational]  # a weight and a price


def concave_hull(points: Iterable[Point]) -> list[Point]:
    """The corners of the least concave cost on or above the points, which are sorted by weight.

    A cost never falls, so it is flat after the highest price. Nor is it negative at weight 0.

    >>> points = [(Rational(x), Rational(y)) for x, y in [(0, 2), (1, 2), (2, 6), (3, 5)]]
    >>> [(int(x), int(y)) for x, y in concave_hull(points)]
    [(0, 2), (2, 6), (3, 6)]
    """
    corners: list[Point] = []
    for weight, price in points:
        if corners and weight == corners[-1][0]:
            price = max(price, corners.pop()[1])
        point = weight, max(price, corners[-1][1]) if corners else price
        while len(corners) > 1 and corners[-1][1] <= _on_line(corners[-2], point, corners[-1][0]):
            corners.pop()
        corners.append(point)
    if len(corners) > 1 and corners[0][0] > 0 and height(corners, ZERO) < 0:
        return concave_hull([(ZERO, ZERO), *corners])
    return corners


def height(corners: Sequence[Point], weight: Rational) -> Rational:
    """The price on the line through the corners, whose end segments are extended."""
    index = bisect_left(corners, weight, 1, len(corners) - 1, key=lambda corner: corner[0])
    return _on_line(corners[index - 1], corners[index], weight)


def _on_line(one: Point, other: Point, weight: Rational) -> Rational:
    return one[1] + (other[1] - one[1]) * (weight - one[0]) / (other[0] - one[0])
