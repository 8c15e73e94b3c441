"""Evidence about the optimum: the fast check is the literal one, and each condition can fail."""

import random
import tracemalloc
from dataclasses import replace

import pytest

from invariants.numbers import ZERO, Rational
from invariants.optimum.branching import Split, independent_parts, leaf_bound, sides, tree_bound
from invariants.optimum.certificate import Evidence, lower_bound
from invariants.optimum.excess import arrival_times, steepest_first, surpluses
from invariants.problem import Piece
from invariants.schedule import Rejected
from tests.offline_problems import KINDS, brute_force, literal_surplus, random_problem, with_gap
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay, Shape
from verified_jrp.model.instance import Instance, Request, as_problem
from verified_jrp.offline import solve

TINY = Rational(1, 10**30)
RAY = Delay.linear(1)
ONE_EACH = "a certificate must give one number for each request"
UNBOUNDED = "the tree leaves some schedules without a bound"
NO_DIVISION = "the tree has a split that does not divide the choices left"
NO_PART = "a tree is for a part that the instance does not have"


def random_shares(problem, draw):
    return {q.id: Rational(draw.randint(-2, 20), 2) for q in problem.requests}


@pytest.mark.parametrize("kind", KINDS)
def test_surpluses_are_the_worst_over_all_sets_of_items(kind):
    for seed in range(25):
        problem = random_problem(seed, 1 + seed % 14, kind, items=3)
        shares = random_shares(problem, random.Random(seed))
        lines = steepest_first(problem.lines)
        assert list(surpluses(problem, shares)) == [
            [literal_surplus(problem, shares, time, line) for line in lines]
            for time in arrival_times(problem.requests)
        ]


@pytest.mark.parametrize(
    ("levels", "requests", "shares"),
    [
        pytest.param([(2, 1)], [Request("a", 0, RAY)], [3], id="one request"),
        pytest.param(
            [(2, 1)], [Request("a", 0, RAY), Request("b", 0, RAY)], [2, 2], id="two items"
        ),
        pytest.param([(2, 1)], [Request("a", 0, RAY), Request("b", 0, RAY)], [3, 0], id="a subset"),
        pytest.param([(2, 1)], [Request("a", 0, RAY), Request("a", 1, RAY)], [2, 2], id="later"),
        pytest.param(
            [(2, 1)], [Request("a", 0, RAY), Request("a", 0, RAY)], [3, -5], id="negative"
        ),
        pytest.param([(0, 3), (4, 0)], [Request(i, 0, RAY) for i in "ab"], [2, 2], id="flat line"),
        pytest.param([(0, 3), (4, 0)], [Request(i, 0, RAY) for i in "ab"], [3, 0], id="steep line"),
        pytest.param(
            [(2, 1)],
            [Request("a", 0, Delay.points([(5, 0)], 9)), Request("a", 5, RAY)],
            [1, 2],
            id="flat stretch",
        ),
        pytest.param(
            [(2, 1)],
            [Request("a", 0, deadline=5), Request("a", 5, deadline=6)],
            [1, 2],
            id="at the deadline",
        ),
    ],
)
def test_a_tight_certificate_holds_and_the_least_increase_is_rejected(levels, requests, shares):
    problem = as_problem(Instance(Cost.levels(levels), requests))
    tight = {q.id: Rational(share) for q, share in zip(problem.requests, shares, strict=True)}
    assert lower_bound(problem, Evidence((), tight)) == sum(shares)
    with pytest.raises(Rejected, match="more than an order costs"):
        lower_bound(problem, Evidence((), {**tight, "q1": tight["q1"] + TINY}))


@pytest.mark.parametrize("names", [["q1"], ["q1", "q2", "q3"], ["q1", "other"]])
def test_a_certificate_names_each_request_and_no_other(names):
    problem = as_problem(Instance.tcp(1, [0, 1]))
    shares = dict.fromkeys(names, ZERO)
    for judge in (
        lambda: lower_bound(problem, Evidence((), shares)),
        lambda: leaf_bound(problem, {}, shares),
    ):
        with pytest.raises(Rejected, match=f"^{ONE_EACH}$") as caught:
            judge()
        assert caught.value.requests == tuple(sorted({"q1", "q2"} ^ set(names)))


def test_a_piece_is_not_read_past_its_end():
    """The delay 4 t - t^2 holds up to the wait 2. Far beyond that it would fall below 0."""
    bend = Shape([Piece(ZERO, (ZERO, ZERO + 4, ZERO - 1)), Piece(ZERO + 2, (ZERO + 2, ZERO + 1))])
    requests = [Request("a", 0, Delay(bend, ZERO + 1))]
    requests += [Request("b", time, RAY) for time in (1, 10, 11, 12, 13)]
    problem = as_problem(Instance(Cost.levels([(1, 2)]), requests))
    shares = {q.id: ZERO for q in problem.requests} | {"q1": Rational(4)}
    assert list(surpluses(problem, shares)) == [[1], *[[-1]] * 5]


def test_a_rate_stands_for_the_pieces():
    problem = as_problem(Instance.tcp(3, [0, 1]))
    bare = replace(problem, requests=tuple(replace(q, pieces=()) for q in problem.requests))
    assert list(surpluses(bare, {"q1": Rational(5), "q2": ZERO})) == [[2], [1]]


