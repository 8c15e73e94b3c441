"""`vjrp search` as a user meets it."""

import json
import sys
from itertools import islice
from pathlib import Path

import pytest

from invariants.schedule import bill
from verified_jrp import load_instance, load_record, run
from verified_jrp.cli import main
from verified_jrp.cli import search as command


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_saved_instance_has_the_ratio_shown(capsys):
    assert main(["search", "--seconds", "0.3", "--seed", "1", "--out", "a.json", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    result = run(load_instance("a.json"))
    assert (answer["ratio"], answer["cost"]) == (str(result.ratio), str(result.total))
    assert main(["search", "--seconds", "0", "--start", "a.json", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["ratio"] == answer["ratio"]


def test_without_a_file_the_instance_is_printed(capsys):
    assert main(["search", "--seconds", "0"]) == 0
    summary, instance = capsys.readouterr().out.split("\n\n")
    assert "at least 1.5" in summary
    assert len(json.loads(instance)["requests"]) == 1


def test_ctrl_c_keeps_the_best(capsys, monkeypatch):
    results = list(islice(command.search(0), 30))

    def interrupted(*arguments):
        yield from results
        raise KeyboardInterrupt

    monkeypatch.setattr(command, "search", interrupted)
    assert main(["search", "--out", "a.json", "--json"]) == 130
    assert json.loads(capsys.readouterr().out)["ratio"] == str(results[-1].ratio)
    assert load_instance("a.json") == results[-1].instance != results[0].instance


def test_a_bad_output_is_found_before_the_search(capsys):
    assert main(["search", "--seconds", "0", "--out", "a.json"]) == 0
    assert main(["search", "--seconds", "1e6", "--out", "nowhere/a.json"]) == 2
    assert main(["search", "--seconds", "1e6", "--start", "a.json", "--out", "a.json"]) == 2
    assert capsys.readouterr().err.count("cannot write") == 2


@pytest.mark.parametrize("subject", ["--policy each-item", "--mutant never-upgrade"])
def test_another_policys_worst_instance_is_saved_with_both_schedules(subject, capsys):
    assert main(["search", *subject.split(), "--seconds", "0.1", "--out", "a.json", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    record = load_record("a.record.json")
    schedules = record.services, record.optimum.schedule
    costs = [str(bill(record.instance, orders).total) for orders in schedules]
    assert costs == [answer["cost"], answer["offline_cost"]]
    assert len(answer["schedule"]) == len(record.services)
    main(["run", "a.json", *subject.split(), "--json"])
    assert json.loads(capsys.readouterr().out)["ratio"] == answer["ratio"]


@pytest.mark.parametrize(
    ("body", "status", "message"), [("pass", 1, "never served"), ("1 / 0", 2, "ZeroDivisionError")]
)
def test_a_broken_policy_has_no_ratio(body, status, message, capsys, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path(f"broken{status}.py").write_text(
        "from verified_jrp import Policy\nclass Idle(Policy):\n"
        f"    def admit(self, requests): {body}\n    def next_order(self, *when): pass\n"
    )
    assert main(["search", "--policy", f"broken{status}:Idle", "--out", "a.json"]) == status
    assert message in "".join(capsys.readouterr())
    assert Path("a.json").exists() == (status == 1)
