"""Instance files: exact reading, round trips, and errors that name the place and the cause."""

import json
import re
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.ties import plans
from verified_jrp import InputError, LimitError, Limits, load_instance, run, save_instance
from verified_jrp.documents.instances import instance_from_json, instance_to_json
from verified_jrp.documents.json_values import dumps, loads

VALID = {
    "cost": {"levels": [{"sigma": 2, "delta": 2}, {"sigma": 4, "delta": 1}]},
    "weights": {"bolt": 1, "beam": "7/2"},
    "delay": {"rate": 1},
    "requests": [
        {"item": "bolt", "arrival": 0},
        {"id": "rush", "item": "beam", "arrival": 0.1, "delay": {"points": [[2, 0]], "rate": 3}},
        {"item": "nut", "arrival": "5/3", "delay": {"rate": "1e-3", "times": 6}},
    ],
}


def read(data):
    return instance_from_json(loads(data if isinstance(data, str) else json.dumps(data)))


def request(**fields):
    return VALID | {"requests": [{"item": "a", "arrival": 0}, {"item": "a", "arrival": 0} | fields]}


def test_numbers_are_read_exactly_and_defaults_filled_in():
    instance = read(VALID)
    assert [r.id for r in instance.requests] == ["q1", "rush", "q3"]
    assert [r.arrival for r in instance.requests] == [0, Fraction(1, 10), Fraction(5, 3)]
    assert instance.weights == {"bolt": 1, "beam": Fraction(7, 2), "nut": 1}
    assert instance.requests[2].delay.times == Fraction(6, 1000)


def test_no_requests_cost_nothing():
    result = run(read({"cost": VALID["cost"], "requests": []}))
    assert (result.total, result.lower, result.upper, result.services) == (0, 0, 0, ())
    assert {verdict.status for verdict in result.checks} <= {"held", "vacuous"}


def test_numbers_far_past_pythons_digit_limit_are_read_and_written(tmp_path):
    digits = "7" * 30_000
    text = json.dumps(request(arrival="LONG")).replace('"LONG"', digits)
    save_instance(read(text), tmp_path / "long.json")
    assert digits in (tmp_path / "long.json").read_text()
    assert str(load_instance(tmp_path / "long.json").requests[1].arrival) == digits
    with pytest.raises(LimitError, match=r"request 2: arrival: .*--max-digits"):
        load_instance(tmp_path / "long.json", Limits(digits=1000))


@given(plans())
def test_a_saved_instance_reads_back_equal(plan):
    instance = plan.instance()
    assert read(dumps(instance_to_json(instance))) == instance


def test_a_cost_of_points_reads_back_equal():
    instance = load_instance(Path(__file__).parents[2] / "cases" / "wagner-whitin-1958.json")
    assert read(instance_to_json(instance)) == instance


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ('{"cost": }', "line 1, column 10: not valid JSON"),
        ('{"cost": 1, "cost": 2}', "'cost' is given twice"),
        ('{"a":' + "[" * 200_000, "nested"),
        ("[]", "expected an object, not a list"),
        (VALID | {"wieghts": {}}, "unknown key 'wieghts'; the nearest known one is 'weights'"),
        ({"requests": []}, "'cost' is missing"),
        (VALID | {"cost": {}}, "cost: give exactly one of"),
        (VALID | {"cost": {"levels": []}}, "at least one level"),
        (VALID | {"cost": {"levels": [{"sigma": -1, "delta": 1}]}}, "level 1: sigma and delta"),
        (VALID | {"cost": {"levels": [{"sigma": 0, "delta": 0}]}}, "must be positive"),
        (VALID | {"cost": {"points": [[0, 1], [1, 2], [2, 4]]}}, "not concave at weight 1"),
        (VALID | {"cost": {"points": [[0, 2], [1, 1]]}}, "the price decreases"),
        (VALID | {"cost": {"points": [[1, 1], [2, 5]]}}, "weight 0 the cost is negative"),
        (VALID | {"weights": {"a": 0}}, "weight of 'a': must be positive"),
        (request(arival=1), "request 2: unknown key 'arival'; the nearest known one is 'arrival'"),
        (request(arrival="soon"), "request 2: arrival: 'soon' is not a number"),
        (request(arrival=float("nan")), "request 2: arrival: 'NaN' is not a number"),
        (request(arrival=True), "expected a number, not true"),
        (request(arrival="1/0"), "divides by zero"),
        (request(arrival="1e999999999"), "too many digits"),
        (request(item=1.5), "request 2: item: expected text in quotes, not 1.5"),
        (request(id="q1"), "requests 1 and 2 share the id 'q1'"),
        (request(deadline=3), "request 2: it has a deadline, so the instance must not"),
        (request(deadline=3, delay={"rate": 1}), "a delay or a deadline, and not both"),
        (request(delay={"rate": 0}), "request 2: delay: the rate must be positive"),
        (request(delay={"points": [[0, 1]], "rate": 1}), "starts at [0, 0]"),
        (request(delay={"points": [[1, 2], [2, 1]], "rate": 1}), "penalty decreases"),
        (request(delay={"points": [[1, 1], [1, 2]], "rate": 1}), "each wait must be above"),
        (request(delay={"points": [[1, 1]]}), "the 'rate' after them"),
        (request(delay={"points": [[1]], "rate": 1}), "expected a pair"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_bad_input_names_the_place_and_the_cause(data, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(data)


def paths(data, path=()):
    yield path
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from paths(value, (*path, key))


@given(st.sampled_from([None, True, -1, 0, 2.5, "", "x", [], [[]], {}, {"rate": []}, 10**30]))
def test_any_value_in_any_place_is_read_or_cleanly_refused(junk):
    refused = 0
    for *parents, last in filter(None, paths(VALID)):
        data = place = json.loads(json.dumps(VALID))
        for key in parents:
            place = place[key]
        place[last] = junk
        try:
            read(data)
        except InputError:
            refused += 1
    assert refused >= 10
