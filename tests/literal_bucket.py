"""The bucket rule, the subset rule and the guard, as proofs_notes/bucket-rule.md words them.

These share nothing with the real ones. They use `fractions`, sum everything afresh, and try every
set of items. The guard reads the two finished schedules, and is no online program.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations

from hypothesis import strategies as st

from tests.literal import Request, earliest
from tests.ties import fractions, plans


@st.composite
def bucket_plans(draw, max_requests=9):
    """Levels in multiples of 9 and of 3, so that the rule's thresholds fall on the grid."""
    plan = draw(plans(weights=("1", "1", "2", "3", "6", "1/2"), max_requests=max_requests))
    scale = draw(fractions("9", "9/2", "9/4", "9/8"))
    slope = draw(fractions("1/3", "2/3", "2/3", "1"))
    return plan._replace(levels=[(s * scale, d * scale * slope) for s, d in plan.levels])


@dataclass(eq=False)
class Batch:
    weight: Fraction
    requests: list
    alarms: dict = field(default_factory=dict)
    level: int | None = None  # of a ghost
    expiry: Fraction | None = None

    def mass(self, time):
        return sum(q.delay(time) for q in self.requests)

    def reaches(self, height, now):
        return earliest(self.mass, corners(self.requests), now, height * self.weight)


def corners(requests):
    return [q.arrival + wait for q in requests for wait, _ in q.points]


def by_arrival(plan):
    return sorted((Request(*row) for row in plan.rows), key=lambda q: q.arrival)


def price(plan, requests):
    weight = sum(plan.weights[item] for item in {q.item for q in requests})
    return min(sigma + delta * weight for sigma, delta in plan.levels) if requests else 0


def literal_bucket(plan, levels):
    """The services as (time, level, kind, served, taken), and when each request's batch ends."""
    numbers = range(1, len(levels) + 1)
    sigma = [0, *(level[0] for level in levels)]
    delta = [None, *(level[1] for level in levels)]
    p = {k: delta[k] / 3 for k in numbers}
    c = {k: Fraction(8, 9) * (sigma[k] - sigma[k - 1]) for k in numbers}

    def share(batch, k, time):
        top = batch.mass(time) if k == 1 else min(batch.mass(time), p[k - 1] * batch.weight)
        return max(0, top - p[k] * batch.weight)

    def held(k, time):
        return bucket[k] + sum(share(b, k, time) - share(b, k, now) for b in live)

    def end(batch):
        live.remove(batch)
        ended.update({q.id: now for q in batch.requests})

    requests = by_arrival(plan)
    bucket, live, services, ended = dict.fromkeys(numbers, 0), [], [], {}
    now = requests[0].arrival
    while True:
        for q in (q for q in requests if q.arrival == now):  # step 1
            lots = [b for b in live if b.level is None and b.requests[0].item == q.item]
            if lots:
                lots[0].requests.append(q)
            else:
                live.append(Batch(plan.weights[q.item], [q]))
        firing = [
            k for k in numbers if bucket[k] >= c[k] or any(b.alarms.get(k) == now for b in live)
        ]
        if firing:  # step 2
            level = max(firing)
            kind = "full" if bucket[level] >= c[level] else "due"
            for k in range(1, level + 1):  # step 3
                bucket[k] = 0
                for batch in list(live):
                    batch.alarms.pop(k, None)
                    if batch.level == k:
                        end(batch)
            lots = [b for b in live if b.level is None]
            ripe = [b for b in lots if b.mass(now) >= p[level] * b.weight]  # step 4
            for batch in ripe:
                end(batch)
            rest = sorted(  # step 5
                (b for b in lots if b not in ripe),
                key=lambda b: (b.reaches(p[level], now), requests.index(b.requests[0])),
            )
            taken = []
            for count, batch in enumerate(rest, 1):
                if delta[level] * sum(b.weight for b in rest[:count]) <= sigma[level]:
                    batch.level, batch.expiry = level, batch.reaches(p[level], now)
                    taken.append(batch)
                else:
                    batch.alarms[level] = batch.reaches(p[level], now)
            ids = [{q.id for b in part for q in b.requests} for part in (ripe + taken, taken)]
            services.append((now, level, kind, *ids))
        for batch in [b for b in live if b.expiry == now]:  # step 6
            end(batch)

        times = corners(requests) + [t for b in live for t in (*b.alarms.values(), b.expiry)]
        times += [b.reaches(p[k], now) for b in live for k in numbers]
        times = [time for time in times if time is not None and time > now]
        if not live and not times:
            return services, ended
        probe = min(times, default=now + 1)  # every bucket is linear until then
        for k in numbers:
            if (gain := held(k, probe) - bucket[k]) > 0:
                times.append(now + (c[k] - bucket[k]) * (probe - now) / gain)
        bucket = {k: held(k, min(times)) for k in numbers}
        now = min(times)


def literal_subset(plan):
    """The orders as (time, ids)."""
    requests, orders, waiting = by_arrival(plan), [], []
    for q, later in zip(requests, [*requests[1:], None], strict=True):
        waiting.append(q)
        items = {r.item for r in waiting}
        sets = (s for size in range(1, len(items) + 1) for s in combinations(items, size))
        groups = [[r for r in waiting if r.item in chosen] for chosen in sets]
        time = min(
            earliest(Batch(1, group).mass, corners(group), q.arrival, price(plan, group))
            for group in groups
        )
        if later is None or time < later.arrival:
            orders.append((time, {r.id for r in waiting}))
            waiting = []
    return orders


def literal_guard(plan, levels, heuristic, k):
    """The orders as (time, ids), and the times of the failed tests, for a heuristic's orders."""
    requests = by_arrival(plan)
    services, ended = literal_bucket(plan, levels)
    rule = [(time, served) for time, _, _, served, _ in services if served]

    def served_by(orders, time):
        return {name for when, names in orders if when <= time for name in names}

    def cost_of_heuristic(time):
        placed = [(when, names) for when, names in heuristic if when <= time]
        until = {name: when for when, names in placed for name in names}
        prices = sum(price(plan, [q for q in requests if q.id in names]) for _, names in placed)
        return prices + sum(q.delay(until.get(q.id, time)) for q in requests)

    def price_of_all(time):
        return price(plan, [q for q in requests if q.arrival <= time])

    def overdue(last):
        arrivals = sorted({last, *(q.arrival for q in requests if q.arrival > last)})
        batch = Batch(1, left)
        for start, stop in zip(arrivals, [*arrivals[1:], None], strict=True):
            if price_of_all(start) > 0:
                amount = batch.mass(last) + price_of_all(start)
                time = earliest(batch.mass, corners(left), start, amount)
                if stop is None or time < stop:
                    return time

    left, orders, failed, now = list(requests), [], [], requests[0].arrival - 1
    while True:
        times = [time for time, _ in rule + heuristic if time > now]
        if not times and not left:
            return orders, failed
        now = min([*times, overdue(now)] if left else times)
        gained = sum(q.delay(min(now, ended[q.id])) for q in requests)
        passes = cost_of_heuristic(now) <= k * max(gained, price_of_all(now))
        failed += [] if passes else [now]
        names = served_by(heuristic if passes else rule, now) & {q.id for q in left}
        left = [q for q in left if q.id not in names]
        orders += [(now, names)] if names else []
