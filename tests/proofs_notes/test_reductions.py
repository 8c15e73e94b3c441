"""The claims of proofs_notes/reductions.md that no run's checks cover."""

import random
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invariants import Rational
from invariants.levels import distortion, flaw, undercuts
from tests.corrupt import linear
from verified_jrp import Cost, Instance, run
from verified_jrp.model.instance import as_problem
from verified_jrp.online.paper.levels import levels_for

COQ = Path(__file__).parents[2] / "proofs_notes" / "coq"
EVALUATOR = ["Statement", "library/Booleans", "reductions/Definitions", "reductions/Evaluate"]
NUMBERS = st.builds(Rational, st.integers(0, 64), st.sampled_from([1, 2, 7, 32]))


@settings(max_examples=200)
@given(
    st.lists(st.tuples(NUMBERS, NUMBERS).filter(any), min_size=1, max_size=8),
    st.sampled_from(["1/10", 1, 3]),
)
def test_the_levels_are_valid_and_within_a_factor_of_two(lines, lightest):
    instance = Instance(Cost.levels(lines), [], {"light": lightest, "heavy": 10_000})
    levels, problem = levels_for(instance.cost, instance.weights), as_problem(instance)
    assert flaw(levels, problem) is None
    assert not undercuts(levels, problem)
    assert distortion(levels, problem) <= 2


@given(st.integers(1, 30))
def test_one_request_takes_as_many_services_as_it_weighs(weight):
    instance = linear([(1, 1)], ("a", 0), weights={"a": weight})
    assert len(run(instance, check=False).record.services) == weight


def costs_with_ties():
    """Pairs of the lightest weight and lines. Powers of 2 make the comparisons tie."""
    yield 1, [(1, 1), (2, "1/2")]  # levels already, with every condition tight
    yield "1/2", [(1, 2), (2, 1)]
    yield 2, [(1, 1)]  # a level already, though step 1 would raise it
    yield 1, [(2, 2), (2, 1), (8, "1/4"), (8, 0)]  # equal intercepts, in steps 2 and 3
    yield 1, [(2, 2), (3, "1/2"), (4, "1/4")]  # an intercept of exactly twice the level's
    yield 1, [(2, 2), (3, 1)]  # exactly half as steep, so not flatter
    choice = random.Random(0).choice
    for _ in range(30):
        slopes = [choice([0, "1/16", "1/4", "1/2", 1, 2, 4]) for _ in range(choice([2, 3, 4]))]
        yield choice(["1/2", 1, 2]), [(choice([1, 2, 3, 4, 8, 16]), slope) for slope in slopes]


def coq_goal(lightest, lines, levels):
    def listed(pairs):
        return "[" + "; ".join(f"Line ({sigma}) ({delta})" for sigma, delta in pairs) + "]"

    return f"Goal levels_for ({lightest}) {listed(lines)} = {listed(levels)}.\n"


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("coqc"), reason="needs Coq")
def test_the_reduction_in_coq_gives_the_same_levels(tmp_path):
    script = "From JRP Require Import reductions.Evaluate.\n"
    for lightest, lines in costs_with_ties():
        levels = levels_for(Cost.levels(lines), {"item": Rational(lightest)})
        script += coq_goal(lightest, lines, levels) + "evaluate_levels. Qed.\n"
    script += coq_goal(1, [(2, 2), (3, 0)], [(2, 2), (3, 0)]) + "Fail evaluate_levels. Abort.\n"
    for name in EVALUATOR:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(COQ / f"{name}.v", tmp_path / f"{name}.v")
    (tmp_path / "Cases.v").write_text(script, "utf-8")
    for name in [*EVALUATOR, "Cases"]:
        subprocess.run(["coqc", "-Q", ".", "JRP", f"{name}.v"], cwd=tmp_path, check=True)
