import json
import os
import shlex
import signal
import subprocess
import sys

import psutil
import pytest

from invariants import CLAIMS
from tests.campaigns import (
    FUZZ,
    PATIENCE,
    findings,
    fuzz,
    is_gone,
    saved_instances,
    started,
    wait_until,
)
from verified_jrp import load_instance
from verified_jrp.cli import main
from verified_jrp.cli.fuzz_text import live_text

CLAIM = "traps:costs_little"
# A drawn shard, one that climbs and one that explores, and violations to shrink.
HUNT = ["--seed", 7, "--examples", 530, "--mutant", "arbitrary-pointer", "--claim", CLAIM]

POLICIES = '''
import glob, os, signal, time
from invariants import at_most
from verified_jrp import Algorithm

def costs_little(run):
    yield at_most(run.total, 40 * run.optimum)

class Trap(Algorithm):
    def admit(self, requests):
        print("chatter")
        if len(requests) > 1:
            self.spring()
        super().admit(requests)

class Hangs(Trap):
    def spring(self):
        time.sleep(1000)

class Dies(Trap):
    def spring(self):
        os._exit(3)

class Raises(Trap):
    def spring(self):
        raise SystemExit("\\x1b[31m[bold]")

class Halts(Algorithm):
    """Each file SIG... has its signal sent once, and no two in a row."""
    calls = 0
    def admit(self, requests):
        super().admit(requests)
        Halts.calls += 1
        for name in sorted(glob.glob("SIG*"))[:1] if Halts.calls == 25 else ():
            os.remove(name)
            os.kill(os.getpid(), getattr(signal, name))

class Stuck(Algorithm):
    def admit(self, requests):
        open("stuck", "w").close()
        while True:
            pass
'''


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "traps.py").write_text(POLICIES)
    yield
    sys.modules.pop("traps", None)


def vjrp(capsys, *words):
    status = main([*map(str, words), "--json"])
    return status, json.loads(capsys.readouterr().out)


def test_a_campaign_reports_every_check_and_leaves_only_its_folder(capsys, tmp_path):
    status, summary = vjrp(capsys, "fuzz", "--examples", 30, "--out", "c", "--report", "c/a.html")
    assert (status, summary["instances"], summary["violations"]) == (0, 30, [])
    assert [row["id"] for row in summary["checks"]] == list(CLAIMS)
    assert json.loads((tmp_path / "c/summary.json").read_text()) == summary
    for row in summary["checks"]:
        assert row["tightest"] is None or load_instance(f"c/{row['tightest']}").requests
    assert "lemma-14" in (tmp_path / "c/a.html").read_text("utf-8")
    assert "30 instances, 30 distinct" in live_text(summary, 2)
    assert sorted(os.listdir()) == ["c", "traps.py"]
    assert main(["fuzz", "--examples", "30", "--out", "c"]) == 0
    out, err = capsys.readouterr()
    assert f"resuming the campaign with seed {summary['seed']}" in err
    assert "30 instances" in out and "No violation" in out


def test_a_mutants_kill_is_shrunk_and_replays(capsys):
    flags = ["--examples", 40, "--seed", 1, "--out", "my folder", "--workers", 1]
    status, summary = vjrp(capsys, "fuzz", "--mutant", "arbitrary-pointer", *flags)
    kill, *_, rules = summary["violations"]
    assert (status, kill["check"], rules["check"]) == (1, "lemma-19/disjoint", "rules")
    assert kill["shrunk"] and kill["requests"] == len(load_instance(kill["file"]).requests) == 2
    status, replay = vjrp(capsys, *shlex.split(kill["replay"])[1:])
    assert status == 1
    assert {"id": kill["check"], "status": "violated"}.items() <= next(
        row for row in replay["checks"] if row["id"] == kill["check"]
    ).items()
    assert vjrp(capsys, "run", kill["file"])[0] == 0


def test_a_policys_exception_is_a_finding_and_stays_text(capsys):
    words = ["fuzz", "--policy", "traps:Raises", "--examples", "15", "--seed", "1", "--out", "c"]
    assert main(words) == 1
    out = capsys.readouterr().out
    assert "VIOLATED crash" in out and "SystemExit: \\x1b[31m[bold] (traps.py" in out
    with open("traps.py", "a") as file:
        file.write("# edited")
    assert main(words) == 2
    assert "file has changed" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(("policy", "check"), [("Hangs", "time-out"), ("Dies", "worker-died")])
