"""Comparing another implementation with the reference, exactly and within a relative amount."""

import io
import json
import runpy
import shutil
import subprocess
from contextlib import redirect_stdout
from importlib.resources import files
from unittest.mock import patch

import pytest
from hypothesis import given, settings

from invariants import Rational
from tests.ties import plans
from verified_jrp import Cost, Delay, InputError, Instance, Request, load_instance, run
from verified_jrp.cli import main
from verified_jrp.fuzz.programs import for_programs, judge_output, program_input
from verified_jrp.runs.agreement import Reported, judge_agreement

EXAMPLES = files("verified_jrp") / "examples"
DEMO = load_instance(EXAMPLES / "demo.json")
R = Rational(1, 10**9)
FLOAT_MAIN = runpy.run_path(str(EXAMPLES / "float_algorithm.py"))["main"]


def reported(instance):
    return [Reported(s.time, s.served) for s in run(instance, check=False).services]


def judge(services, within=R, instance=DEMO):
    return judge_agreement(instance, instance.cost.lines, services, within)


def in_floats(instance):
    with (
        patch("sys.stdin", io.StringIO(program_input(instance))),
        redirect_stdout(io.StringIO()) as out,
    ):
        FLOAT_MAIN()
    return out.getvalue()


def test_the_empty_services_may_be_left_out():
    services = reported(DEMO)
    assert judge(services, 0).status == judge([s for s in services if s.served], 0).status == "held"


@pytest.mark.parametrize(("error", "status"), [(R, "held"), (-R, "held"), (2 * R, "violated")])
def test_times_may_differ_by_the_relative_amount(error, status):
    first, *rest = reported(DEMO)
    assert judge([first._replace(time=first.time * (1 + error)), *rest]).status == status


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"time": Rational(6)}, "time is wrong: expected 5, found 6"),
        ({"time": 5 + R}, "looks like rounding: try `--within"),
        ({"served": ("q1",)}, "expected 0, found 1; missing none; extra 'q1'"),
        ({"level": 2}, "expected 1, found 2"),
        ({"kind": "tail"}, "expected primary, found 'tail'"),
        ({"invested_until": Rational(5)}, "ends at the wrong time: expected 7, found 5"),
    ],
)
def test_a_rejection_says_what_was_expected_and_found(change, note):
    first, *rest = reported(DEMO)
    verdict = judge([first._replace(**change), *rest], 0)
    assert (verdict.status, verdict.services) == ("violated", (1,)) and note in verdict.note


def test_too_few_or_too_many_services_are_a_violation_even_beside_ties():
    services = reported(DEMO)
    assert "found no more services" in judge(services[:-1]).note
    assert "expected no more services" in judge([*services, services[-1]]).note


@pytest.mark.parametrize(
    ("gap", "status"), [(0, "undecided"), (R / 10, "undecided"), (100 * R, "violated")]
)
def test_a_near_tie_that_goes_the_other_way_is_counted_apart(gap, status):
    instance = Instance.tcp(1, [0, 1 - gap])
    apart = [Reported(Rational(1), ("q1",)), Reported(Rational(2), ("q2",))]
    assert judge(apart, R, instance).status == status
    assert judge(apart, 0, instance).status == "violated"


def test_a_delay_that_is_flat_at_sigma_is_too_close_to_call():
    flat = Delay.points([(0, 0), (1, 1), (5, 1)], 1)
    instance = Instance(Cost.levels([(1, 0)]), [Request("a", 0, flat)])
    assert judge([Reported(Rational(5), ("q1",))], R, instance).status == "undecided"


def test_a_later_tie_does_not_excuse_an_earlier_difference():
    instance = Instance.tcp(1, [0, 10, 11])
    first, second = reported(instance)
    assert judge([first._replace(time=Rational(2)), second], R, instance).status == "violated"


@settings(max_examples=60)
@given(plans())
def test_the_example_in_floats_is_never_rejected(plan):
    instance = for_programs(plan.instance())
    assert judge_output(instance, in_floats(instance), R).status != "violated"


@pytest.mark.slow
def test_the_example_in_javascript_agrees():
    command = [shutil.which("node"), str(EXAMPLES / "float_algorithm.js")]
    answer = subprocess.check_output(command, input=program_input(DEMO), text=True)
    assert judge_output(DEMO, answer, R).note == "agrees within 1e-09"


@pytest.mark.parametrize(
    "text", ["", "[]", '{"services": [{"time": 1}]}', '{"services": [{"time": NaN, "served": []}]}']
)
def test_nonsense_is_an_input_error(text):
    with pytest.raises(InputError):
        judge_output(DEMO, text, R)


def test_a_program_is_sent_every_id_and_weight():
    sent = json.loads(program_input(for_programs(Instance.tcp("1/3", [0]))))
    assert sent == {
        "cost": {"levels": [{"sigma": "1/3", "delta": "0"}]},
        "weights": {"packet": "1"},
        "requests": [{"id": "q1", "item": "packet", "arrival": "0", "delay": {"rate": "1"}}],
    }


def test_check_within_says_agrees_and_never_held(tmp_path, capsys):
    record = {
        "format": 1,
        "instance": json.loads(program_input(DEMO)),
        **json.loads(in_floats(DEMO)),
    }
    (path := tmp_path / "rounded.json").write_text(json.dumps(record))
    for flags in ([], ["--json"]):
        assert main(["check", str(path), "--within", "1e-9", *flags]) == 0
        out = capsys.readouterr().out
        assert "agrees within 1e-09" in out and "held" not in out
    assert main(["check", str(path), "--within", "1e-30"]) == 1
    assert "expected 25/3, found ~8.333333333" in capsys.readouterr().out
    assert main(["check", str(path), "--within", "2"]) == 2
    path.write_text(json.dumps(record | {"levels": [{"sigma": 1, "delta": 1}]}))
    assert main(["check", str(path), "--within", "1e-9"]) == 1


@pytest.mark.parametrize("times", [(-5, -5), (60, 55)], ids=["too early", "out of order"])
def test_a_tie_does_not_excuse_what_is_no_schedule(times):
    requests = [
        Request(item, at, Delay.linear(1)) for item, at in zip("abc", (0, 2, 50), strict=True)
    ]
    instance = Instance(Cost.levels([(2, 1)]), requests)
    services = [Reported(Rational(times[0]), ("q1", "q2")), Reported(Rational(times[1]), ("q3",))]
    assert judge(services, instance=instance).status == "violated"
