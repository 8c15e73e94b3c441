"""Campaigns on a Dask cluster on loopback, whose workers die, freeze or run other code."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

import verified_jrp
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
from verified_jrp.cli import main

ROOT = Path(verified_jrp.__file__).parents[1]
HUNT = ["--seed", 7, "--examples", 270, "--mutant", "arbitrary-pointer"]
POLICY = """
from verified_jrp import Algorithm

class Mine(Algorithm):
    def budget(self, level):
        import helper
        return super().budget(level) * helper.FACTOR
"""


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    dask, local = [sys.executable, "-m", "dask"], ["--host", "127.0.0.1", "--no-dashboard"]
    local += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", tmp_path / "scheduler.json"]
    with ExitStack() as stack:
        scheduler = stack.enter_context(started([*dask, "scheduler", "--port", 0, *local]))
        client = stack.enter_context(
            distributed.Client(scheduler_file=str(tmp_path / "scheduler.json"), timeout=PATIENCE)
        )

        def add_workers(count):
            command = [*dask, "worker", "--no-nanny", "--nthreads", 1, *local]
            workers = [stack.enter_context(started(command)) for _ in range(count)]
            client.wait_for_workers(count, timeout=PATIENCE)
            return workers

        flags = ["--scheduler", client.scheduler.address]
        yield SimpleNamespace(
            scheduler=scheduler, client=client, add_workers=add_workers, flags=flags
        )


def refusal(*flags, **environment):
    command = [*FUZZ, *map(str, flags)]
    done = subprocess.run(
        command, capture_output=True, text=True, env=os.environ | environment, timeout=PATIENCE
    )
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    return done.stderr


@pytest.mark.slow
def test_a_dead_or_frozen_worker_loses_nothing_and_counts_nothing_twice(cluster):
    uninterrupted = findings(fuzz(*HUNT, "--workers", 1, "--out", "whole")[1])
    workers = cluster.add_workers(3)

    def busy_worker():
        return next((w for w in workers if psutil.Process(w.pid).children()), None)

    with started([*FUZZ, *HUNT, *cluster.flags, "--out", "c"]) as campaign:
        workers.remove(frozen := wait_until(busy_worker))
        frozen.send_signal(signal.SIGSTOP)
        workers.remove(dead := wait_until(busy_worker))
        [child] = psutil.Process(dead.pid).children()
        dead.kill()
        assert findings(json.load(campaign.stdout)) == uninterrupted
    assert wait_until(lambda: is_gone(child))

    # The frozen worker is still listed, and a campaign that is limited by time ends all the same.
    assert len(cluster.client.nthreads()) == 2
    assert fuzz(*cluster.flags, "--seconds", 1, "--out", "d")[1]["instances"]
    assert len(cluster.client.nthreads()) == 2

    command = [*FUZZ, *cluster.flags, "--seconds", PATIENCE, "--out", "e"]
    with started(command, stderr=subprocess.PIPE) as campaign:
        saved = wait_until(lambda: saved_instances("e"))
        cluster.client.close()
        cluster.scheduler.kill()
        assert "error: lost the Dask scheduler" in campaign.communicate(timeout=PATIENCE)[1]
        assert campaign.returncode == 2 and saved_instances("e") >= saved


@pytest.mark.slow
def test_a_result_counts_only_if_the_worker_ran_the_drivers_code(cluster, tmp_path):
    cluster.add_workers(1)
    flags = [*cluster.flags, "--seed", 1, "--examples", 10]
    Path("mine.py").write_text(POLICY)
    Path("helper.py").write_text("FACTOR = 1")
    assert fuzz(*flags, "--policy", "mine:Mine", "--out", "a")[0] == 0

    # An edit that even Python's cache would miss, to a module that is imported late.
    before = os.stat("helper.py")
    Path("helper.py").write_text("FACTOR = 2")
    os.utime("helper.py", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert fuzz(*flags, "--policy", "mine:Mine", "--out", "b")[0] == 1
    assert "began: helper.py" in refusal(*flags, "--policy", "mine:Mine", "--out", "a")

    for package in ("invariants", "verified_jrp"):
        shutil.copytree(ROOT / package, tmp_path / "edited" / package)
    with open("edited/verified_jrp/online/paper/algorithm.py", "a") as file:
        file.write("# edited\n")
    message = refusal(*flags, "--out", "c", PYTHONPATH=str(tmp_path / "edited"))
    assert "another verified_jrp/online/paper/algorithm.py" in message
    assert saved_instances("c") == 0


def test_a_scheduler_that_is_not_there(capsys, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("verified_jrp.fuzz.campaign.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert main(["fuzz", "--scheduler", address, "--out", "c"]) == 2
        assert "cannot reach a Dask scheduler" in capsys.readouterr().err
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert main(["fuzz", "--scheduler", address, "--out", "c"]) == 2
    assert 'pip install ".[cluster]"' in capsys.readouterr().err
    assert not os.path.exists("c")
