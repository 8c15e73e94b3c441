"""The dual solution of classic JRP as it grows with time, and the requests that it freezes.

Each b_q is q's delay so far, until q is frozen. At an arrival time s, item i is *paid* once its
excess e_i(s) has reached K_i, and s is *tight* once the paid items' excesses beyond their K_i add
up to K0. Then no request of a paid item that has arrived by s may grow, so they are all frozen.

Two facts keep this fast. From one of an item's arrivals to the next, e_i(s) never rises with s, so
one cursor for each arrival finds the next s at which it is paid. And freezing only slows growth, so
an event that was foreseen before a freeze is never late: it is worked out again when it comes up.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from copy import copy
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

from invariants.numbers import ZERO, Number, Rational
from verified_jrp.online.curves import Curve
from verified_jrp.online.peers.item_excess import History

Batch: TypeAlias = tuple[str, int]  # an item's requests at the arrival time with this index
_Offers: TypeAlias = "tuple[_Offer, _Offers] | None"  # a linked list


class _Offer(NamedTuple):
    """e_i(s) - K_i as a function of the present, for the arrival time s with index `place`.

    By s the item had `batches` batches. `frozen` were frozen when this was worked out.
    """

    item: str
    place: int
    batches: int
    frozen: int
    curve: Curve


class _Joint(NamedTuple):
    """The constraint of one arrival time that is not tight yet."""

    place: int
    surplus: Curve  # what the paid items offer, minus K0
    offers: _Offers  # those of them that may still grow


class Wavefront:
    """The growing dual of an instance whose orders cost `joint_cost` plus their items' costs."""

    def __init__(self, joint_cost: Rational, item_costs: Mapping[str, Rational]) -> None:
        self._joint_cost, self._item_costs = joint_cost, item_costs
        self._now: Number = ZERO
        self._times: list[Number] = []
        self._histories: dict[str, History] = defaultdict(History)
        self._frozen = dict.fromkeys(item_costs, 0)  # how many of each item's batches
        self._joints: list[_Joint | None] = []  # None: tight
        self._changed: set[int] = set()  # the joints whose events are yet to be foreseen
        self._caught_up: list[str] = []  # items that are paid at the last arrival time
        self._events: list[tuple[Number, int, _Offer | _Joint]] = []
        self._tickets = count()

    def fork(self) -> Wavefront:
        """A copy to run ahead as if nothing more will arrive. Drop it before this one goes on."""
        twin = copy(self)
        twin._frozen, twin._changed = dict(self._frozen), set(self._changed)
        twin._joints, twin._events, twin._caught_up = list(self._joints), list(self._events), []
        return twin

    def admit(self, time: Number, delays: Mapping[str, Curve]) -> int:
        """Take in each item's delay from one instant. Returns the index of that arrival time."""
        place, self._now = len(self._times), time
        self._times.append(time)
        self._joints.append(_Joint(place, Curve([-self._joint_cost], {}), None))
        self._changed.add(place)
        for item, delay in delays.items():
            self._histories[item].add(place, delay)
        caught_up, self._caught_up = self._caught_up, []
        for item in dict.fromkeys([*delays, *caught_up]):
            self._watch(item, place, len(self._histories[item].places))
        return place

    def next_time(self) -> Number | None:
        """No request freezes before this time. None once they all have."""
        for place in sorted(self._changed):
            if joint := self._joints[place]:
                self._foresee(joint.surplus, joint)
        self._changed.clear()
        while self._events and self._is_void(self._events[0][2]):
            heappop(self._events)
        return self._events[0][0] if self._events else None

    def step(self) -> list[Batch]:
        """Pass all that happens at `next_time`, and return the batches that freeze then."""
        self._now = self._events[0][0]
        frozen: list[Batch] = []
        while (time := self.next_time()) is not None and time == self._now:
            while self._events and self._events[0][0] == self._now:
                event = heappop(self._events)[2]
                if not self._is_void(event):
                    frozen += self._pay(event) if isinstance(event, _Offer) else self._fill(event)
        return frozen

    def _pay(self, offer: _Offer) -> list[Batch]:
        """The item is paid at this arrival time, where its further growth goes towards K0."""
        item, place, batches = offer[:3]
        if offer.frozen != self._frozen[item]:
            self._watch(item, place, batches)
            return []
        joint = self._joints[place]
        if joint is None:
            return self._freeze(offer)
        self._update(_Joint(place, joint.surplus.plus(offer.curve), (offer, joint.offers)))
        if place + 1 == len(self._times):
            self._caught_up.append(item)
        elif place + 1 not in self._histories[item].places[batches : batches + 1]:
            self._watch(item, place + 1, batches)
        return []

    def _fill(self, joint: _Joint) -> list[Batch]:
        """The arrival time turns tight, unless what has frozen meanwhile puts that off."""
        surplus = joint.surplus
        growing: _Offers = None
        for offer in _unlinked(joint.offers):
            if offer.frozen != self._frozen[offer.item]:
                outdated, offer = offer, self._offer(*offer[:3])
                surplus = surplus.minus(outdated.curve).plus(offer.curve)
            if offer.frozen < offer.batches:
                growing = offer, growing
        if surplus.at(self._now) < 0:
            self._update(_Joint(joint.place, surplus, growing))
            return []
        self._joints[joint.place] = None
        return [batch for offer in _unlinked(growing) for batch in self._freeze(offer)]

    def _freeze(self, offer: _Offer) -> list[Batch]:
        """Stop the item's requests that had arrived by the time of this offer."""
        history, self._frozen[offer.item] = self._histories[offer.item], offer.batches
        history.freeze(offer.frozen, offer.batches, self._now)
        return [(offer.item, place) for place in history.places[offer.frozen : offer.batches]]

    def _offer(self, item: str, place: int, batches: int) -> _Offer:
        frozen = self._frozen[item]
        excess = self._histories[item].excess(frozen, batches, self._times[place])
        return _Offer(item, place, batches, frozen, excess.raised(-self._item_costs[item]))

    def _watch(self, item: str, place: int, batches: int) -> None:
        """Foresee when the item is paid at this arrival time, if it still grows there."""
        if self._frozen[item] < batches:
            offer = self._offer(item, place, batches)
            self._foresee(offer.curve, offer)

    def _update(self, joint: _Joint) -> None:
        self._joints[joint.place] = joint
        self._changed.add(joint.place)

    def _foresee(self, curve: Curve, event: _Offer | _Joint) -> None:
        if (time := curve.first_zero(self._now)) is not None:
            heappush(self._events, (time, next(self._tickets), event))

    def _is_void(self, event: _Offer | _Joint) -> bool:
        if isinstance(event, _Offer):
            return self._frozen[event.item] >= event.batches
        return self._joints[event.place] is not event


def _unlinked(offers: _Offers) -> Iterator[_Offer]:
    while offers is not None:
        offer, offers = offers
        yield offer
