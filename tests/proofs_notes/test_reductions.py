"""The claims of proofs_notes/reductions.md that no run's checks cover."""

from hypothesis import given, settings
from hypothesis import strategies as st

from invariants import Rational
from invariants.levels import distortion, flaw, undercuts
from tests.corrupt import linear
from verified_jrp import Cost, Instance, run
from verified_jrp.model.instance import as_problem
from verified_jrp.online.paper.levels import levels_for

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
