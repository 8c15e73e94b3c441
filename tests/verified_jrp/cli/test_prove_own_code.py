"""`vjrp prove` on a user's claims, and on variants that are not deterministic."""

import json
import sys
import time
from itertools import combinations
from pathlib import Path

import pytest

from verified_jrp.cli import main
from verified_jrp.explore.proving.solver import Solver, Undecided

OWN = """
import itertools, os, random, time
import numpy as np
from invariants import at_most, holds
from verified_jrp import Algorithm

def within(factor):
    def ratio(run):
        yield at_most(run.total, factor * run.optimum)
    return ratio

six, five = within(6), within(5)

def squares(run):
    yield at_most(run.services[0].time * run.services[0].time, 100)

def broken(run):
    yield holds(run.nothing)

def coin(flip):
    class Coin(Algorithm):
        def should_upgrade(self, level, witness_cost):
            return flip() and super().should_upgrade(level, witness_cost)
    return Coin

turns = itertools.count()
Rare = coin(lambda: random.uniform(0, 1) < 2)
Numpy = coin(lambda: np.random.default_rng().integers(2) < 2)
System = coin(lambda: os.urandom(1))
Clock = coin(lambda: time.time())
Same = coin(lambda: True)

class Memory(Algorithm):
    def budget(self, level):
        self.share = getattr(self, "share", 0) or 1 + next(turns) % 2
        return super().budget(level) / self.share
"""


@pytest.fixture
def prove(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.delitem(sys.modules, "proved", raising=False)
    Path("proved.py").write_text(OWN)
    return lambda *flags: (main(["prove", "--requests", "2", *flags]), *capsys.readouterr())


def test_a_claim_is_proved_or_refuted(prove):
    status, out, _ = prove("--claim", "proved:six", "--json")
    assert (status, json.loads(out)["checks"][-1]["status"]) == (0, "held")
    status, out, _ = prove("--claim", "proved:five")
    assert status == 1 and "counterexample to ratio" in out
    assert main(["run", "counterexample.json", "--claim", "proved:five"]) == 1


def test_a_claim_that_cannot_be_proved_is_no_violation(prove):
    status, out, _ = prove("--claim", "proved:squares")
    assert status == 2 and "a claim does not run on linear forms" in out
    status, _, err = prove("--claim", "proved:broken")
    assert status == 2 and "AttributeError" in err


@pytest.mark.parametrize("name", ["Rare", "Numpy", "System", "Clock", "Memory"])
def test_a_variant_that_flips_coins_is_not_proved(prove, name):
    status, out, _ = prove("--policy", f"proved:{name}")
    assert status == 2 and out.startswith("NOT PROVED") and "must be deterministic" in out


def test_the_proof_of_a_variant_states_its_assumption(prove):
    status, out, _ = prove("--policy", "proved:Same")
    assert status == 0 and "only if the variant is deterministic" in out


def test_a_hard_question_to_z3_ends_at_the_deadline():
    z3 = pytest.importorskip("z3")
    solver, pigeons = Solver(1, time.time()), [z3.Real(f"p{k}") for k in range(30)]
    solver._engine.add(*(z3.Or([pigeon == hole for hole in range(29)]) for pigeon in pigeons))
    solver._engine.add(*(one != other for one, other in combinations(pigeons, 2)))
    with pytest.raises(Undecided, match="out of time"):
        solver.point()