def test_trees_need_a_certificate():
    problem = as_problem(Instance.tcp(1, [0]))
    with pytest.raises(Rejected, match=ONE_EACH):
        lower_bound(problem, Evidence((), {}, {0: [{"q1": ZERO}]}))


def test_a_split_divides_the_choices_that_are_left_at_its_time():
    below, rest = sides({0: range(1, 3), 1: range(2)}, Split(0, 2), range(4))
    assert (below, rest) == ({0: range(1, 2), 1: range(2)}, {0: range(2, 3), 1: range(2)})


@pytest.mark.parametrize(("arrival", "parts"), [(3 - TINY, 1), (3, 2)])
def test_a_part_ends_once_waiting_costs_as_much_as_an_order(arrival, parts):
    assert len(independent_parts(as_problem(Instance.tcp(3, [0, arrival])))) == parts


def test_an_empty_certificate_proves_zero():
    assert lower_bound(as_problem(Instance.tcp(1, [0, 1])), Evidence((), {})) == 0


@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_the_sum_over_the_independent_parts(kind):
    cuts = 0
    for seed in range(30):
        problem = random_problem(seed, 5, kind, density=1)
        problem = replace(problem, lines=tuple(s._replace(sigma=ZERO + 1) for s in problem.lines))
        parts = independent_parts(problem)
        cuts += len(parts) - 1
        assert sum(map(brute_force, parts)) == brute_force(problem)
    assert cuts > 0


@pytest.mark.parametrize("kind", KINDS)
def test_no_tree_proves_more_than_the_optimum(kind):
    def grown(depth, left):
        time = draw.choice(range(len(left)))
        if not depth or len(left[time]) == 1:
            return [random_shares(problem, draw)]
        cut = draw.randrange(1, len(left[time]))
        halves = [
            [*left[:time], h, *left[time + 1 :]] for h in (left[time][:cut], left[time][cut:])
        ]
        return [Split(time, left[time][cut]), *(n for h in halves for n in grown(depth - 1, h))]

    for seed in range(40):
        draw, problem = random.Random(seed), random_problem(seed, 1 + seed % 3, kind)
        every = [range(len(problem.lines) + 1)] * len(arrival_times(problem.requests))
        assert tree_bound(problem, grown(3, every)) <= brute_force(problem)


def test_a_leaf_pays_for_the_orders_that_it_must_make_and_not_for_those_it_cannot():
    problem = as_problem(Instance.tcp(3, [0, 1]))
    shares = {"q1": Rational(9), "q2": ZERO}
    assert leaf_bound(problem, {}, shares) == 9 - 6 - 5
    assert leaf_bound(problem, {0: range(1)}, shares) == 9 - 5
    assert leaf_bound(problem, {0: range(1, 2), 1: range(1, 2)}, dict.fromkeys(shares, ZERO)) == 6


@pytest.fixture(scope="module")
def branched():
    problem = as_problem(with_gap(2))
    return problem, solve(problem, seconds=60).evidence


def test_trees_prove_what_the_certificate_cannot(branched):
    problem, evidence = branched
    assert lower_bound(problem, replace(evidence, trees={})) == 263
    assert lower_bound(problem, evidence) == 266


@pytest.mark.parametrize(
    ("corrupt", "reason"),
    [
        (lambda tree: {0: tree[:-1]}, UNBOUNDED),
        (lambda tree: {0: ()}, UNBOUNDED),
        (lambda tree: {0: (*tree, tree[-1])}, "the tree goes on after its last leaf"),
        (lambda tree: {0: (Split(99, 1), *tree[1:])}, NO_DIVISION),
        (lambda tree: {0: (Split(-1, 1), *tree[1:])}, NO_DIVISION),
        (lambda tree: {0: (Split(0, 0), *tree[1:])}, NO_DIVISION),
        (lambda tree: {0: (Split(0, 3), *tree[1:])}, NO_DIVISION),
        (lambda tree: {0: (tree[0], *tree, tree[-1])}, NO_DIVISION),
        (lambda tree: {0: (*tree[:-1], {})}, ONE_EACH),
        (lambda tree: {1: tree}, ONE_EACH),
        (lambda tree: {2: tree}, NO_PART),
        (lambda tree: {-2: tree}, NO_PART),
    ],
)
def test_a_corrupt_tree_is_rejected(branched, corrupt, reason):
    problem, evidence = branched
    with pytest.raises(Rejected, match=f"^{reason}$"):
        lower_bound(problem, replace(evidence, trees=corrupt(evidence.trees[0])))


def test_inflating_the_leaves_proves_no_more(branched):
    problem, evidence = branched
    tree = [
        node if isinstance(node, Split) else {name: b + 1 for name, b in node.items()}
        for node in evidence.trees[0]
    ]
    assert lower_bound(problem, replace(evidence, trees={**evidence.trees, 0: tree})) <= 266


@pytest.mark.parametrize("leaves", [0, 1001])
def test_a_deep_tree_without_full_leaves_is_rejected_in_little_memory(leaves):
    requests = [Request("a", time, RAY) for time in range(1000)]
    problem = as_problem(Instance(Cost.levels([(2, 1)]), requests))
    tree = [Split(time, 1) for time in range(1000)] + [{}] * leaves
    tracemalloc.start()
    try:
        with pytest.raises(Rejected):
            tree_bound(problem, tree)
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()
