"""A user's claims and policies on the command line, the standard streams, and status 3."""

import io
import json
import sys
from importlib.resources import files
from pathlib import Path

import pytest

from verified_jrp import Cost, Delay, InputError, Instance, read_log, run, save_record, write_page
from verified_jrp.cli import main

EXAMPLES = files("verified_jrp") / "examples"
DEMO = str(EXAMPLES / "demo.json")
NEAR_TIE = str(Path(__file__).parents[2] / "faults" / "near-tie.json")
OWN = '''
from invariants import at_most
from verified_jrp import Algorithm, Order, Policy

def within_two(run):
    """The cost is at most <b>twice</b> OPT."""
    print("chatter")
    yield at_most(run.total, 2 * run.optimum)

def levels(run):
    yield at_most(run.services[0].level, 1)

class Now(Policy):
    shift, keep = 0, None
    def admit(self, requests):
        ids = tuple(request.id for request in requests)
        self.due = [Order(requests[0].arrival + self.shift, ids[: self.keep])]
    def next_order(self, until, inclusive):
        return self.due.pop() if self.__dict__.get("due") else None

class Early(Now):
    shift = -1

class Lazy(Now):
    keep = 0

class Typo(Algorithm):
    def should_uprade(self, level, witness_cost):
        return False

class Helped(Algorithm):
    def should_upgrade_now(self):
        return False
    def should_upgrade(self, level, witness_cost):
        return self.should_upgrade_now()
    def report(self):
        return self.services
'''


@pytest.fixture(autouse=True)
def own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.delitem(sys.modules, "own", raising=False)
    Path("own.py").write_text(OWN)


def statuses(capsys):
    return {row["id"]: row["status"] for row in json.loads(capsys.readouterr().out)["checks"]}


def test_claims_join_the_checks_of_run_and_check_and_the_page(capsys):
    claims = ["--claim", "own:within_two", "--claim", "own:levels", "--json"]
    assert main(["run", DEMO, "--record", "r.json", "--report", "r.html", *claims]) == 1
    ran = statuses(capsys)
    assert (ran["within_two"], ran["levels"], ran["rules"]) == ("violated", "held", "held")
    assert "at most &lt;b&gt;twice" in Path("r.html").read_text()
    assert main(["check", "r.json", *claims]) == 1 and statuses(capsys) == ran


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--claim", "own:levels", "--policy", "own:Now"], 'own.py", line 11, in levels'),
        (["--claim", "own:nothing"], "has no 'nothing'"),
        (["--claim", "own:Now"], "not a function"),
        (["--claim", "own:levels", "--no-check"], "unchecked"),
        (["--claim", "own:levels", "--record", "own.py"], "an input of this command"),
        (["--policy", "serveall"], "the nearest is 'serve-all'"),
        (["--record", "-", "--json"], "both go to standard output"),
    ],
)
def test_misuse_has_status_2(flags, message, capsys):
    assert main(["run", DEMO, *flags]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("policy", ["own:Now", "serve-all", "periodic"])
def test_any_policy_has_a_record_a_schedule_and_a_page(policy, capsys):
    outputs = ["--record", "r.json", "--schedule", "s.csv", "--report", "p.html"]
    assert main(["run", DEMO, "--policy", policy, "--json", *outputs]) == 0
    data = json.loads(capsys.readouterr().out)
    assert set(data["services"][0]) == {"time", "served"}
    assert len(Path("s.csv").read_text().splitlines()) == 11
    assert Path("p.html").read_text().count("<rect") == 10
    assert main(["check", "r.json", "--json"]) == 0
    assert statuses(capsys) == {"feasible": "held", "optimum": "held"}
    assert main(["check", "r.json"]) == 0
    assert f"record of the policy '{data['policy']}'" in capsys.readouterr().out
    record = json.loads(Path("r.json").read_text())
    for services in (record["services"][1:], record["services"][::-1]):
        Path("r.json").write_text(json.dumps(record | {"services": services}))
        assert main(["check", "r.json", "--json"]) == 1
        assert statuses(capsys)["feasible"] == "violated"


@pytest.mark.parametrize(
    ("name", "why"), [("Early", "before an arrival"), ("Lazy", "never served")]
)
def test_an_infeasible_policy_is_a_violation(name, why, capsys):
    assert main(["run", DEMO, "--policy", f"own:{name}", "--report", "p.html"]) == 1
    assert why in capsys.readouterr().out


def test_a_misspelt_override_is_named(capsys):
    assert main(["run", DEMO, "--policy", "own:Typo"]) == 0
    assert capsys.readouterr().err == (
        "vjrp: warning: Typo.should_uprade replaces nothing and is never called; "
        "the nearest decision is should_upgrade\n"
    )
    assert main(["run", DEMO, "--policy", "own:Helped"]) == 1
    assert capsys.readouterr().err == ""


def test_a_dash_is_a_standard_stream(capsysbinary, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path(DEMO).read_bytes())))
    assert main(["run", "-", "--record", "-"]) == 0
    record, summary = capsysbinary.readouterr()
    assert b"Ratio" in summary and not Path("-").exists()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(record)))
    assert main(["check", "-"]) == 0


def test_a_fault_of_the_program_has_status_3(monkeypatch, capsys):
    monkeypatch.setattr("verified_jrp.cli.lemmas.execute", lambda args: 1 // 0)
    assert main(["lemmas"]) == 3
    assert "ZeroDivisionError" in capsys.readouterr().err


def test_a_run_on_stand_ins_says_whose_schedule_it_is(capsys):
    assert main(["run", NEAR_TIE, "--report", "p.html"]) == 0
    summary = capsys.readouterr().out
    assert main(["run", NEAR_TIE, "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["schedule_of"] == "stand-in"
    for text in (summary, Path("p.html").read_text(), data["note"]):
        assert "so make another schedule" in " ".join(text.split()) and "true cost" not in text


def test_natural_calls_work_or_say_what_was_expected():
    log = read_log(EXAMPLES / "orders.csv", Cost.levels([(10, 1)]), Delay.linear(1))
    result = run(log, check=False)
    assert result.instance is log.instance
    for call, message in (
        (lambda: run("demo.json"), r"load_instance\('demo.json'\)"),
        (lambda: write_page(result, "x.html"), r"write_page\(path, result\)"),
        (lambda: save_record("x.json", result), r"save_record\(result, path\)"),
        (lambda: run(Instance.tcp(1, [0]), policy=dict), "subclass of Policy"),
        (lambda: run(Instance.tcp(1, [0]), seconds="1"), "seconds must be a number"),
    ):
        with pytest.raises(InputError, match=message):
            call()