def test_a_hang_or_a_death_is_a_finding_and_the_campaign_goes_on(policy, check):
    limit = ["--timeout", 2] if policy == "Hangs" else []
    flags = ["--examples", 10, "--seed", 1, "--out", "c", *limit]
    status, summary = fuzz("--policy", f"traps:{policy}", *flags)
    [finding] = summary["violations"]
    assert (status, finding["check"], summary["instances"]) == (1, check, 10)
    assert summary["checks"][0]["exercised"] == 10 - finding["count"]
    assert len(load_instance(finding["file"]).requests) == 2


@pytest.mark.slow
def test_a_kill_or_a_pause_of_the_worker_is_no_finding():
    flags = ["--seed", 1, "--examples", 30, "--workers", 1, "--timeout", 2]
    undisturbed = findings(fuzz("--policy", "traps:Halts", *flags, "--out", "a")[1])
    assert not undisturbed[1]
    for name in ("SIGKILL", "SIGTERM", "SIGSTOP"):
        open(name, "w").close()
    assert findings(fuzz("--policy", "traps:Halts", *flags, "--out", "b")[1]) == undisturbed
    assert not [name for name in os.listdir() if name.startswith("SIG")]


@pytest.mark.slow
def test_every_check_is_at_stake_on_a_twentieth_of_the_instances():
    status, summary = fuzz("--seed", 1, "--examples", 1500, "--out", "c")
    assert status == 0
    assert [row["id"] for row in summary["checks"] if row["exercised"] < 1500 / 20] == []
    assert not any(row["undecided"] for row in summary["checks"])
    assert all(summary["arithmetic"].values())


@pytest.mark.slow
def test_without_a_seed_every_run_is_new_also_under_ci():
    one, other = (fuzz("--examples", 30, "--out", name, CI="true")[1] for name in "ab")
    assert one["seed"] != other["seed"]
    assert findings(one) != findings(other)


@pytest.mark.slow
def test_a_seed_repeats_through_ctrl_c_and_kill_9_with_other_workers():
    uninterrupted = findings(fuzz(*HUNT, "--workers", 1, "--out", "whole")[1])
    fuzz(*HUNT, "--examples", 90, "--out", "c", PYTHONHASHSEED="5", CI="true")
    with started([*FUZZ, *HUNT, "--workers", 1, "--out", "c"]) as campaign:
        wait_until(lambda: saved_instances("c") > 90)
        campaign.send_signal(signal.SIGINT)
        assert 90 < json.load(campaign.stdout)["instances"] < 530
        assert campaign.wait(PATIENCE) == 130
    with started([*FUZZ, *HUNT, "--workers", 2, "--out", "c"]) as campaign:
        wait_until(psutil.Process(campaign.pid).children)
    assert findings(fuzz(*HUNT, "--workers", 3, "--out", "c")[1]) == uninterrupted


@pytest.mark.slow
def test_a_killed_campaign_leaves_no_worker_even_one_that_hangs():
    flags = ["--policy", "traps:Stuck", "--timeout", 10 * PATIENCE, "--workers", 1, "--out", "c"]
    with started([*FUZZ, *flags]) as campaign:
        wait_until(lambda: os.path.exists("stuck"))
        [worker] = psutil.Process(campaign.pid).children()
        second = subprocess.run([*FUZZ, *map(str, flags)], capture_output=True, text=True)
        assert second.returncode == 2 and "another campaign is running" in second.stderr
    assert wait_until(lambda: is_gone(worker))


@pytest.mark.parametrize(
    "flags",
    [
        "--workers 0",
        "--examples -1",
        "--seed x",
        "--seconds nan",
        "--drop gravity",
        "--mutant never-upgrade --drop delta-halves",
    ],
)
def test_bad_flags(flags):
    with pytest.raises(SystemExit) as caught:
        main(["fuzz", *flags.split()])
    assert caught.value.code == 2


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--mutant none --out c", "there is no mutant"),
        ("--timeout 0 --out c", "--timeout must be"),
        ("--seconds 0 --out c", "nothing was checked"),
        ("--out .", "holds other files"),
        ("--out c --report missing/page.html", "there is no folder"),
        ("--out c --report c/campaign.sqlite", "choose another name"),
    ],
)
def test_bad_input_is_refused_before_any_work(flags, message, capsys):
    assert main(["fuzz", *flags.split()]) == 2
    assert message in capsys.readouterr().err
