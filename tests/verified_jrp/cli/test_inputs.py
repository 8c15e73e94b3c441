"""The FILE argument and the flags of an order log."""

import argparse
import gzip
import io
import shutil
import subprocess
import sys
from fractions import Fraction
from importlib.resources import files
from pathlib import Path

import pytest

from tests.order_logs import CLEAN, COST, workbook
from verified_jrp.cli.inputs import add_input_arguments, load_input
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError, LimitError
from verified_jrp.model.limits import Limits

FLAGS = "--levels 10:8,25:3 --rate 1/100"
INSTANCE = """ {"cost": {"levels": [{"sigma": 10, "delta": 8}, {"sigma": 25, "delta": 3}]},
"delay": {"rate": 1}, "requests": [{"item": "écrou", "arrival": 0.1}]}"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(files("verified_jrp") / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("log.csv").write_text(CLEAN, "utf-8")
    Path("instance.json").write_text(INSTANCE, "utf-8")


def load(line):
    parser = argparse.ArgumentParser()
    add_input_arguments(parser)
    return load_input(parser.parse_args(line.split()))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_an_instance_is_told_by_its_content(encoding, pack, capsys):
    Path("data.txt").write_bytes(pack(INSTANCE.encode(encoding)))
    loaded = load("data.txt")
    assert [(r.item, r.arrival) for r in loaded.instance.requests] == [("écrou", Fraction(1, 10))]
    assert (loaded.instance.cost, loaded.paths, loaded.calendar) == (COST, ("data.txt",), None)
    assert ("read as cp1252" in capsys.readouterr().err) == (encoding == "cp1252")


def test_the_bundled_log_with_its_tariff_and_weights(capsys):
    loaded = load("orders.csv --tariff tariff.csv --weights weights.csv --rate 1/2")
    assert loaded.instance.cost.lines == ((10, 8), (25, 3), (61, 1))
    assert loaded.instance.weights["HG-1020"] == Fraction(3, 2)
    assert len(loaded.instance.requests) == 39
    assert loaded.paths == ("orders.csv", "tariff.csv", "weights.csv")
    output = capsys.readouterr()
    assert output.out == ""
    assert "vjrp: orders.csv: skipped 1 row whose quantity is not positive" in output.err


def test_gzipped_and_xlsx_tables():
    Path("t.gz").write_bytes(gzip.compress(b"weight\tprice\n1\t5\n2\t6\n"))
    Path("w.xlsx").write_bytes(workbook(weights=[["item", "weight"], ["bolt", 0.1]]))
    instance = load("log.csv --tariff t.gz --weights w.xlsx --rate 1").instance
    assert (instance.cost.lines, instance.weights["bolt"]) == (((4, 1),), Fraction(1, 10))


def test_every_reading_flag_reaches_the_reader():
    Path("odd.csv").write_bytes(
        "a;b;c;d;e\n02/03/2024;12:00;śruba;1.500;2\nx;x;x;1;1\n01/04/2024;12:00;b;1;1".encode(
            "cp1250"
        )
    )
    loaded = load(
        f"odd.csv {FLAGS} --time-column a --time-column b --item-column c --quantity-column d "
        "--weight-column e --day-first --decimal-comma --skip-bad-rows --time-unit hour "
        "--time-zone Europe/Warsaw --encoding cp1250 --max-digits 50 --max-services 7"
    )
    first, second = loaded.instance.requests
    assert (first.item, first.delay, second.arrival) == ("śruba", Delay.linear(15), 30 * 24 - 1)
    assert loaded.instance.weights == {"śruba": 2, "b": 1}
    assert loaded.limits == Limits(digits=50, services=7)


def test_expressions_and_deadlines():
    instance = load("log.csv --cost 3+2*x --delay max(0,t-2)").instance
    assert instance.cost == Cost.expression("3+2*x")
    assert instance.requests[2].delay == Delay.expression("max(0,t-2)").scaled(7)
    assert load("log.csv --levels 1:0 --deadline 2").instance.requests[2].deadline == 13


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("instance.json --rate 2 --day-first", "drop --rate, --day-first"),
        ("log.csv --rate 1", "needs an ordering cost: give --levels"),
        ("log.csv --levels 1:0", "needs a delay: give --rate"),
        ("log.csv --levels 10,8 --rate 1", "--levels: '10,8' is not SIGMA:DELTA pairs"),
        ("log.csv --levels 10:x --rate 1", "--levels: .*'x' is not a number"),
        ("log.csv --levels 1:0 --rate 0", "--rate: the rate must be positive"),
        ("log.csv --tariff weights.csv --rate 1", "weights.csv: row 2, column"),
        (f"log.csv {FLAGS} --weights gone.csv", "cannot read gone.csv"),
        (f"log.csv {FLAGS} --sheet a", "log.csv: this is not a workbook"),
        ("empty.csv", "empty.csv: the file is empty"),
        ("list.json", "list.json: expected an object"),
    ],
)
def test_refusals(line, cause):
    Path("empty.csv").touch()
    Path("list.json").write_text("[]")
    with pytest.raises(InputError, match=cause):
        load(line)


@pytest.mark.parametrize(
    "flags", ["--cost x", "--deadline 1", "--day-first --month-first", "--max-digits 0"]
)
def test_flags_that_clash_are_misuse(flags):
    with pytest.raises(SystemExit, match="2"):
        load(f"log.csv {FLAGS} {flags}")


def test_the_size_limit_has_a_flag():
    Path("big.json").write_text(INSTANCE + " " * 1_000_000, "utf-8")
    with pytest.raises(LimitError):
        load("big.json --max-megabytes 1")
    assert len(load("big.json --max-megabytes 2").instance.requests) == 1


@pytest.mark.parametrize("line", ["instance.json", f"log.csv {FLAGS}"])
def test_clean_files_need_no_heavy_import(line):
    script = (
        "import argparse, sys; from verified_jrp.cli import inputs\n"
        "inputs.add_input_arguments(parser := argparse.ArgumentParser())\n"
        "inputs.load_input(parser.parse_args()); print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", script, *line.split()], text=True)
    heavy = {
        "charset_normalizer",
        "dateutil",
        "python_calamine",
        "sympy",
        "numpy",
        "pandas",
        "xlrd",
    }
    assert "gmpy2" in modules.split() and not heavy & set(modules.split())


@pytest.mark.parametrize("other", ["Écrou", " écrou", "e\u0301crou", "écrou."])
def test_names_in_an_instance_are_exact_and_lookalikes_get_a_warning(other, capsys):
    text = INSTANCE.replace('"delay"', f'"weights": {{"{other}": 2}}, "delay"')
    Path("instance.json").write_text(text, "utf-8")
    assert load("instance.json").instance.weights == {other: 2, "écrou": 1}
    assert "instance.json: warning: names that differ only in case" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["orders.csv", "tariff.csv", "weights.csv", "instance.json"])
def test_any_one_file_can_be_the_standard_input(name, monkeypatch):
    line = "orders.csv --tariff tariff.csv --weights weights.csv --rate 1"
    line = line if name in line else name
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path(name).read_bytes())))
    assert load(line.replace(name, "-")).instance == load(line).instance


def test_two_files_cannot_both_be_the_standard_input():
    with pytest.raises(InputError, match="only one of FILE and --weights can be -"):
        load(f"- {FLAGS} --weights -")


def test_one_refusal_covers_the_flags_and_all_three_tables():
    Path("t.csv").write_text("up to,price\n1,5\n2,7")
    Path("w.csv").write_text("sku,weight\na,x")
    Path("l.csv").write_text("date,sku\n01/02/2024,a")
    with pytest.raises(InputError, match=r"(?s)4 things.*--rate.*-hull.*w.csv: row 2.*--day-first"):
        load("l.csv --tariff t.csv --weights w.csv")
