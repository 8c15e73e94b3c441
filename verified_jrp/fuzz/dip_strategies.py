"""Instances aimed at dips, pinned services, and straddles without a dip.

Those are terms of proofs_notes/sharper-bound.md. All need offline orders inside the investment
interval of a service above level 1, with whole chains of lower services beside them, which chance
almost never gives. So each instance here is built around one long interval:

- A *driver* climbs to some level. Its delay then stalls, which holds that service's interval open.
- *Visitors* come one by one while it is open. Each is too light to climb to the driver's level, and
  an optimum orders it on arrival, at that level or below. The last ones dip; an early one does not.
- A *rider* is served by the driver's service, but is cheapest to order with the first visitor.
- A *lingerer* arrives with the last visitor and waits for the driver's level, as step 5b assumes.
  If it is heavy, it lifts that visitor's order to a level that shadows earlier, pinned services.
- An *opener* may climb a level higher before all that, which closes a phase with a rebate.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from math import ceil
from typing import TypeVar

from hypothesis import strategies as st

from invariants.numbers import ONE, ZERO, Rational
from invariants.problem import Level
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.instance import Instance, Request

_T = TypeVar("_T")

# The factors by which sigma rises and delta falls from one level to the next.
_STEPS = [(Rational(r), f) for r, f in [("2", 2), ("2", 4), ("3", 4), ("21/10", 2), ("2", 3)]]
_SHARES = [ONE, Rational(1, 2), Rational(1, 4), Rational(3, 4)]  # of one service's budget
_GAP = 20  # between visitors, in times that the driver takes to accrue the stalled level's sigma


def dip_instances() -> st.SearchStrategy[Instance]:
    """Rational instances with valid levels and four to seven requests."""
    return st.composite(_draw_instance)()


def _pick(draw: st.DrawFn, options: Sequence[_T]) -> _T:
    return options[draw(st.integers(0, len(options) - 1))]


def _draw_instance(draw: st.DrawFn) -> Instance:
    stalled = _pick(draw, (1, 1, 1, 1, 2))  # the index of the level whose interval stays open
    ladder = [Level(ONE, _pick(draw, (ONE, ONE / 2)))]
    for _ in range(stalled + _pick(draw, (0, 1, 1, 1))):
        rise, fall = _pick(draw, _STEPS)
        ladder.append(Level(ladder[-1].sigma * rise, ladder[-1].delta / fall))
    scene = _Scene(ladder)
    if len(ladder) > stalled + 1 and _pick(draw, (False, True, True, True)):
        fills = _before_upgrade(ladder, stalled) + _pick(draw, _SHARES)
        scene.add("opener", scene.weight(stalled, fills), ZERO, ZERO)
    _stall(draw, scene, stalled)
    return Instance(Cost.levels(ladder), scene.requests, scene.weights)


class _Scene:
    """The instance so far. Sigma_1 is 1, and every delay grows at rate 1 whenever it grows."""

    def __init__(self, ladder: Sequence[Level]) -> None:
        self.ladder = ladder
        self.requests: list[Request] = []
        self.weights: dict[str, Rational] = {}

    def weight(self, index: int, fills: Rational) -> Rational:
        """The weight whose counter at this level takes so many budgets to fill."""
        return fills * self.ladder[index].sigma / self.ladder[index].delta

    def add(
        self, item: str, weight: Rational, arrival: Rational, pause: Rational, at: Rational = ZERO
    ) -> None:
        """A request whose delay stands still for the time `pause`, from the wait `at` on."""
        corners = dict.fromkeys([(ZERO, ZERO), (at, at), (at + pause, at)])
        delay = Delay.points(list(corners), ONE) if pause else Delay.linear(ONE)
        self.weights[item] = weight
        self.requests.append(Request(item, arrival, delay, id=f"q{len(self.requests) + 1}"))


def _stall(draw: st.DrawFn, scene: _Scene, stalled: int) -> None:
    """Add the driver, and all that comes while its delay stands still."""
    sigma = scene.ladder[stalled].sigma
    gap = _GAP * sigma
    start = 2 * gap * len(scene.requests)
    # Services of that level before the open one. With any, an optimum would take a higher level.
    before = _pick(draw, (0, 1) if len(scene.ladder) == stalled + 1 else (0,) * 11 + (1,))
    wait = _time_of_upgrade(scene.ladder[: stalled + 1]) + 2 * sigma * before
    visits = [start + wait + gap * number for number in range(1, _pick(draw, (3, 4, 4, 4)))]
    end = visits[-1] + gap
    fills = before + 1 + _pick(draw, _SHARES) / 4
    scene.add("driver", scene.weight(stalled, fills), start, end - start - wait, at=wait)
    if _pick(draw, (False, True, True)):
        scene.add("rider", ONE / 2, start + wait, visits[0] - start - wait)
    longest = _before_upgrade(scene.ladder, stalled - 1)
    middle = [_pick(draw, (2, 3, 2, longest)) for _ in visits[2:]]
    for number, (arrival, services) in enumerate(zip(visits, [longest, *middle, 1], strict=True)):
        fills = services - 1 + _pick(draw, _SHARES)
        scene.add(f"visitor{number + 1}", scene.weight(stalled - 1, fills), arrival, ZERO)
    heavy = scene.weight(stalled - 1, ONE * longest) if middle else ONE
    scene.add("lingerer", _pick(draw, (ONE / 4, ONE / 4, heavy)), visits[-1], 2 * gap)


def _before_upgrade(ladder: Sequence[Level], index: int) -> int:
    """The services of this level in a lone request's chain: the head, and the witnesses."""
    return 1 + ceil(ladder[index + 1].sigma / ladder[index].sigma)


def _time_of_upgrade(ladder: Sequence[Level]) -> Rational:
    """When a lone request of rate 1 reaches the last level. Each service takes it 2 sigma."""
    steps = enumerate(pairwise(ladder))
    return sum((2 * low.sigma * _before_upgrade(ladder, k) for k, (low, _) in steps), ONE)
