"""Campaigns on a user's own claims and policies."""

import json
import shlex
import sys
from pathlib import Path

import pytest

from tests.campaigns import fuzz
from verified_jrp import Cost, Delay, Instance, Request
from verified_jrp.cli import main
from verified_jrp.fuzz.campaign.settings import Settings
from verified_jrp.fuzz.campaign.subject import subject_of

MINE = '''
from invariants import at_most
from verified_jrp import InputError, Order, Policy

def few_services(run):
    """A run has at most <three> services."""
    yield at_most(len(run.services), 3)

def divides(run):
    yield at_most(1 // (len(run.requests) - 2), 1)

class AtOnce(Policy):
    waiting = ()

    def admit(self, requests):
        self.waiting = requests

    def next_order(self, until, inclusive):
        batch, self.waiting = self.waiting, ()
        return self.order(batch) if batch else None

    def order(self, batch):
        return Order(batch[0].arrival, tuple(request.id for request in batch))

class Forgets(AtOnce):
    def order(self, batch):
        return super().order(batch[:1])

class Backdates(AtOnce):
    def order(self, batch):
        return Order(-1, (batch[0].id,))

class Picky(AtOnce):
    def require_suitable(self, request):
        raise InputError("it likes nothing")

class Unfinished(Policy):
    pass
'''
TWO = Instance(Cost.levels([(1, 1)]), [Request(item, 0, Delay.linear(1)) for item in "ab"])
FLAGS = ["--seed", "1", "--examples", "20", "--workers", "1", "--out", "c"]


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("mine.py").write_text(MINE)
    yield
    sys.modules.pop("mine", None)


def test_a_claim_is_refuted_shrunk_replayed_and_shown(capsys):
    assert (
        main(["fuzz", "--claim", "mine:few_services", *FLAGS, "--json", "--report", "a.html"]) == 1
    )
    summary = json.loads(capsys.readouterr().out)
    [finding], row = summary["violations"], summary["checks"][-1]
    assert (finding["check"], finding["requests"]) == ("few_services", 1)
    assert (row["id"], row["exercised"]) == ("few_services", 20) and row["tightness"]
    assert "at most &lt;three&gt; services" in Path("a.html").read_text("utf-8")
    assert main(shlex.split(finding["replay"])[1:]) == 1
    assert main(["fuzz", *FLAGS]) == 2
    assert "started with --claim 'mine:few_services'" in capsys.readouterr().err


@pytest.mark.slow
def test_a_claim_that_raises_is_the_users_error(capsys):
    assert main(["fuzz", "--claim", "mine:divides", *FLAGS]) == 2
    error = capsys.readouterr().err
    assert "Traceback" in error and "ZeroDivisionError" in error and "mine.py" in error
    assert not json.loads(Path("c/summary.json").read_text())["violations"]
    assert main(shlex.split(error.partition("To see it again: ")[2])[1:]) == 2
    assert "ZeroDivisionError" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("policy", "failed"),
    [
        ("mine:AtOnce", []),
        ("mine:Forgets", ["feasible"]),
        ("mine:Backdates", ["feasible"]),
        ("serve-all", []),
        ("periodic", []),
    ],
)
def test_any_policy_is_judged_for_feasibility_and_by_claims(policy, failed):
    trial = subject_of(Settings(1, policy=policy, claims=("mine:few_services",))).try_on(TWO)
    assert [fault.check for fault in trial.faults] == failed
    assert (trial.verdicts[0].id, trial.verdicts[-1].id) == ("feasible", "few_services")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("policy", "message"),
    [("Picky", "refused every instance: it likes nothing"), ("Unfinished", "lacks admit")],
)
def test_a_policy_that_cannot_run_gets_no_verdict(policy, message, capsys):
    assert main(["fuzz", "--policy", f"mine:{policy}", *FLAGS]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.slow
def test_what_a_bundled_policy_refuses_is_counted_apart():
    status, summary = fuzz("--policy", "primal-dual", *FLAGS, "--examples", 60)
    assert status == 0 and 0 < summary["refused"] < 60
    assert summary["checks"][0]["exercised"] == 60 - summary["refused"]
