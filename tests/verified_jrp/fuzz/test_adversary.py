import pytest
from hypothesis import Phase, settings
from hypothesis.stateful import run_state_machine_as_test

from invariants import at_most
from verified_jrp import Algorithm, Policy, Violation, run
from verified_jrp.fuzz.adversary import Adversary
from verified_jrp.fuzz.mutants import MUTANTS

UNSHRUNK = settings(phases=[Phase.generate], report_multiple_bugs=False, stateful_step_count=10)


def test_the_algorithm_survives_games_with_arrivals_on_its_triggers():
    games = []

    class Recorded(Adversary):
        def teardown(self):
            if self._sound:
                games.append(self.instance)
            super().teardown()

    run_state_machine_as_test(Recorded, settings=settings(max_examples=25, stateful_step_count=15))
    assert any(
        service.time == request.arrival
        for instance in games
        for service in run(instance, check=False).services
        for request in instance.requests
    )


@pytest.mark.parametrize(
    ("mutant", "check"),
    [("arbitrary-pointer", "lemma-19/disjoint"), ("early-trigger", "lemma-19/offline-pays")],
)
def test_a_mutant_loses_during_the_game_or_at_its_end(mutant, check):
    class Game(Adversary):
        algorithm = MUTANTS[mutant].algorithm
        ignore = ("rules",)

    quick = settings(
        max_examples=200,
        stateful_step_count=15,
        phases=[Phase.generate],
        report_multiple_bugs=False,
    )
    with pytest.raises(Violation) as caught:
        run_state_machine_as_test(Game, settings=quick)
    assert check in {verdict.id for verdict in caught.value.verdicts}


def test_a_variants_own_error_comes_through():
    class Broken(Algorithm):
        def budget(self, level):
            raise KeyError("mine")

    class Game(Adversary):
        algorithm = Broken

    quick = settings(phases=[Phase.generate], report_multiple_bugs=False)
    with pytest.raises(KeyError, match="mine"):
        run_state_machine_as_test(Game, settings=quick)


def test_any_policy_can_be_played_and_judged_by_a_claim():
    def orders_once(run):
        yield at_most(len(run.services), 1)

    class Game(Adversary):
        algorithm = "serve-all"

    class Claimed(Game):
        claims = (orders_once,)

    run_state_machine_as_test(Game, settings=settings(max_examples=5, stateful_step_count=10))
    with pytest.raises(Violation, match="orders_once"):
        run_state_machine_as_test(Claimed, settings=UNSHRUNK)


def test_a_policy_that_forgets_a_request_loses():
    class Forgets(Policy):
        def admit(self, requests):
            pass

        def next_order(self, until, inclusive):
            return None

    class Game(Adversary):
        algorithm = Forgets

    with pytest.raises(Violation, match="feasible"):
        run_state_machine_as_test(Game, settings=UNSHRUNK)
