"""Where each lemma's premise and claim begin and end, on records small enough to judge by eye."""

import pytest

from invariants import Rational
from tests.corrupt import forge, linear, verdict
from verified_jrp import Cost, Delay, Instance, Request, run

LEVELS = [(1, 1), (2, "1/2"), (4, "1/4")]
ONE = linear(LEVELS, ("a", 0))
TWO = linear(LEVELS, ("a", 0), ("b", 0, 2))
HEAVY = linear(LEVELS[:2], ("a", 0), ("b", 0, 2), weights={"a": 10, "b": 10})


def at(time, tau=None, pointer=None, level=1, **more):
    said = {"t": time, "tau": time if tau is None else tau, "level": level, **more}
    return said if pointer is None else said | {"pointer": pointer}


def nested(outer=1, inner=1):
    """The normal interval [3, 10] of q1 holds the normal interval [4, 5] of q2."""
    first, second = {"eligible": "q1", "level": outer}, {"eligible": "q2", "level": inner}
    services = at(1, **first), at(2, **second), at(3, 10, 1, **first), at(4, 5, 2, **second)
    return forge(TWO, *services, at(6, 6, 4, **second), at(11, 11, 3, **first))


def heavy_chain(order):
    services = at(1, 2, level=2), at(3, 6, 1, 2), at(7, 8, 2, 2)
    return forge(HEAVY, *services, offline={order: "q1 q2"})


PASSED = at(1), at(3, 10, 1, 2), at(4, 4, 2)  # a level-1 service inside a level-2 interval
UPGRADE = {"upgrade": True, "witness": [2]}

CASES = [
    ("lemma-7", forge(ONE, at(1, level=2), at(2), at(3, level=2), at(4, 4, 1)), "violated 2 1"),
    ("lemma-10", forge(ONE, at(1), at(2, 2, 1), at(3, level=2), at(4, 4, 2, 2)), "vacuous"),
    ("lemma-10", forge(ONE, at(1), at(2, 2, 1, 2), at(3), at(4, 4, 2, 2)), "vacuous"),
    ("lemma-16/pairing", forge(ONE, at(1, 3, level=2), at(4, 4, 1)), "violated"),
    ("lemma-16/pairing", forge(ONE, at(1, "5/2"), at(3, 4, 1)), "violated 3/2 1"),
    (
        "lemma-17",
        forge(ONE, at(1), at(2, 2, 1), at(3, 3, 2, 2, **UPGRADE), at(4, 4, 3, 3, **UPGRADE)),
        "violated 1 0",
    ),
    (
        "lemma-18/witness",  # a primary service is no witness, whatever it invested
        forge(ONE, at(1, 9), at(10, 10, 1, 2, upgrade=True, witness=[1])),
        "violated 1 0",
    ),
    (
        "lemma-19/disjoint",
        forge(
            linear(LEVELS, ("a", 0), ("b", 1), ("c", 2)),
            at(1, served="q1"),
            at(3, served="q2 q3"),
        ),
        "violated 2 2 q2",
    ),
    (
        "lemma-19/offline-pays",
        forge(ONE, at("1/2", served="q1"), offline={"1/2": "q1"}),
        "held 1 1 q1",
    ),
    ("lemma-21", forge(ONE, *PASSED), "vacuous"),
    ("lemma-21", forge(ONE, *PASSED, at(5, 5, 3, 2)), "violated 7 2"),
    ("lemma-21", forge(ONE, at(1), at(3, 3, 1), at(3, 3, 2)), "violated 0 0"),
    ("lemma-22", nested(), "vacuous"),
    ("lemma-23", nested(), "violated 7 1"),
    ("lemma-23", nested(outer=2), "vacuous"),
    ("lemma-23", nested(inner=2), "vacuous"),
    ("lemma-24/across-high", heavy_chain(order=3), "held 6 10 q2"),
    ("lemma-24/across-high", heavy_chain(order=6), "held 6 10 q2"),
    ("lemma-24/after-high", heavy_chain(order=3), "vacuous"),
    ("lemma-24/after-high", heavy_chain(order=2), "held 6 10 q2"),
    ("theorem-1", forge(linear(LEVELS, ("a", 0), weights={"a": "1/2"}), at(1)), "vacuous"),
]


@pytest.mark.parametrize(("id", "record", "expected"), CASES)
def test_the_status_the_two_sides_and_the_requests(id, record, expected):
    found = verdict(record, id)
    words = found.status, found.left, found.right, *found.requests
    assert " ".join(str(word) for word in words if word is not None) == expected


def test_theorem_2_allows_for_the_distortion():
    """The cost is f(x) = x and the level is 1 + x. OPT is 1, and the run pays 1 + 1."""
    record = run(Instance(Cost.points([(0, 0), (1, 1)]), [Request("a", 0, Delay.linear(1))])).record
    found = verdict(record, "theorem-2")
    assert (found.left, found.right) == (2, Rational(492 * 2))
