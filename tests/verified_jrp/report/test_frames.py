"""Results as DataFrames, and as a notebook's tables."""

import json

import pytest

from verified_jrp import Cost, Delay, InputError, Instance, Request, compare, run, to_frame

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


def test_a_notebook_shows_tables_in_which_text_stays_text():
    instance = Instance(Cost.levels([(1, 0)]), [Request("a", 0, Delay.linear(3), id="<b>")])
    html = run(instance)._repr_html_()
    assert "<tr><td>1</td><td>~0.333333</td><td>1</td><td>primary</td><td>&lt;b&gt;</td>" in html
    assert "<td>lemma-14</td><td>held</td>" in html
    assert "<td>paper</td><td>2</td><td>2</td><td>1</td>" in compare(instance)._repr_html_()
    long = run(Instance.tcp(1, range(0, 200, 2)), policy="serve-all", check=False)._repr_html_()
    assert "and 40 more" in long and "level" not in long
