"""The search climbs from scratch, and every ratio that it reports is real."""

from itertools import islice
from random import Random

import pytest

from invariants import Rational
from invariants.levels import flaw
from invariants.schedule import bill
from verified_jrp import Cost, Delay, InputError, Instance, Request, run
from verified_jrp.explore.search import search
from verified_jrp.explore.staircase import Staircase
from verified_jrp.fuzz.candidates import BLANK, candidate_of, rate
from verified_jrp.fuzz.moves import Mover, tidy
from verified_jrp.model.instance import as_problem


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_it_passes_5_3_from_scratch(seed):
    best = next(best for best in islice(search(seed), 2000) if best.ratio > Rational(53, 10))
    result = run(best.instance)
    assert result.ratio == best.ratio
    assert result.upper == bill(as_problem(best.instance), best.schedule).total
    assert not result.violations


def test_a_seed_fixes_the_search_and_the_best_never_falls():
    one, again, other = ([b.ratio for b in islice(search(seed), 40)] for seed in (5, 5, 6))
    assert one == again == sorted(one)
    assert one != other


def test_moves_keep_the_levels_valid_and_the_delays_legal():
    random, candidate = Random(0), BLANK
    services = rate(Staircase(2, 1).instance(), 100).services
    sizes = set()
    for _ in range(600):
        candidate = Mover(random, candidate, services).move()
        problem = as_problem(candidate.instance())
        assert flaw(problem.lines, problem) is None
        sizes.add(candidate.size)
    assert len(sizes) > 20


def test_a_start_is_taken_as_it_is():
    stairs = Staircase(2, 1)
    assert rate(candidate_of(stairs.instance()).instance(), 100).ratio == stairs.ratio
    ratios = [best.ratio for best in islice(search(0, stairs.instance()), 5)]
    assert ratios[0] == stairs.ratio == min(ratios)


def test_a_start_may_have_a_cost_that_is_not_valid_levels():
    start = Instance(Cost.points([(1, 1), (4, 2), (9, 3)]), [Request("a", 0, Delay.linear(1))])
    first, *_, last = islice(search(0, start), 40)
    assert first.ratio == run(start).ratio < last.ratio == run(last.instance).ratio


@pytest.mark.parametrize("requests", [[], [Request("a", 0, deadline=1)]])
def test_a_start_needs_requests_with_delays(requests):
    with pytest.raises(InputError, match="a search needs"):
        next(search(0, Instance(Cost.levels([(1, 1)]), requests)))


@pytest.mark.parametrize("text", ["1/3", "-1/3", "0", "2", "123456789", "1e-400", "7e400"])
def test_tidy_rounds_up_by_little(text):
    number = Rational(text)
    assert 0 <= tidy(number) - number <= abs(number) / 1000


@pytest.mark.slow
def test_serve_all_passes_3():
    found = (best for best in islice(search(0, policy="serve-all"), 5000) if best.ratio > 3)
    best = next(found)
    assert run(best.instance, policy="serve-all").ratio == best.ratio
