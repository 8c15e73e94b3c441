"""What becomes of one instance."""

from verified_jrp import Algorithm, Cost, Delay, Instance, Request
from verified_jrp.fuzz.campaign.program_trial import try_program
from verified_jrp.fuzz.campaign.trial import endless, try_instance


def test_a_run_that_is_foreseen_to_be_too_long_is_no_crash():
    heavy = Instance(Cost.levels([(1, 1)]), [Request("a", 0, Delay.linear(1))], {"a": 204_975})
    assert try_instance(heavy, Algorithm, most=100) == endless(100)
    assert try_program(heavy, ["never started"], None, most=100) == endless(100)
