"""check_record.py reads every form of a rational record, and says what it cannot judge."""

import gzip
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.coq_checker import FOLDER, CannotJudge, build, verdict
from verified_jrp import load_instance, run, save_record

pytestmark = [pytest.mark.slow, pytest.mark.coq]

TESTS = Path(__file__).parents[1]
STORED = TESTS / "stored"
LONG = "1" + "0" * 5000 + "7"
INSTANCE = {
    "cost": {"levels": [{"sigma": 2, "delta": 2}, {"sigma": 4, "delta": 1}]},
    "weights": {"sheet": "25/2", "unwanted": 0.5},
    "delay": {"rate": 1},
    "requests": [
        {"item": "screw", "arrival": "7 / 3"},
        {"id": "é 1", "item": "sheet", "arrival": -4.1},
        {"item": "screw", "arrival": "-1e-1", "delay": {"rate": 2, "times": 3}},
    ],
}
FORMS = {
    "defaults": {},
    "levels to be reduced": {"cost": {"levels": [{"sigma": s, "delta": 9 - s} for s in (8, 0, 3)]}},
    "cost as points": {"cost": {"points": [[1, 3], [2, 5], [3, 7], [5, 8], [9, 8]]}},
    "cost as a formula": {"cost": {"expression": "min(2 + 3x, 9 + x/2)"}},
    "constant cost": {"cost": {"expression": "5"}},
    "delay as points": {"delay": {"points": [[1, 0], [2, 3], [4, 3]], "rate": 2, "times": "1/3"}},
    "points from 0": {"delay": {"points": [[0, 0], [2, 3]], "rate": 2}},
    "delay as a formula": {"delay": {"expression": "max(0, t - 3)", "times": 2}},
    "linear formula": {"delay": {"expression": "3t/2"}},
    "formula with a flat stretch": {"delay": {"expression": "min(t, 1) + max(0, 2t - 7)"}},
    "long numbers": {"delay": {"rate": f"{LONG}/{LONG[:-1]}3"}},
    "no requests": {"requests": []},
    "no items": {"requests": [], "weights": {}},
}


def written(data, path):
    path.write_text(json.dumps(data), "utf-8")
    return path


def saved(instance, folder):
    path = folder / "record.json"
    save_record(run(load_instance(written(instance, folder / "instance.json")), check=False), path)
    return path


def command(*words, flags=(), **options):
    build()
    words = [sys.executable, *flags, FOLDER / "check_record.py", *words]
    done = subprocess.run(words, capture_output=True, **options)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_accepted_as_it_is_saved_and_as_a_user_would_write_it(form, tmp_path):
    path = saved(INSTANCE | FORMS[form], tmp_path)
    assert verdict(path)[0] == 0
    five = ("time", "level", "kind", "invested_until", "served")
    services = [{key: row[key] for key in five} for row in json.loads(path.read_text())["services"]]
    bare = {"format": 1, "instance": INSTANCE | FORMS[form], "services": services}
    assert verdict(written(bare, path))[0] == 0


def test_the_records_of_the_worked_cases_and_of_the_first_release_are_accepted(tmp_path):
    cases = [path for path in (TESTS / "cases").glob("*.json") if "expected" not in path.name]
    assert len(cases) >= 13
    for case in cases:
        save_record(run(load_instance(case), check=False), tmp_path / "record.json")
        assert verdict(tmp_path / "record.json")[0] == 0, case
    for name in ("rational", "long-witnesses"):
        assert verdict(STORED / f"record-1-{name}.json")[0] == 0


def test_the_command_reads_a_file_or_gzip_on_standard_input(tmp_path):
    path = saved(INSTANCE, tmp_path)
    accepted = (0, "The record is accepted: its services are those of the algorithm's run.\n", "")
    assert command(path, cwd=tmp_path) == accepted
    assert command("-", input=gzip.compress(path.read_bytes())) == accepted


