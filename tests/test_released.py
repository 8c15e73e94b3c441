"""A program that was written against release 1.0 keeps working."""

import json
from pathlib import Path

import pytest

from tests.manual import run_examples
from tests.public_surface import surface

STORED = Path(__file__).parent / "stored"
RELEASED = json.loads((STORED / "surface-1.0.json").read_text())


def accepts(now, then):
    """Positional parameters keep their places, and every new parameter has a default."""

    def bare(parameters):
        return [parameter.strip("*=") for parameter in parameters]

    placed_then, placed_now = ([p for p in ps if not p.startswith("*")] for ps in (then, now))
    required_then, required_now = ([p for p in ps if not p.endswith("=")] for ps in (then, now))
    return (
        bare(placed_now)[: len(placed_then)] == bare(placed_then)
        and set(bare(then)) <= set(bare(now))
        and set(bare(required_now)) <= set(bare(required_then))
    )


def test_a_change_of_parameters_is_noticed():
    assert accepts(["a", "b=", "c=", "*d="], ["a", "b", "*c="])
    for now in (["b", "a"], ["a"], ["a", "b"], ["a", "*b="], ["a", "b=", "*c"]):
        assert not accepts(now, ["a", "b="])


def test_the_names_parameters_flags_and_check_ids_remain():
    now = surface()
    assert RELEASED["names"].keys() - now["names"].keys() == set()
    assert [n for n, then in RELEASED["names"].items() if not accepts(now["names"][n], then)] == []
    for part in ("flags", "checks"):
        for name, then in RELEASED[part].items():
            assert set(then) - set(now[part][name]) == set(), name


@pytest.mark.slow
@pytest.mark.parametrize("page", sorted(STORED.glob("manual-1.0/*.md")), ids=lambda page: page.stem)
def test_the_examples_of_its_manual_give_the_same_results(page, tmp_path, monkeypatch, capsys):
    """Where the wording of an output has changed, the stored page has `...` in its place."""
    run_examples(page, tmp_path, monkeypatch, capsys)
