"""A verdict does not depend on which equal numbers of a record are one object."""

from collections import UserDict
from dataclasses import replace
from random import Random

from invariants import Rational, check
from verified_jrp import Cost, Delay, Instance, Request, run

RATES = "1/10", 1, 10


class Fresh(UserDict):
    """It makes a new number at each read, and keeps none."""

    def __getitem__(self, item):
        return Rational(str(self.data[item]))


def test_filling_times_may_be_made_afresh_at_each_read():
    """It takes requests that are paid ahead beyond the time at which their item fills."""
    random = Random(59)
    requests = [
        Request(random.choice("abcdef"), random.randrange(60), Delay.linear(random.choice(RATES)))
        for _ in range(30)
    ]
    cost = Cost.levels([(1, 1), (2, "1/2"), (4, "1/4")])
    record = run(Instance(cost, requests, dict.fromkeys("abcdef", 3)), check=False).record
    services = tuple(
        replace(s, investments=s.investments._replace(filled=Fresh(s.investments.filled)))
        for s in record.services
    )
    assert check(replace(record, services=services)) == check(record)
