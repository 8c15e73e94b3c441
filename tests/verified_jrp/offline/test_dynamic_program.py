import pytest

from invariants.schedule import bill
from tests.offline_problems import KINDS, brute_force, random_problem
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.instance import Instance, Request, as_problem
from verified_jrp.offline import dynamic_program
from verified_jrp.offline.clock import Clock
from verified_jrp.offline.dynamic_program import exact_optimum


@pytest.mark.parametrize("kind", KINDS)
def test_it_finds_the_cheapest_partition(kind):
    for seed in range(35):
        problem = random_problem(seed, seed % 7, kind)
        cost, schedule = exact_optimum(problem)
        assert cost == bill(problem, schedule).total == brute_force(problem)


@pytest.mark.parametrize(("size", "items"), [(25, 4), (10, 10)])
def test_the_promised_sizes_fit_where_nothing_can_be_pruned(size, items):
    """Items in turn give the most states, and waiting is too cheap for any to be dominated."""
    requests = [Request(f"i{k % items}", k, Delay.linear("1e-9")) for k in range(size)]
    problem = as_problem(Instance(Cost.levels([(0, 1)]), requests))
    assert exact_optimum(problem, dynamic_program.STEPS // 2) is not None


def test_it_gives_up_when_the_steps_or_the_clock_run_out():
    problem = random_problem(0, 12)
    assert exact_optimum(problem) is not None
    assert exact_optimum(problem, steps=20) is None
    assert exact_optimum(problem, clock=Clock(0)) is None
    assert exact_optimum(random_problem(0, 60, items=60, density=20)) is None


def test_it_does_not_start_on_more_orders_than_the_clock_could_interrupt():
    def at_once(items):
        requests = [Request(f"i{k}", 0, Delay.linear(1)) for k in range(items)]
        requests.append(Request("i0", 1, Delay.linear(1)))
        return as_problem(Instance(Cost.levels([(2, 1)]), requests))

    assert exact_optimum(at_once(14))[0] == 19
    assert exact_optimum(at_once(15), steps=10**9) is None


def test_any_number_of_items_may_come_with_the_last_arrival():
    requests = [Request(f"i{k}", 0, Delay.linear(1)) for k in range(40)]
    assert exact_optimum(as_problem(Instance(Cost.levels([(2, 1)]), requests)))[0] == 42
