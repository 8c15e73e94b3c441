"""The linear program and its dual, solved roughly by a first-order method in linear memory.

The fractional orders y are the multipliers of an augmented Lagrangian: each grows with its surplus.
A request's b_q grows while less than one whole order is open to it, and shrinks while more is.
"""

from __future__ import annotations

import numpy as np

from verified_jrp.offline.clock import Clock
from verified_jrp.offline.float_excess import Market, Offers
from verified_jrp.offline.float_problem import Floats, Sketch

_STIFFNESS = 10  # how strongly a surplus pushes back
_MOMENTUM = 0.5
_PERSISTENCE = 0.3  # how much of that push the multipliers keep
_MOST_ORDERS = 4  # above 1, or a positive surplus would cost no more than it brings
_NOISE = 1e-10


class Descent:
    """`shares` are the numbers b_q, and `orders` is y, with a row for each sketched line."""

    def __init__(self, sketch: Sketch) -> None:
        self._market = market = Market(sketch)
        self._ceiling = np.array(sketch.alone)[market.item]
        self.shares: Floats = 0.3 * self._ceiling / np.sqrt(np.bincount(market.item)[market.item])
        self.orders: Floats = np.zeros((len(market.sigma), len(market.times)))

    def run(self, rounds: int, first_step: float, last_step: float, clock: Clock) -> None:
        """Shrink the step from first to last, over these rounds or sooner if time is short."""
        shares, orders = self.shares, self.orders.copy()
        drift = np.zeros_like(shares)
        allowed = clock.left
        for done in range(rounds):
            if not clock.left:
                return
            progress = max(done / rounds, 1 - clock.left / allowed if allowed < np.inf else 0)
            step = first_step * (last_step / first_step) ** progress
            offers = Offers(self._market, shares)
            if done < 10 or done % 5 == 0:
                sensitivity = self._sensitivity(offers, shares)
            push = _STIFFNESS * offers.surplus() / (step * sensitivity)
            pushed = np.clip(orders + push, 0, _MOST_ORDERS)
            orders += _PERSISTENCE * (pushed - orders)
            drift += (1 - _MOMENTUM) * (np.clip(1 - offers.coverage(pushed), -1, 1) - drift)
            shares = np.minimum(shares * np.exp(step * drift), self._ceiling)
            recent = min(1, 20 / (done + 1))
            self.shares = self.shares + recent * (shares - self.shares)
            self.orders = self.orders + recent * (pushed - self.orders)

    def feasible_shares(self) -> Floats:
        """The shares, with those that make a surplus positive scaled down by Newton's method."""
        shares = self.shares
        for _ in range(20):
            offers = Offers(self._market, shares)
            overpaid = np.maximum(offers.surplus(), 0) / np.maximum(offers.prices(), _NOISE)
            if overpaid.max() < 10 * _NOISE:
                break
            guilty = offers.coverage(np.where(overpaid > _NOISE, 1.0, 0.0)) > 0.5
            shares = shares / (1 + guilty * offers.worst(overpaid.max(axis=0)))
        return shares

    def count_offers(self) -> int:
        return Offers(self._market, self.shares).count()

    def _sensitivity(self, offers: Offers, shares: Floats) -> Floats:
        """How far each surplus moves in a round, for a unit step and a unit change of every y."""
        reach = offers.coverage(np.ones_like(self.orders))
        least: Floats = self._market.sigma[:, None] + _NOISE
        return np.maximum(offers.sums(shares * reach), least)
