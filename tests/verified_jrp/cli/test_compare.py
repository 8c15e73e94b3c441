"""`vjrp compare`, and requests with deadlines through the other commands."""

import json
import sys
from fractions import Fraction
from importlib.resources import files

import pytest

from invariants import CLAIMS, check
from invariants.checker import DEADLINE_CLAIMS
from verified_jrp import load_instance, load_record
from verified_jrp.cli import main
from verified_jrp.explore.hard_families import mixed

EXAMPLES = files("verified_jrp") / "examples"
NAMES = "paper never-upgrade always-upgrade primal-dual serve-all each-item periodic"
NAMES += " bucket subset guarded"

MINE = """
from verified_jrp import Algorithm

class Thrifty(Algorithm):
    def budget(self, level):
        print("thinking")
        return super().budget(level) / 2

class Idle(Algorithm):
    def next_order(self, until, inclusive):
        return None
"""


@pytest.fixture
def vjrp(capsys):
    def call(*words, status=0):
        assert main([str(word) for word in words]) == status
        out, err = capsys.readouterr()
        return err if status == 2 else json.loads(out) if "--json" in words else out

    return call


def test_json_lists_every_policy_with_an_exact_cost(vjrp):
    answer = vjrp("compare", EXAMPLES / "classic.json", "--period", "7/2", "--json")
    assert [policy["name"] for policy in answer["policies"]] == NAMES.split()
    assert answer["period"] == {"length": "7/2", "hindsight": False}
    assert answer["optimum"]["lower"] == answer["optimum"]["upper"]
    for policy in answer["policies"]:
        ratio = Fraction(policy["cost"]) / Fraction(answer["optimum"]["lower"])
        assert Fraction(policy["ratio"]) == ratio >= 1


def test_a_policy_that_does_not_apply_is_named_with_the_reason(vjrp):
    (left_out,) = vjrp("compare", EXAMPLES / "mixed.json", "--json")["left_out"]
    assert (left_out["name"], left_out["rejected"]) == ("primal-dual", False)
    assert f"has no result: {left_out['reason']}." in vjrp("compare", EXAMPLES / "mixed.json")


def test_the_text_says_whether_the_paper_is_beaten(vjrp, tmp_path):
    path = tmp_path / "one.json"
    request = {"item": "a", "arrival": 0, "delay": {"rate": 1}}
    path.write_text(json.dumps({"cost": {"points": [[0, 4], [1, 4]]}, "requests": [request]}))
    no_bucket = "--skip", "bucket"
    assert "No policy beats the paper's algorithm here." in vjrp("compare", path, *no_bucket)
    assert "chosen in hindsight" in vjrp("compare", path)
    text = vjrp("compare", path, "--period", 1, *no_bucket)
    assert "The paper's algorithm is beaten here: periodic by 37.5%." in text
    assert "hindsight" not in text
    assert "no cost to compare with" in vjrp("compare", path, "--skip", "paper")


def test_own_policies_are_priced_or_rejected(vjrp, tmp_path, monkeypatch):
    (tmp_path / "my_policies.py").write_text(MINE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    words = "compare", EXAMPLES / "classic.json", "--policy", "my_policies:Thrifty"
    assert vjrp(*words, "--json")["policies"][-1]["name"] == "Thrifty"
    assert "Idle is REJECTED" in vjrp(*words, "--policy", "my_policies:Idle", status=1)


@pytest.mark.parametrize(
    ("flags", "message"),
    [(["--period", "-1"], "must be positive"), (["--policy", "json:loads"], "not a subclass")],
)
def test_bad_flags_are_refused(vjrp, flags, message):
    assert message in vjrp("compare", EXAMPLES / "classic.json", *flags, status=2)


def test_the_bundled_family_member_is_what_its_generator_makes():
    bundled = load_instance(str(EXAMPLES / "mixed.json"))
    assert (bundled.requests, bundled.weights) == (mixed(8).requests, mixed(8).weights)
    assert bundled.cost == mixed(8).cost


def test_deadlines_go_through_run_opt_and_compare(vjrp):
    ran, bounded, compared = (
        vjrp(command, EXAMPLES / "deadlines.json", "--json")
        for command in ("run", "opt", "compare")
    )
    for end in ("lower", "upper"):
        assert ran["optimum"][end] == bounded["optimum"][end] == compared["optimum"][end]
    assert ran["cost"]["total"] == compared["policies"][0]["cost"]
    assert [verdict["id"] for verdict in ran["checks"]] == list(DEADLINE_CLAIMS)
    assert len(compared["policies"]) == 6


def nudged(value):
    """Each way to change one leaf of a JSON value a little."""
    if isinstance(value, dict):
        for key, part in value.items():
            yield from ({**value, key: other} for other in nudged(part))
    elif isinstance(value, list):
        yield value[1:] if value else [1]
    elif value is None or isinstance(value, int):
        yield (value or 0) + 1
    elif value[0].isdigit():
        yield str(Fraction(value) + Fraction(1, 10**30))
    else:
        yield "tail" if value == "normal" else "normal"


def test_a_saved_deadline_record_is_accepted_and_any_change_to_it_rejected(vjrp, tmp_path):
    path = tmp_path / "record.json"
    vjrp("run", EXAMPLES / "deadlines.json", "--record", path)
    assert "The record is accepted." in vjrp("check", path)
    assert {v.status for v in check(load_record(path))} <= {"held", "vacuous"}
    record = json.loads(path.read_text())
    for index, service in enumerate(record["services"]):
        for changed in nudged(service):
            services = [*record["services"][:index], changed, *record["services"][index + 1 :]]
            path.write_text(json.dumps({**record, "services": services}))
            malformed = changed["served"] == [1]
            assert main(["check", str(path)]) == (2 if malformed else 1), changed


def test_lemmas_lists_the_deadline_checks_apart(vjrp):
    listed = vjrp("lemmas", "--json")
    assert [entry["id"] for entry in listed["checks"]] == list(CLAIMS)
    assert [entry["id"] for entry in listed["deadline_checks"]] == list(DEADLINE_CLAIMS)
