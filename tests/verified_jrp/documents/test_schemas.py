"""The JSON Schemas agree with the readers and the writers."""

import copy
import json
from importlib.resources import files
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from invariants.numbers import ONE
from invariants.optimum.branching import Split
from invariants.optimum.certificate import Evidence
from verified_jrp.cli import main
from verified_jrp.documents.evidence import evidence_to_json
from verified_jrp.documents.instances import instance_from_json
from verified_jrp.documents.records import record_from_json
from verified_jrp.model.errors import InputError

INSTANCE, RECORD = (
    Draft202012Validator(
        json.loads(
            (files("verified_jrp.documents") / "schemas" / f"{name}.schema.json").read_text()
        )
    )
    for name in ("instance", "record")
)
CASES = [
    *(p for p in (Path(__file__).parents[2] / "cases").glob("*.json") if "expected" not in p.name),
    files("verified_jrp") / "examples" / "demo.json",
]
COST = {"levels": [{"sigma": 2, "delta": 2}, {"sigma": "4", "delta": 1}]}
ARRIVALS = [{"item": "bolt", "arrival": 0}, {"id": "rush", "item": "beam", "arrival": "1e-1"}]
SAMPLES = {
    "points": {
        "cost": {"points": [[1, 3], [2, 5], [9, 6]]},
        "weights": {"beam": "7/2"},
        "delay": {"points": [[0, 0], [2, 0]], "rate": 3, "times": 0.5},
        "requests": ARRIVALS,
    },
    "deadlines": {"cost": COST, "requests": [{**row, "deadline": 2} for row in ARRIVALS]},
    "algebraic": {"cost": COST, "delay": {"expression": "t**2"}, "requests": ARRIVALS},
    "enclosure": {
        "cost": {"expression": "3*sqrt(x)"},
        "delay": {"expression": "log(1 + t)"},
        "requests": ARRIVALS,
    },
    "empty": {"cost": COST, "requests": []},
}


def record_of(instance, folder, *flags):
    (source := folder / "instance.json").write_text(json.dumps(instance))
    assert main(["run", str(source), "--record", str(folder / "record.json"), *flags]) == 0
    return json.loads((folder / "record.json").read_text())


def damaged(data):
    """Each copy of the data with one key dropped or added, or one value of the wrong type."""
    if isinstance(data, dict):
        yield {**data, "surprise": [[]]}
        yield from ({k: v for k, v in data.items() if k != key} for key in data)
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(min(len(data), 2)):
            for value in (True, "", *damaged(data[key])):
                changed = copy.copy(data)
                changed[key] = value
                yield changed


def is_read(read, data):
    try:
        read(data)
    except InputError:
        return False
    return True


def test_the_schemas_are_valid_and_share_their_definitions():
    for validator in (INSTANCE, RECORD):
        validator.check_schema(validator.schema)
    shared = INSTANCE.schema["$defs"]
    assert {name: RECORD.schema["$defs"][name] for name in shared} == shared


@pytest.mark.parametrize("path", sorted(CASES), ids=lambda path: path.name)
def test_every_case_and_its_record(path, tmp_path):
    INSTANCE.validate(instance := json.loads(path.read_text()))
    RECORD.validate(record_of(instance, tmp_path, "--no-check"))


@pytest.mark.parametrize("name", SAMPLES)
def test_checked_records_of_every_kind(name, tmp_path):
    INSTANCE.validate(SAMPLES[name])
    record = record_of(SAMPLES[name], tmp_path, "--tolerance", "1/20")
    RECORD.validate(record)
    assert ("stand_ins" in record) == (name == "enclosure")
    assert ("roots" in json.dumps(record)) == (name == "algebraic")


@pytest.mark.parametrize("name", ["points", "deadlines"])
def test_the_schema_and_the_reader_agree_on_damaged_instances(name):
    for data in damaged(SAMPLES[name]):
        assert INSTANCE.is_valid(data) == is_read(instance_from_json, data), data


def test_the_schema_and_the_reader_agree_on_damaged_records(tmp_path):
    record = record_of(SAMPLES["points"], tmp_path)
    tree = Split(0, 1), {"q1": ONE}, {"rush": ONE}
    record["optimum_at_levels"] = evidence_to_json(Evidence((), {}, {0: tree}))
    RECORD.validate(record)
    for data in damaged({**record, "services": record["services"][-1:]}):
        assert RECORD.is_valid(data) == is_read(record_from_json, data), data
