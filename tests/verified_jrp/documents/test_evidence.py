import pytest

from tests.offline_problems import with_gap
from verified_jrp.documents.evidence import evidence_from_json, evidence_to_json
from verified_jrp.documents.json_values import dumps, loads
from verified_jrp.model.errors import InputError
from verified_jrp.runs.optimum import optimum

TREE = {"part": 0, "nodes": []}


def test_evidence_with_trees_comes_back_as_it_was():
    evidence = optimum(with_gap(2), seconds=600).evidence
    assert len(evidence.trees) == 2
    assert evidence_from_json(loads(dumps(evidence_to_json(evidence)))) == evidence


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"schedule": [{"time": "soon", "served": []}]}, "schedule: order 1: time: 'soon'"),
        ({"schedule": [{"time": 1, "served": [2]}]}, "order 1: served: expected text"),
        ({"certificate": {"q1": None}}, "certificate: 'q1': expected a number"),
        ({"certificate": []}, "certificate: expected an object"),
        ({"tree": []}, "nearest known one is 'trees'"),
        ({"trees": [TREE, TREE]}, "two trees are for the same part"),
        ({"trees": [{**TREE, "nodes": [{"time": 0}]}]}, "tree 1: nodes: node 1: .*'choice'"),
        ({"trees": [{**TREE, "nodes": [{"leaf": {}, "time": 0}]}]}, "unknown key 'time'"),
    ],
)
def test_a_malformed_part_is_named(change, message):
    with pytest.raises(InputError, match=message):
        evidence_from_json({"schedule": [], "certificate": {}, **change})
