"""`vjrp fuzz --program`, on the two examples and on programs that misbehave."""

import json
import shlex
import shutil
import sys
from functools import partial
from pathlib import Path

import psutil
import pytest

import verified_jrp
from tests.campaigns import fuzz, is_gone, wait_until
from verified_jrp import Cost, Delay, Instance, Request, save_instance
from verified_jrp.cli import main
from verified_jrp.fuzz.campaign.program_trial import try_program

EXAMPLES = Path(verified_jrp.__file__).parent / "examples"
PYTHON = [sys.executable, "-IS"]
ONE = Instance(Cost.levels([(1, 1)]), [Request("a", 0, Delay.linear(1))])
RIGHT = """print('{"services": [{"time": 1, "served": ["q1"]}]}')"""

# The interpreter, and a bug: a service is upgraded once its witnesses cost its own sigma.
LANGUAGES = {
    "py": (PYTHON, "cost >= sigma[level + 1]", "cost >= sigma[level]"),
    "js": (["node"], "Cost >= sigma[level + 1]", "Cost >= sigma[level]"),
}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("code", "check", "note"),
    [
        ("1 / 0", "crash", "exit status 1: ZeroDivisionError"),
        ("import os; os.kill(os.getpid(), 9)", "crash", "signal 9"),
        ("print('hello')", "bad-output", "the program's output"),
        ("import os; os.write(1, bytes([255, 0]))", "bad-output", "the program's output"),
        ("print('[' * 100000)", "bad-output", "the program's output"),
        (RIGHT.replace("1,", "NaN,"), "bad-output", "the program's output"),
        ("while True: print('x' * 10**6)", "bad-output", "longer than"),
        (RIGHT.replace("1,", "2,"), "reference", "expected 1, found 2"),
    ],
)
def test_what_a_program_does_wrong_is_a_fault(code, check, note):
    [fault] = try_program(ONE, [*PYTHON, "-c", code], None, 10).faults
    assert fault.check == check and note in fault.note


def test_chatter_and_a_kill_that_does_not_recur_are_no_faults():
    Path("once").touch()
    code = "import os; os.write(2, b'x' * 10**6)\n"
    code += "if os.path.exists('once'): os.remove('once'); os.kill(os.getpid(), 9)\n"
    trial = try_program(ONE, [*PYTHON, "-c", code + RIGHT], None, 10)
    assert [verdict.status for verdict in trial.verdicts] == ["held"]
    assert not Path("once").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--program", "no-such-program"], "there is no executable"),
        (["--program", " "], "the command is empty"),
        (["--program", "'a"], "no closing quotation"),
        (["--program", "true", "--within", "2"], "--within: must be above 0"),
        (["--program", "true", "--claim", "a:b"], "takes no --claim"),
        (["--within", "1e-9"], "--within goes with --program"),
    ],
)
def test_bad_input_is_refused_before_any_work(flags, message, capsys):
    assert main(["fuzz", *flags, "--out", "c"]) == 2
    assert message in capsys.readouterr().err
    assert not Path("c").exists()


@pytest.mark.slow
@pytest.mark.parametrize("language", LANGUAGES)
def test_an_example_agrees_and_a_planted_bug_is_caught_and_shrunk(language, capsys):
    interpreter, right, wrong = LANGUAGES[language]
    file = Path(shutil.copy(EXAMPLES / f"float_algorithm.{language}", "."))
    flags = ["--program", shlex.join([*interpreter, str(file)]), "--within", "1e-9"]
    flags += ["--seed", "1", "--examples", "30", "--workers", "1"]
    assert main(["fuzz", *flags, "--out", "right", "--report", "right.html"]) == 0
    for text in (capsys.readouterr().out, Path("right.html").read_text("utf-8")):
        assert "agrees within 1e-9" in text and ">held<" not in text and " held" not in text[-500:]

    source = file.read_text()
    assert right in source
    file.write_text(source.replace(right, wrong))
    assert main(["fuzz", *flags, "--out", "right"]) == 2
    assert "changed since the campaign began" in capsys.readouterr().err
    status, summary = fuzz(*flags, "--out", "wrong")
    [finding] = summary["violations"]
    assert (status, finding["check"]) == (1, "reference")
    assert finding["requests"] <= 3 and "expected" in finding["note"]
    assert all("id" in row for row in json.loads(Path(finding["file"]).read_text())["requests"])
    assert main(shlex.split(finding["replay"])[1:]) == 1
    assert finding["note"] in capsys.readouterr().out
    file.write_text(source)
    assert main(shlex.split(finding["replay"])[1:]) == 0


@pytest.mark.slow
def test_a_hang_is_a_finding_and_leaves_no_process(capsys):
    code = "import os, time; os.fork(); open(f'{os.getpid()}.pid', 'w'); time.sleep(1000)"
    save_instance(ONE, "one.json")
    flags = ["--replay", "one.json", "--timeout", "2"]
    assert main(["fuzz", "--program", shlex.join([*PYTHON, "-c", code]), *flags]) == 1
    assert "VIOLATED time-out" in capsys.readouterr().out
    pids = [int(file.stem) for file in Path().glob("*.pid")]
    assert pids
    for process in psutil.process_iter():
        assert process.pid not in pids or wait_until(partial(is_gone, process))
