import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from invariants.numbers import Rational
from invariants.optimum.branching import independent_parts, tree_bound
from invariants.optimum.certificate import Evidence, lower_bound
from invariants.problem import Level, price
from invariants.schedule import Order, bill
from tests.offline_problems import KINDS, random_problem, rescaled, with_gap
from verified_jrp.documents.instances import load_instance
from verified_jrp.model.instance import Instance, as_problem
from verified_jrp.offline import large_instances, solve
from verified_jrp.offline.bounds import Bounds, repaired
from verified_jrp.offline.branch_and_bound import close_gap
from verified_jrp.offline.clock import Clock
from verified_jrp.offline.dynamic_program import exact_optimum
from verified_jrp.offline.lines import few_lines
from verified_jrp.offline.sparse_systems import Equation, solve_exactly

CASES = Path(__file__).parents[2] / "cases"
AMPLE = 600  # seconds; each of these ends as soon as its bounds meet
TEN = Rational(10)
ROOT = tuple(Level(Rational(5 * k, 8), Rational(40, k)) for k in range(4, 104))  # about 10 sqrt(x)


def checked(problem, **options):
    found = solve(problem, **options)
    assert bill(problem, found.evidence.schedule).total == found.upper
    assert lower_bound(problem, found.evidence) == found.certified <= found.lower <= found.upper
    return found


def by_solver_alone(problem):
    """The optimum without the dynamic program, and the number of trees that its proof needs."""
    optimum = trees = 0
    for part in independent_parts(problem):
        bounds = Bounds(part)
        close_gap(bounds, Clock(AMPLE))
        proved = lower_bound(part, Evidence((), bounds.shares))
        if bounds.tree:
            proved = tree_bound(part, bounds.tree)
        assert proved == bill(part, bounds.schedule).total
        optimum, trees = optimum + proved, trees + bool(bounds.tree)
    return optimum, trees


@pytest.mark.parametrize("name", ["snyder-shen-example-3-9", "wagner-whitin-1958"])
def test_published_optima(name):
    """Lot-sizing examples of Snyder and Shen, and of Wagner and Whitin, with time reversed."""
    problem = as_problem(load_instance(CASES / f"{name}.json"))
    expected = json.loads((CASES / f"{name}.expected.json").read_text())["optimum"]
    found = checked(problem, seconds=0)
    assert {"lower": str(found.lower), "upper": str(found.upper)} == expected
    assert by_solver_alone(problem)[0] == found.upper


@pytest.mark.parametrize("kind", KINDS)
def test_the_solver_agrees_with_the_dynamic_program(kind):
    for seed in range(25):
        problem = random_problem(seed, 1 + seed, kind)
        assert by_solver_alone(problem)[0] == exact_optimum(problem)[0]


@pytest.mark.slow
def test_the_solver_agrees_with_the_dynamic_program_where_it_must_branch():
    trees = 0
    for seed in range(250):
        problem = random_problem(seed, 1 + seed % 25, "pieces")
        optimum, needed = by_solver_alone(problem)
        assert optimum == exact_optimum(problem)[0]
        trees += needed
    assert trees >= 2


@pytest.mark.parametrize("order_cost", [10**6, 10**15, 10**60])
@pytest.mark.parametrize("saving", [20, -20])
def test_a_difference_within_the_solvers_tolerance_is_seen(order_cost, saving):
    problem = as_problem(Instance.tcp(order_cost, [0, 1], rate=order_cost - saving))
    optimum = 2 * order_cost - max(saving, 0)  # the first is 1,999,980
    assert by_solver_alone(problem) == (optimum, 0)
    assert checked(problem, seconds=0).lower == optimum


def test_ties_broken_far_below_a_floats_precision_are_seen():
    for seed in range(8):
        problem = random_problem(seed, 15)
        nudged = [replace(q, rate=q.rate + k * TEN**-40) for k, q in enumerate(problem.requests)]
        problem = replace(problem, requests=tuple(nudged))
        assert by_solver_alone(problem)[0] == exact_optimum(problem)[0]


def test_the_result_says_when_it_rests_on_the_dynamic_program():
    problem = as_problem(with_gap())
    hasty, patient = checked(problem, seconds=0), checked(problem, seconds=AMPLE)
    assert hasty.certified < hasty.lower == hasty.upper == 133
    assert patient.certified == 133


def test_independent_gaps_do_not_multiply():
    found = checked(as_problem(with_gap(20)), seconds=AMPLE)
    assert found.certified == found.upper == 20 * 133
    assert len(found.evidence.trees) == 20


