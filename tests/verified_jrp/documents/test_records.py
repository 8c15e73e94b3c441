"""Record files: they read back whole, and no field of a service can change unnoticed."""

import json
from copy import deepcopy
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings

from invariants import check
from tests.corrupt import linear
from tests.ties import plans
from verified_jrp import InputError, load_instance, load_record, run, save_record
from verified_jrp.cli import main
from verified_jrp.documents.records import record_from_json, record_to_json

TESTS = Path(__file__).parents[2]
TINY = Fraction(1, 10**30)
KINDS = ["primary", "normal", "upgrade", "tail"]
DETAILS = ["pointer", "triggering", "eligible", "witness", "investments"]


def saved(instance):
    result = run(instance, seconds=0)
    return json.loads(json.dumps(record_to_json(result.instance, result.record)))


def case(name):
    return saved(load_instance(TESTS / "cases" / f"{name}.json"))


def statuses(data):
    return {verdict.id: verdict.status for verdict in check(record_from_json(data)[1])}


def changes(value, key, ids):
    """Every small change to one field, or to one thing inside it."""
    if key == "kind":
        yield from (kind for kind in KINDS if kind != value)
    elif key in ("level", "pointer"):
        yield from ([0, 1] if value is None else [value - 1, value + 1])
        yield from [None] * (key == "pointer" and value is not None)
    elif isinstance(value, str):
        yield from (str(Fraction(value) + step) for step in (TINY, -TINY))
    elif isinstance(value, list):
        yield from (value[:k] + value[k + 1 :] for k in range(len(value)))
        if key == "paid_ahead":
            for k, row in enumerate(value):
                yield from ([*value[:k], new, *value[k + 1 :]] for new in changes(row, "", ids))
        else:
            yield from (
                [*value, new] for new in ([0, 1, 2] if key in ("witness", "left_by") else ids)
            )
        yield from [value[::-1]] * (key == "served" and len(value) > 1)
    else:
        selection = key in ("triggering", "eligible", "requests")
        fields = ({"left_by": [], "plus": [], "minus": []} if selection else {}) | value
        for name, inner in fields.items():
            role = "time" if key == "filled" else name
            yield from (value | {name: new} for new in changes(inner, role, ids))
            if key == "filled":
                yield {item: time for item, time in value.items() if item != name}


def assert_every_change_is_rejected(data):
    ids = ["nobody", *(request.id for request in record_from_json(data)[0].requests[:3])]
    data = {key: data[key] for key in ("format", "instance", "services")}
    assert statuses(data)["rules"] == "held"
    for index, service in enumerate(data["services"]):
        others = data["services"][:index], data["services"][index + 1 :]
        for changed in changes(service, "", ids):
            tampered = data | {"services": [*others[0], changed, *others[1]]}
            assert statuses(tampered)["rules"] == "violated", (index, changed)
        for services in ([*others[0], *others[1]], [*others[0], service, service, *others[1]]):
            assert statuses(data | {"services": services})["rules"] == "violated"


@pytest.mark.parametrize(
    "name",
    [
        "flat-stretch",
        "old-and-new-requests-trigger",
        "paid-further-than-the-next-tau",
        "tcp-acknowledgement",
        "tie-counters-and-budget",
        "tie-witness-begins-at-arrival",
    ],
)
def test_changing_any_field_of_any_service_is_rejected(name):
    assert_every_change_is_rejected(case(name))


@pytest.mark.slow
@settings(max_examples=12)
@given(plans(weights=("1", "2", "5"), max_requests=4))
def test_changing_any_field_is_rejected_on_instances_full_of_ties(plan):
    assert_every_change_is_rejected(saved(plan.instance()))


@settings(max_examples=30)
@given(plans())
def test_a_record_reads_back_equal_and_gets_the_live_verdicts(plan):
    result = run(plan.instance(), seconds=0)
    record = record_from_json(record_to_json(result.instance, result.record))[1]
    assert record.services == result.services
    assert record.instance == result.record.instance
    assert [(v.id, v.status) for v in check(record)] == [(v.id, v.status) for v in result.checks]


def test_long_witness_sets_are_stored_by_their_ends(tmp_path):
    result = run(linear([(1, 1), (300, 0)], ("a", 0), weights={"a": 400}))
    path = tmp_path / "record.json"
    save_record(result, path)
    assert load_record(path).services == result.services
    data = json.loads(path.read_text())
    assert data["services"][-1]["witness"] == {"first": 2, "last": 301}
    for first in (1, 3):
        data["services"][-1]["witness"]["first"] = first
        path.write_text(json.dumps(data))
        assert main(["check", str(path)]) == 1


def test_the_command_accepts_a_record_and_rejects_it_when_changed(tmp_path, capsys):
    path = tmp_path / "record.json"
    save_record(run(load_instance(TESTS / "cases" / "tie-two-levels.json")), path)
    assert main(["check", str(path)]) == 0
    data = json.loads(path.read_text())
    data["services"][4]["invested_until"] = str(Fraction(25, 2) + TINY)
    path.write_text(json.dumps(data))
    assert main(["check", str(path)]) == 1
    assert "VIOLATED rules" in capsys.readouterr().out


def test_rules_judges_a_record_with_only_the_five_keys(tmp_path, capsys):
    data = {
        "format": 1,
        "instance": json.loads((TESTS / "cases" / "tie-two-levels.json").read_text()),
        "services": json.loads((TESTS / "cases" / "tie-two-levels.expected.json").read_text())[
            "services"
        ],
    }
    (tmp_path / "foreign.json").write_text(json.dumps(data))
    assert main(["check", str(tmp_path / "foreign.json"), "--json"]) == 0
    found = {c["id"]: c["status"] for c in json.loads(capsys.readouterr().out)["checks"]}
    assert (found["rules"], found["theorem-3"]) == ("held", "held")
    assert (found["lemma-7"], found["lemma-14"]) == ("undecided", "undecided")
    assert_every_change_is_rejected(data)


@pytest.mark.parametrize("missing", DETAILS)
def test_a_missing_detail_leaves_undecided_just_what_needs_it(missing):
    data = deepcopy(case("tie-two-levels"))
    del data["services"][2][missing]
    found = statuses(data)
    assert (found["rules"], found["lemma-14"]) == ("held", "undecided")
    assert found["lemma-9"] == ("undecided" if missing == "pointer" else "held")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "format 2 is unknown"),
        ({"services": [{}]}, "service 1: the key 'time' is missing"),
        ({"services": {}}, "services: expected a list"),
        ({"levels": []}, "at least one"),
    ],
)
def test_a_malformed_record_is_bad_input(change, message):
    with pytest.raises(InputError, match=message):
        record_from_json(case("one-request") | change)


@pytest.mark.parametrize(
    "path", sorted((TESTS / "stored").glob("record-*.json")), ids=lambda path: path.name
)
def test_records_of_each_released_format_still_open_and_pass(path):
    found = {verdict.status for verdict in check(load_record(path))}
    assert "held" in found
    assert found <= {"held", "vacuous"}
