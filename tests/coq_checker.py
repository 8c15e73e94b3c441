"""The checker that is extracted from Coq, and instances to try it on."""

import random
import sys
from fractions import Fraction
from functools import cache
from pathlib import Path

import hypothesis

from invariants.numbers import Rational, total
from verified_jrp import Cost, Delay, Instance, Request
from verified_jrp.fuzz.strategies import instances
from verified_jrp.online.paper.literal import LiteralAlgorithm
from verified_jrp.online.paper.residuals import residual
from verified_jrp.runs.playing import orders_of

FOLDER = Path(__file__).parents[1] / "proofs_notes" / "coq" / "checker"
sys.path.append(str(FOLDER))

import check_record  # noqa: E402
from convert import CannotJudge as CannotJudge  # noqa: E402
from convert import convert  # noqa: E402

build = cache(check_record.build)


def verdict(path):
    """The status and the message for a record file. Without Coq it raises, so no test skips."""
    build()
    return check_record.judge(convert(check_record.read(str(path))))


def campaign_instances(count):
    """So many different instances, from the strategy for a campaign's rational ones."""
    found = {}

    @hypothesis.settings(max_examples=count)
    @hypothesis.given(instances())
    def collect(instance):
        found.setdefault(repr((instance.cost, instance.weights, instance.requests)), instance)

    for seed in range(20):
        if len(found) < count:
            hypothesis.seed(seed)(collect)()
    assert len(found) >= count
    return list(found.values())[:count]


def tied_instances(count):
    """Instances in small whole numbers, where ties are common."""
    return [_climber_with_company(random.Random(seed)) for seed in range(count)]


def _climber_with_company(rng):
    """A heavy item climbs the levels while light ones arrive, so that levels trigger together."""
    levels = [(2**k, Fraction(1, 2**k)) for k in range(rng.choice([2, 3, 4]))]
    delays = [Delay.linear(1)] * 4 + [
        Delay.points([(1, 1), (3, 1)], 1),
        Delay.points([(1, 0), (2, 2), (4, 2)], 1),
        Delay.linear(2),
    ]
    steady = delays[0]
    requests = rng.choice(
        [
            [Request("heavy", 0, steady)],
            [Request("heavy", 0, steady)],
            # It arrives at the second service, which serves the only earlier request.
            [Request("first", 0, steady), Request("heavy", 3, steady)],
            # It rests at level 2 while another item climbs there.
            [
                Request("heavy", 0, Delay.points([(10, 10), (30, 10)], 1)),
                Request("middle", 11, steady),
            ],
            # It waits at no cost while short chains come and go.
            [
                Request("heavy", 0, Delay.points([(12, 0)], 1)),
                *(Request("first", arrival, steady) for arrival in (0, 5)),
            ],
        ]
    )
    for _ in range(rng.randint(1, 6)):
        item = rng.choice(["light", "light", "middle", "heavy"])
        requests.append(Request(item, rng.randint(0, 24), rng.choice(delays)))
    weights = {
        "heavy": rng.choice([8, 16, 24, 64]),
        "middle": rng.choice([2, 4, 8]),
        "first": "3/2",
    }
    return Instance(Cost.levels(levels), requests, weights)


def ties_in(instance):
    """The ties that arise in the run on an instance, and the times of its services."""
    watcher = _TieWatcher(instance.cost, instance.weights)
    times = [service.time for service in orders_of(watcher, instance)]
    return watcher.ties, times


class _TieWatcher(LiteralAlgorithm):
    MOMENT = Rational(1, 10**9)

    def __init__(self, cost, weights):
        super().__init__(cost, weights)
        self.ties = set()

    def load(self, level, time):
        return total(residual(q, time) for q in self.eligible(level))

    def note(self, tie, arises):
        if arises:
            self.ties.add(tie)

    def on_trigger(self, level, t):
        arrivals = [q.request.arrival for q in self.eligible(level)]
        self.note("T1", t in arrivals)
        self.note("T2 at a trigger", self.load(level, t + self.MOMENT) == self.sigma[level])
        self.note("T3", any(self.load(low, t) == self.sigma[low] for low in range(1, level)))
        service = super().on_trigger(level, t)
        self.note("T5", any(self.services[k].time == min(arrivals) for k in service.witness))
        return service

    def invest(self, eligible, level, t):
        tau, invested, filled = super().invest(eligible, level, t)
        left = [q for q in eligible if q.item not in filled]
        self.note("T2 at tau", left and not any(residual(q, tau + self.MOMENT) for q in left))
        self.note("T4", invested == self.sigma[level] and tau in filled.values())
        return tau, invested, filled
