"""`vjrp run`, `demo` and `lemmas` as a user meets them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from invariants import CLAIMS
from verified_jrp.cli import COMMANDS, main, output

ONE = str(Path(__file__).parents[2] / "cases" / "one-request.json")


def test_the_demo_puts_every_lemma_at_stake(capsys):
    assert main(["demo", "--json"]) == 0
    checks = json.loads(capsys.readouterr().out)["checks"]
    assert [check["id"] for check in checks] == list(CLAIMS)
    assert {c["status"] for c in checks if c["id"].startswith(("lemma", "observation"))} == {"held"}


def test_lemmas_lists_every_numbered_statement(capsys):
    assert main(["lemmas", "--json"]) == 0
    ids = {check["id"] for check in json.loads(capsys.readouterr().out)["checks"]}
    assert ids >= {
        "rules",
        *(f"observation-{k}" for k in (6, 8, 13)),
        *(f"lemma-{k}" for k in (7, 9, 10, 12, *range(14, 26))),
        *(f"theorem-{k}" for k in (1, 2, 3)),
    }


def test_an_unchecked_run_says_so(capsys):
    assert main(["run", ONE, "--no-check", "--json"]) == 0
    keys = json.loads(capsys.readouterr().out).keys()
    assert keys == {"services", "cost", "levels", "distortion", "arithmetic"}
    assert main(["run", ONE, "--no-check"]) == 0
    assert "Nothing was checked" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["run", "absent.json"], "cannot read absent.json"),
        (["run", ONE, "--record", ONE], "an input of this command"),
        (["run", ONE, "--record", "a", "--schedule", "./a"], "the same file"),
        (["run", ONE, "--record", "no/such/folder.json"], "no folder"),
        (["check", ONE], "not a record"),
    ],
)
def test_bad_input_is_one_line_and_status_2(words, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(words) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), list(tmp_path.iterdir())) == ("", 1, [])
    assert message in err


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert "--json" in capsys.readouterr().out


def test_very_long_numbers_go_through_run_and_check(tmp_path, capsys):
    rate = f"1/{'3' * 20_000}"
    requests = [{"item": "a", "arrival": 0, "delay": {"rate": rate}}]
    instance, record = tmp_path / "long.json", str(tmp_path / "record.json")
    cost = {"levels": [{"sigma": 1, "delta": 1}]}
    instance.write_text(json.dumps({"cost": cost, "requests": requests}))
    assert main(["run", str(instance), "--json", "--record", record]) == 0
    assert json.loads(capsys.readouterr().out)["services"][0]["time"] == "3" * 20_000
    assert main(["run", str(instance)]) == main(["check", record]) == 0
    assert "~3.33333e19999" in capsys.readouterr().out


def test_a_long_run_on_a_terminal_shows_a_progress_bar(monkeypatch, capsys):
    monkeypatch.setattr(output, "QUIET_SECONDS", -1)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert main(["run", ONE, "--json"]) == 0
    out, err = capsys.readouterr()
    assert "running and checking" in err
    assert json.loads(out)["cost"]["total"] == "3"


def test_a_small_unchecked_run_imports_nothing_heavy():
    code = "import sys; from verified_jrp.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", code, "run", ONE, "--no-check"]
    loaded = set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    heavy = {"dateutil", "flint", "highspy", "hypothesis", "jinja2", "numpy", "rich", "sympy", "z3"}
    assert "verified_jrp.online.paper.algorithm" in loaded
    assert not loaded & (heavy | {"invariants.checker"})


@pytest.mark.parametrize("shell", ["({})", "max(t, {})", "abs({})"])
def test_the_limit_on_nesting_can_be_raised(shell, tmp_path, capsys):
    formula = "t"
    for _ in range(150):
        formula = shell.format(formula)
    (tmp_path / "log.csv").write_text("time,item\n0,a\n")
    words = ["run", str(tmp_path / "log.csv"), "--levels", "1:1", "--delay", formula]
    assert main(words) == 2
    assert "--max-nesting" in capsys.readouterr().err
    assert main([*words, "--max-nesting", "201"]) == 2
    assert main([*words, "--max-nesting", "200"]) == 0


def test_the_tolerance_of_a_stand_in_is_shown_by_run_and_by_check(tmp_path, capsys):
    log, record = tmp_path / "log.csv", str(tmp_path / "record.json")
    log.write_text("time,item\n0,a\n")
    flags = ["--levels", "1:1", "--delay", "sqrt(t)", "--tolerance", "0.5", "--record", record]
    assert main(["run", str(log), *flags, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["tolerance"] == "1/2"
    assert main(["check", record]) == 0
    assert "stand-in of tolerance 0.5" in capsys.readouterr().out
