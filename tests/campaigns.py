"""Running `vjrp fuzz` as a process, and watching it."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

FUZZ = [sys.executable, "-m", "verified_jrp", "fuzz", "--json"]
PATIENCE = 600  # seconds; only a failing test waits that long


def fuzz(*flags, cwd=None, **environment):
    """The exit status and the summary."""
    done = subprocess.run(
        [*FUZZ, *map(str, flags)],
        capture_output=True,
        text=True,
        cwd=cwd,
        env=os.environ | environment,
        timeout=PATIENCE,
    )
    assert done.returncode in (0, 1), done.stderr
    return done.returncode, json.loads(done.stdout)


@contextmanager
def started(command, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True} | options
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def saved_instances(folder):
    file = Path(folder, "summary.json")
    return json.loads(file.read_text())["instances"] if file.exists() else 0


def findings(summary):
    """All that a seed and a number of examples fix, with each saved file's content."""
    folder = Path(summary["folder"])
    files = {str(f.relative_to(folder)): f.read_text() for f in folder.glob("*/*.json")}
    violations = [(v["check"], v["count"], v["note"]) for v in summary["violations"]]
    counts = [summary[key] for key in ("instances", "distinct", "arithmetic", "checks")]
    return counts, violations, files


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
