"""The paper's algorithm in floating point, as a program to test against the reference:

vjrp fuzz --program "python3 float_algorithm.py" --within 1e-9
"""

import json
import sys
from fractions import Fraction
from itertools import pairwise


def number(text: str) -> float:
    return float(Fraction(text))


class Request:
    def __init__(self, id: str, item: str, arrival: str, rate: str, points: list[list[str]]):
        self.id, self.item, self.rate = id, item, number(rate)
        self.paid_until = self.arrival = number(arrival)
        self.corners = [(self.arrival + number(x), number(y)) for x, y in points]
        self.level, self.pointer = 0, -1  # levels and services count from 0 here; -1 is NULL

    def delay(self, time: float) -> float:
        for (x0, y0), (x1, y1) in pairwise(self.corners):
            if time < x1:
                return y0 + (y1 - y0) * (time - x0) / (x1 - x0)
        return self.corners[-1][1] + self.rate * (time - self.corners[-1][0])

    def residual(self, time: float) -> float:
        return self.delay(max(time, self.paid_until)) - self.delay(self.paid_until)


def earliest(requests: list[Request], start: float, amount: float) -> float:
    """When, from `start` on, the requests' residual delay first reaches the amount."""
    bends = [x for q in requests for x in (q.paid_until, *(x for x, _ in q.corners))]
    low, below = start, sum(q.residual(start) for q in requests)
    if below >= amount:
        return start
    for high in sorted(x for x in bends if x > start):
        if (above := sum(q.residual(high) for q in requests)) >= amount:
            return low + (high - low) * (amount - below) / (above - below)
        low, below = high, above
    return low + (amount - below) / sum(q.rate for q in requests)


def invest(left: list[Request], tau: float, budget: float, room: dict[str, float]) -> set[str]:
    """Step 3. `room` is what each counter lacks. Returns the items whose counters are full."""
    full: set[str] = set()
    while left:
        fills = {
            q.item: earliest([p for p in left if p.item == q.item], tau, room[q.item]) for q in left
        }
        spent = earliest(left, tau, budget)
        tau = min(spent, *fills.values())
        for q in left:
            room[q.item] -= q.residual(tau)
            budget -= q.residual(tau)
            q.paid_until = max(q.paid_until, tau)
        full |= {item for item in fills if fills[item] == tau}
        left = [q for q in left if q.item not in full and tau < spent]
    return full


def main() -> None:
    instance = json.load(sys.stdin)
    sigma = [number(level["sigma"]) for level in instance["cost"]["levels"]]
    thresholds = [
        {item: number(level["delta"]) * number(w) for item, w in instance["weights"].items()}
        for level in instance["cost"]["levels"]
    ]
    room = [dict(threshold) for threshold in thresholds]
    waiting = [
        Request(q["id"], q["item"], q["arrival"], d["rate"], d.get("points", [["0", "0"]]))
        for q in instance["requests"]
        for d in [q["delay"]]
    ]
    services: list[dict[str, object]] = []
    tails: dict[int, float] = {}  # the time of each service that is a tail so far
    normal: list[list[float]] = [[] for _ in sigma]  # the times of each level's normal services
    time = min((q.arrival for q in waiting), default=0.0)
    while waiting:
        time, lowered = min(  # at a tie the highest level goes
            (earliest(below, time, sigma[level]), -level)
            for level in range(len(sigma))
            if (below := [q for q in waiting if q.level <= level])
        )
        level, active = -lowered, [q for q in waiting if q.arrival <= time]
        triggering = [q for q in active if q.level == level and q.residual(time) > 0]
        if (pointer := max((q.pointer for q in triggering), default=-1)) >= 0:  # Step 1
            if pointer in tails:
                normal[level].append(tails.pop(pointer))
            first = min(q.arrival for q in active if q.level <= level)  # Step 2
            witness_cost = sigma[level] * sum(begun >= first for begun in normal[level])
            if level + 1 < len(sigma) and witness_cost >= sigma[level + 1]:
                level += 1
            else:
                tails[len(services)] = time
        eligible = [q for q in active if q.level <= level]
        for q in eligible:
            q.paid_until = max(q.paid_until, time)
            q.level, q.pointer = level, len(services)
        full = invest(eligible, time, sigma[level], room[level])
        room[level].update((item, thresholds[level][item]) for item in full)  # Step 4
        served = [q for q in eligible if q.item in full]
        waiting = [q for q in waiting if q not in served]
        services.append({"time": time, "served": [q.id for q in served]})
    json.dump({"services": services}, sys.stdout)


if __name__ == "__main__":
    main()