@pytest.mark.parametrize("kind", KINDS)
def test_a_moderate_instance_is_close_at_once_and_exact_in_time(kind):
    problem = random_problem(2, 150, kind, items=12, density=5)
    hasty, patient = checked(problem, seconds=0), checked(problem, seconds=AMPLE)
    assert hasty.lower <= patient.certified == patient.upper <= hasty.upper
    assert hasty.upper < hasty.lower * Rational(11, 10)


@pytest.mark.parametrize("kind", KINDS)
def test_descent_and_local_search_alone_come_within_two_per_cent(kind):
    problem = random_problem(3, 300, kind, items=40, density=10)
    bounds = Bounds(max(independent_parts(problem), key=lambda part: len(part.requests)))
    large_instances.Estimate(bounds).refine(300, Clock(AMPLE))
    assert lower_bound(bounds.problem, Evidence((), bounds.shares)) * 1.02 > bounds.upper


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_ten_thousand_requests_are_within_ten_per_cent_in_no_time(kind):
    found = checked(random_problem(4, 10_000, kind, items=300, density=40), seconds=0)
    assert found.upper < found.lower * Rational(11, 10)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("time", "cost"), [(TEN**400, TEN**-400), (TEN**-400, TEN**500)])
def test_units_beyond_the_range_of_floats_change_nothing(time, cost):
    problem = random_problem(1, 60, items=10, density=6)
    for seconds in (0, AMPLE):
        plain = checked(problem, seconds=seconds)
        scaled = checked(rescaled(problem, time, cost), seconds=seconds)
        assert (scaled.lower, scaled.upper) == (plain.lower * cost, plain.upper * cost)


@pytest.mark.filterwarnings("error")
def test_times_that_floats_cannot_tell_apart_still_get_decent_bounds():
    problem = random_problem(1, 60, items=10, density=6)
    ancient = replace(problem.requests[0], id="old", arrival=-(TEN**400), rate=TEN**-800)
    found = checked(replace(problem, requests=(*problem.requests, ancient)), seconds=0)
    assert found.upper < 2 * found.lower


def test_a_hundred_lines():
    problem = replace(random_problem(5, 45, items=30, density=6), lines=ROOT)
    found, lines = checked(problem, seconds=0), few_lines(problem)
    assert found.upper < found.lower * Rational(11, 10)
    assert len(lines) < len(ROOT) / 4
    for weight in range(1, int(problem.weight(q.item for q in problem.requests))):
        assert 0.998 <= price(lines, Rational(weight)) / price(ROOT, Rational(weight)) <= 1


def test_a_good_hint_is_kept_with_its_times_moved_back_to_arrivals():
    problem = random_problem(2, 150, "deadlines", items=12, density=5)
    best = solve(problem, seconds=AMPLE)
    late = [Order(order.time + TEN**-3000, order.served) for order in best.evidence.schedule]
    assert checked(problem, seconds=0).upper > best.upper
    assert checked(problem, seconds=0, hint=late).upper == best.upper


def test_a_hint_that_misses_deadlines_is_ignored():
    problem = random_problem(2, 60, "deadlines")
    everything = Order(Rational(99), tuple(q.id for q in problem.requests))
    assert checked(problem, seconds=0, hint=[everything]) == checked(problem, seconds=0)


def test_nothing_to_serve_costs_nothing():
    assert checked(as_problem(Instance.tcp(1, [])), seconds=1).upper == 0


@pytest.mark.parametrize("kind", KINDS)
def test_any_numbers_are_repaired_into_a_certificate(kind):
    for seed in range(15):
        problem = random_problem(seed, 8, kind)
        shares = {q.id: Rational(seed + k, 2) for k, q in enumerate(problem.requests)}
        assert lower_bound(problem, Evidence((), repaired(problem, shares))) > 0


def test_floats_that_propose_too_much_are_not_believed(monkeypatch):
    problem = random_problem(2, 150, items=12, density=5)
    honest = solve(problem, seconds=0)
    monkeypatch.setattr(large_instances, "_MARGIN", -0.5)
    monkeypatch.setattr(large_instances, "_CHECKED_AT_ONCE", 0)
    assert 0 < checked(problem, seconds=0).lower < honest.upper


def test_elimination_solves_a_system_with_a_cycle():
    one = Rational(1)
    system = [Equation({k: one, (k + 1) % 3: one}, Rational(k)) for k in range(3)]
    half = Rational(1, 2)
    assert solve_exactly(system, Clock(AMPLE)) == {0: half, 1: -half, 2: 3 * half}


def test_a_small_instance_needs_neither_numpy_nor_highs():
    script = (
        "import sys; from verified_jrp.offline import solve;"
        "from verified_jrp.model.instance import Instance, as_problem;"
        "solve(as_problem(Instance.tcp(3, range(25))), seconds=0);"
        "print({'numpy', 'highspy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
