"""The surpluses of `invariants.optimum.excess` and their derivative, in floats for all times."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from verified_jrp.offline.float_problem import Floats, Indices, Sketch


class _Paying(NamedTuple):
    """The stretches in which an item's excess starts above a line's delta * w, and until when."""

    stretch: Indices
    start: Indices
    stop: Indices


class Market:
    """What does not depend on the numbers b_q."""

    def __init__(self, sketch: Sketch) -> None:
        self.segments = sketch.segments()
        self.times = np.array(sketch.times)
        self.item = np.array(sketch.item)
        self.weight = np.array(sketch.weight)
        self.sigma, self.delta = np.array(sketch.lines).T


class Offers:
    """What the numbers b_q offer. Tables have a row for each line, flattest first, and a column
    for each time. An evaluation takes about n log n operations for each line."""

    def __init__(self, market: Market, shares: Floats) -> None:
        self._market = market
        times, width = market.times, len(market.times) + 1
        live = np.flatnonzero(market.segments.value < shares[market.segments.request])
        request, start, stop, value, slope = market.segments.take(live)
        offer = shares[request] - value
        stop = self._falls(offer, slope, start, stop)
        slope = np.where(stop > start + 1, slope, 0)
        self._request, self._window = request, (start, stop)
        # The starts and stops of an item's segments cut its excess into straight stretches.
        item = market.item[request] * width
        events = np.concatenate((item + start, item + stop))
        self._order = np.argsort(events, kind="stable")
        events = events[self._order]
        self._slope = self._running(slope)
        self._intercept = self._running(offer + slope * times[start])
        item, when = np.divmod(events, width)
        self._weight = market.weight[item]
        open_ = np.flatnonzero((events[1:] > events[:-1]) & (item[1:] == item[:-1]))
        self._paying = self._paying_by_line(_Paying(open_, when[open_], when[open_ + 1]))

    def count(self) -> int:
        """The number of pairs of a request and a time at which it offers something."""
        start, stop = self._window
        return int((stop - start).sum())

    def surplus(self) -> Floats:
        market = self._market
        rows = []
        for paying, sigma, delta in zip(self._paying, market.sigma, market.delta, strict=True):
            level = self._intercept[paying.stretch] - delta * self._weight[paying.stretch]
            slope = self._by_time(paying, self._slope[paying.stretch])
            rows.append(self._by_time(paying, level) - slope * market.times - sigma)
        return np.array(rows)

    def prices(self) -> Floats:
        """Each line's price for the items whose excess is above its delta * w."""
        weights = np.array([self._by_time(p, self._weight[p.stretch]) for p in self._paying])
        prices: Floats = self._market.sigma[:, None] + self._market.delta[:, None] * weights
        return prices

    def sums(self, values: Floats) -> Floats:
        """The sum of a value for each request, over those whose b_q counts in each surplus."""
        running = self._running(values[self._request])
        return np.array([self._by_time(p, running[p.stretch]) for p in self._paying])

    def coverage(self, table: Floats) -> Floats:
        """For each request, the sum of the table over the surpluses in which its b_q counts."""
        within = np.zeros(len(self._order) + 1)
        for paying, row in zip(self._paying, table, strict=True):
            before = np.concatenate(([0], np.cumsum(row)))
            within[paying.stretch + 1] += before[paying.stop] - before[paying.start]
        at_event = np.empty(len(self._order))
        at_event[self._order] = np.cumsum(within[:-1])
        starts, stops = np.split(at_event, 2)
        return _added(self._request, stops - starts, len(self._market.item))

    def worst(self, row: Floats) -> Floats:
        """For each request, the largest of the row's entries at the times when it offers."""
        start, stop = self._window
        worst = np.zeros(len(self._market.item))
        size = 1
        while len(row):
            fits = np.flatnonzero((size <= stop - start) & (stop - start < 2 * size))
            largest = np.maximum(row[start[fits]], row[stop[fits] - size])
            np.maximum.at(worst, self._request[fits], largest)
            row, size = np.maximum(row[:-size], row[size:]), 2 * size
        return worst

    def _paying_by_line(self, paying: _Paying) -> list[_Paying]:
        k = paying.stretch
        excess = self._intercept[k] - self._slope[k] * self._market.times[paying.start]
        by_line = []
        for delta in self._market.delta:
            over = excess - delta * self._weight[paying.stretch]
            kept = np.flatnonzero(over > 1e-12)
            k, start, stop = (column[kept] for column in paying)
            paying = _Paying(k, start, self._falls(over[kept], self._slope[k], start, stop))
            excess = excess[kept]
            by_line.append(paying)
        return by_line

    def _falls(self, height: Floats, slope: Floats, start: Indices, stop: Indices) -> Indices:
        """The first time after `start` at which a falling line is not above 0, or else `stop`."""
        times = self._market.times
        zero = times[start] + height / np.maximum(slope, 1e-100)
        early = np.flatnonzero(zero <= times[stop - 1])
        stop = stop.copy()
        stop[early] = np.maximum(np.searchsorted(times, zero[early]), start[early] + 1)
        return stop

    def _running(self, values: Floats) -> Floats:
        return np.cumsum(np.concatenate((values, -values))[self._order])

    def _by_time(self, paying: _Paying, values: Floats) -> Floats:
        width = len(self._market.times) + 1
        return np.cumsum(_added(paying.start, values, width) - _added(paying.stop, values, width))[
            :-1
        ]


def _added(bins: Indices, values: Floats, length: int) -> Floats:
    return np.asarray(np.bincount(bins, values, length), dtype=np.float64)
