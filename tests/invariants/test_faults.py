"""Small records that each turn on one condition of a checker, judged as `vjrp check` does."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from invariants import Level, Rational, check
from tests.corrupt import verdict
from verified_jrp import Algorithm, Cost, Delay, Instance, Request, load_record, run
from verified_jrp.cli import main

FAULTS = Path(__file__).parent / "faults"
LINEAR = Instance(Cost.points([(0, 0), (1, 1)]), [Request("a", 0, Delay.linear(1))])


def judged(name, capsys):
    status = main(["check", str(FAULTS / f"{name}.record.json"), "--json"])
    return status, {row["id"]: row for row in json.loads(capsys.readouterr().out)["checks"]}


@pytest.mark.parametrize(
    ("name", "id", "note"),
    [
        (
            "late-trigger",
            "rules",
            "due earlier: expected delay to accrue just before 2, found none",
        ),
        ("levels-below-cost", "rules", "weight 1 below its cost: expected at least 2, found 1"),
        ("sigma-not-doubled", "rules", "not double at level 2: expected at least 4, found 3"),
        ("order-before-arrival", "optimum", "request 'q1' is served before it arrives"),
    ],
)
def test_a_false_record_is_rejected(name, id, note, capsys):
    status, checks = judged(name, capsys)
    assert (status, checks[id]["status"]) == (1, "violated") and checks[id]["note"].endswith(note)


def test_distortion_2_is_not_claimed_of_other_valid_levels(capsys):
    status, checks = judged("other-levels", capsys)
    assert (status, checks["sharper/distortion"]["status"]) == (0, "vacuous")
    assert (checks["theorem-1/distortion"]["left"], checks["rules"]["status"]) == ("5/2", "held")


def test_it_is_claimed_of_our_levels_in_a_record():
    found = verdict(run(LINEAR).record, "sharper/distortion")
    assert (found.status, found.left, found.right) == ("held", 2, 2)


def test_it_is_not_claimed_of_other_levels_even_where_it_is_true():
    record = run(LINEAR).record
    for sigma, delta in [(1, 0), (2, 0)]:
        other = replace(record, levels=(Level(Rational(sigma), Rational(delta)),))
        assert verdict(other, "sharper/distortion").status == "vacuous"


def test_a_fault_in_our_reduction_violates_it():
    class Wasteful(Algorithm):
        def choose_levels(self):
            return load_record(FAULTS / "other-levels.record.json").levels

    assert [v.id for v in run(LINEAR, policy=Wasteful).violations] == ["sharper/distortion"]


def test_levels_that_a_record_may_not_use_are_no_excuse():
    record = replace(run(LINEAR).record, levels=(Level(Rational(1), Rational(2)),))
    assert {"rules", "sharper/distortion"} <= {
        v.id for v in check(record) if v.status == "violated"
    }
