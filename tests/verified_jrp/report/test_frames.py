"""Results as DataFrames."""

import json

import pytest

from verified_jrp import InputError, Instance, compare, run, to_frame

TCP = Instance.tcp("1/2", [0, 5])


def records(rows):
    """Only plain values survive a round trip through JSON."""
    return json.loads(json.dumps(to_frame(rows).to_dict("records")))


def test_services():
    result = run(TCP, check=False)
    assert records(result) == records(result.services)
    assert records(result)[1] == {
        "service": 2,
        "time": 5.5,
        "level": 1,
        "kind": "primary",
        "invested_until": 5.5,
        "served": ["q2"],
    }
    assert list(to_frame(run(TCP, policy="serve-all"))) == ["service", "time", "served"]


def test_checks_and_comparisons():
    checks = {row["id"]: row for row in records(run(TCP).checks)}
    assert (checks["lemma-14"]["left"], checks["lemma-14"]["right"]) == (1, 1.5)
    paper = records(compare(TCP))[0]
    assert (paper["name"], paper["cost"], paper["ratio"], paper["orders"]) == ("paper", 2, 2, 2)


def test_anything_else_is_refused():
    with pytest.raises(InputError, match="not a Instance"):
        to_frame(TCP)