def test_the_command_names_a_wrong_service(tmp_path):
    record = json.loads(saved(INSTANCE, tmp_path).read_text())
    record["services"][1]["time"] = 1000
    rejected = "The record is rejected: service 2: some level triggers before its time.\n"
    assert command("-", input=json.dumps(record).encode()) == (1, rejected, "")


def test_only_a_formula_needs_more_than_the_standard_library(tmp_path):
    bare = {"flags": ("-S", "-E")}
    assert command(saved(INSTANCE | FORMS["cost as points"], tmp_path), **bare)[0] == 0
    status, _, error = command(saved(INSTANCE | FORMS["delay as a formula"], tmp_path), **bare)
    assert (status, "needs the package verified_jrp" in error) == (2, True)


def test_the_command_says_what_to_install(tmp_path):
    status, output, error = command(saved(INSTANCE, tmp_path), env=os.environ | {"PATH": ""})
    assert (status, output) == (2, "")
    assert "needs make, coqc, ocamlfind" in error
    assert "apt-get install" in error


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ((STORED / "record-1-deadlines.json").read_bytes(), "not deadlines"),
        ((STORED / "record-1-algebraic.json").read_bytes(), "not piecewise linear"),
        ((STORED / "record-1-enclosure.json").read_bytes(), "stand-ins"),
        (b"", "not valid JSON"),
        (b"\xff\xfe\xfd", "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b'{"format": 1, "format": 1}', "given twice"),
        (json.dumps(INSTANCE).encode(), "not a record"),
        (gzip.compress(b"{}")[:-4], "cannot read it"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_command_says_why_it_cannot_judge(document, cause):
    status, output, error = command("-", input=document)
    assert (status, output, error.count("\n")) == (2, "", 1)
    assert cause in error


def test_a_missing_file_cannot_be_judged(tmp_path):
    status, _, error = command(tmp_path / "absent.json")
    assert (status, "No such file" in error) == (2, True)


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        (["format"], 2, "not a record of format 1"),
        (["policy"], "bucket", "another policy"),
        (["levels"], [], "at least one"),
        (["services"], {}, "services: expected a list"),
        (["services", 0, "time"], {"between": [1, 2]}, "service 1: .* not algebraic"),
        (["services", 0, "time"], "1/0", "service 1: '1/0' is not a number"),
        (["services", 0, "time"], "1e99999999999", "is not a number"),
        (["services", 0, "time"], float("nan"), "is not a number"),
        (["services", 0, "level"], True, "expected a whole number"),
        (["services", 0, "kind"], "last", "its kind must be"),
        (["services", 0, "pionter"], 1, "unknown key 'pionter'"),
        (["instance", "weights", "screw"], 0, "weights: each must be positive"),
        (["instance", "cost", "levels"], [], "cost: it must be positive"),
        (["instance", "cost", "levels", 0, "delta"], -1, "cost: it must be positive"),
        (["instance", "cost"], {"points": [[0, 1], [1, 2], [2, 9]]}, "not concave"),
        (["instance", "cost"], {"expression": "sqrt(x)"}, "not piecewise linear"),
        (["instance", "cost"], {"expression": "x +"}, "instance: cost: "),
        (["instance", "requests", 0, "id"], "q3", "request 3: the id 'q3' is used twice"),
        (["instance", "requests", 0, "delay"], {"rate": 0}, "last rate is not positive"),
        (["instance", "requests", 0, "delay"], {"rate": -1, "times": -1}, "times must be"),
        (["instance", "requests", 0, "delay"], {"points": [[1, -1]], "rate": 1}, "decreases"),
        (["instance", "requests", 0, "delay"], {"points": [[0, 1]], "rate": 1}, "left to right"),
    ],
)
def test_a_malformed_record_cannot_be_judged(place, value, cause, tmp_path):
    path = saved(INSTANCE, tmp_path)
    record = parent = json.loads(path.read_text())
    for key in place[:-1]:
        parent = parent[key]
    parent[place[-1]] = value
    with pytest.raises(CannotJudge, match=cause):
        verdict(written(record, path))
