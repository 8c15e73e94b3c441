"""The bucket rule and the guard from the command line."""

import json
from pathlib import Path

import pytest

from verified_jrp.cli import main

CASES = Path(__file__).parents[2] / "bucket_cases"
GHOST = str(CASES / "ghost.json")
SLEEPER = """
from verified_jrp import Policy

class Sleeper(Policy):
    def admit(self, requests): pass
    def next_order(self, until, inclusive): return None
"""


def answer(capsys, *words):
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("name", ["due-after-full", "ghost", "two-levels"])
def test_the_worked_cases(name, capsys):
    output = answer(capsys, "run", str(CASES / f"{name}.json"), "--policy", "bucket")
    expected = json.loads((CASES / f"{name}.expected.json").read_text())
    assert output["services"] == [
        {"time": service["time"], "served": service["served"]} for service in expected["services"]
    ]
    assert output["certified"] == expected["certificate_sum"]
    assert output["optimum"] == expected["optimum"]
    assert {check["status"] for check in output["checks"]} == {"held"}


def test_the_output_says_whether_the_guard_stepped_in(capsys):
    calm = answer(capsys, "run", GHOST, "--policy", "guarded", "--no-check")
    assert calm["guard"] == {
        "k": "8",
        "stepped_in": False,
        "failed_tests": 0,
        "first_failed_test": None,
    }
    assert calm["certified"] == "39/2"
    assert calm["services"] == answer(capsys, "run", GHOST, "--policy", "subset")["services"]
    assert main(["run", GHOST, "--policy", "guarded", "--guard", "1/2"]) == 0
    assert "K = 0.5, first at 9" in capsys.readouterr().out


def test_a_users_policy_is_guarded_saved_and_checked(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "sleeper.py").write_text(SLEEPER)
    flags = "--policy sleeper:Sleeper --guard 2"
    saves = "--record run.json --report run.html --schedule run.csv"
    assert answer(capsys, "run", GHOST, *flags.split(), *saves.split())["guard"]["stepped_in"]
    assert "stepped in" in (tmp_path / "run.html").read_text()
    checks = {
        check["id"]: check["status"] for check in answer(capsys, "check", "run.json")["checks"]
    }
    assert (checks["certificate"], checks["guard-ratio"]) == ("held", "held")
    assert (checks["guard-overhead"], checks["guard-follows"]) == ("vacuous", "vacuous")
    assert main(["compare", GHOST, *flags.split(), "--json"]) == 1  # alone it serves nothing
    assert json.loads(capsys.readouterr().out)["policies"][-1]["name"] == "Guarded(Sleeper, 2)"


def test_a_record_keeps_the_heuristics_orders(tmp_path, capsys):
    path = str(tmp_path / "run.json")
    answer(capsys, "run", GHOST, "--policy", "periodic", "--guard", "8", "--record", path)
    assert {check["status"] for check in answer(capsys, "check", path)["checks"]} == {"held"}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--guard 2", "needs a --policy"),
        ("--policy subset --guard 0", "K: must be positive"),
        ("--policy subset --guard x", "not a number"),
    ],
)
def test_a_bad_guard_is_refused(flags, message, capsys):
    assert main(["run", GHOST, *flags.split()]) == 2
    assert message in capsys.readouterr().err
