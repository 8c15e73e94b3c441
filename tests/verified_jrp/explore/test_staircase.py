"""The real algorithm does what proofs_notes/lower-bound.md says, also on the record holders."""

from collections import Counter
from importlib.resources import files

import pytest

from invariants import Rational
from invariants.schedule import bill
from verified_jrp import InputError, load_instance, run
from verified_jrp.explore.staircase import DistortedStaircase, Staircase
from verified_jrp.fuzz.candidates import rate
from verified_jrp.model.instance import as_problem

EXAMPLES = files("verified_jrp") / "examples"
SMALL = [
    family(height, rounds)
    for family in (Staircase, DistortedStaircase)
    for height in range(family.LEAST_HEIGHT, 6)
    for rounds in (1, 2, 3)
]
RECORDS = [
    ("worst-valid-levels.json", Staircase(11, 42), 23),
    ("worst-concave-cost.json", DistortedStaircase(10, 24), 34),
]


def plan(stairs):
    """The level and the final kind of each service."""
    top = stairs.height
    climb = [
        (level, "normal" if place else "upgrade" if level > 1 else "primary")
        for level in range(1, top)
        for place in range(stairs.stay(level))
    ] + [(top, "upgrade")]
    ending = [(top, "normal")] * 3 + [(top + 1, "upgrade")]
    return [*climb, (top, "tail")] * (stairs.rounds - 1) + climb + ending


@pytest.mark.parametrize("stairs", SMALL, ids=repr)
def test_the_algorithm_follows_the_plan_and_pays_the_closed_form(stairs):
    instance = stairs.instance()
    result = run(instance, check=False)
    assert [level.sigma for level in result.levels] == [
        stairs.sigma(level) for level in range(1, stairs.height + 2)
    ]
    assert [(service.level, service.kind) for service in result.services] == plan(stairs)
    items = {request.id: request.item for request in instance.requests}
    made = Counter()
    for slot, service in enumerate(result.services[:-1]):
        made[service.level] += 1
        own = [f"p{service.level}.{made[service.level]}"] if made[service.level] > 1 else []
        assert (service.time, service.invested_until) == (4 * slot + 2, 4 * slot + 4)
        assert service.investments.total == stairs.sigma(service.level)
        assert [items[name] for name in service.served] == own
    assert result.total == stairs.online_cost
    assert bill(as_problem(instance), stairs.schedule()).total == stairs.offline_cost


@pytest.mark.parametrize("stairs", [Staircase(3, 2), DistortedStaircase(3, 2)], ids=repr)
def test_every_check_holds_and_the_schedule_is_optimal(stairs):
    result = run(stairs.instance(), seconds=60)
    assert {verdict.status for verdict in result.checks} == {"held", "vacuous"}
    assert result.ratio == stairs.ratio


@pytest.mark.parametrize(
    ("family", "limit"), [(Staircase, Rational(47, 2)), (DistortedStaircase, 38)]
)
def test_the_ratio_tends_to_its_limit(family, limit):
    assert 0 < limit - family(40, 10**9).ratio < Rational(1, 10**6)


@pytest.mark.parametrize(
    ("family", "size"), [(Staircase, (1, 1)), (Staircase, (2, 0)), (DistortedStaircase, (2, 1))]
)
def test_too_small_a_staircase_is_refused(family, size):
    with pytest.raises(InputError, match="at least"):
        family(*size)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "stairs", "least"), RECORDS, ids=[row[0] for row in RECORDS])
def test_a_record_holder_is_its_staircase(name, stairs, least):
    instance = load_instance(EXAMPLES / name)
    assert instance == stairs.instance()
    offline = bill(as_problem(instance), stairs.schedule()).total
    assert run(instance, check=False).total / offline == stairs.ratio > least


def test_the_record_of_the_search_has_its_stated_ratio():
    assert rate(load_instance(EXAMPLES / "worst-searched.json"), 1000).ratio > 12
