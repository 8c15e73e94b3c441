import csv
import json

import pytest

from tests.offline_problems import random_instance, with_gap
from verified_jrp.cli import main
from verified_jrp.documents.instances import save_instance
from verified_jrp.model.instance import Instance


@pytest.fixture
def opt(tmp_path, capsys):
    def run(instance, *flags):
        save_instance(instance, tmp_path / "instance.json")
        assert main(["opt", str(tmp_path / "instance.json"), *flags]) == 0
        return capsys.readouterr().out

    return run


def test_json(opt):
    assert json.loads(opt(Instance.tcp(1_000_000, [0, 1], rate=999_980), "--json")) == {
        "optimum": {"lower": "1999980", "upper": "1999980"},
        "certified": True,
        "arithmetic": "rational",
        "orders": [{"time": "1", "served": ["q1", "q2"]}],
    }


@pytest.mark.parametrize(
    ("instance", "seconds", "words"),
    [
        (with_gap(), "0", ["133 (the bounds meet)", "the dynamic program"]),
        (with_gap(), "600", ["133 (the bounds meet)", "branch and bound"]),
        (random_instance(2, 300, items=12), "0", ["% apart", "a certificate", "more; --json"]),
        (random_instance(2, 9, "deadlines"), "600", ["the bounds meet"]),
        (Instance.tcp(1, []), "1", ["0 (the bounds meet)", "0 orders"]),
    ],
)
def test_the_summary_says_what_is_known_and_why(opt, instance, seconds, words):
    text = opt(instance, "--seconds", seconds)
    assert [word for word in words if word not in text] == []


def test_an_order_log_gives_a_dated_schedule(tmp_path, capsys):
    log, out = tmp_path / "log.csv", tmp_path / "out.csv"
    log.write_text("date,item\n2024-03-01,bolt\n2024-03-02,nut\n2024-03-30,bolt\n")
    assert main(["opt", str(log), "--levels", "5:1", "--rate", "1", "--schedule", str(out)]) == 0
    assert "14 (the bounds meet)" in capsys.readouterr().out
    rows = csv.DictReader(out.read_text().splitlines())
    assert [row["date"][:10] for row in rows] == ["2024-03-02", "2024-03-02", "2024-03-30"]


def test_the_schedule_may_not_replace_the_input(tmp_path, capsys):
    path = tmp_path / "instance.json"
    save_instance(with_gap(), path)
    before = path.read_bytes()
    assert main(["opt", str(path), "--schedule", str(path)]) == 2
    assert path.read_bytes() == before
    assert "error" in capsys.readouterr().err
