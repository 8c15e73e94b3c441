"""Every cell of the kill matrix, replayed.

kills.json has the smallest instance for each cell that `vjrp mutants --matrix --json` has found.
"""

import json
import re
from pathlib import Path

import pytest

from invariants import CLAIMS
from verified_jrp import Algorithm
from verified_jrp.cli import main
from verified_jrp.fuzz.campaign.results import unpack
from verified_jrp.fuzz.campaign.trial import try_instance
from verified_jrp.fuzz.kill_matrix import KILLERS
from verified_jrp.fuzz.mutants import every_mutant

MUTANTS = every_mutant()
HERE = Path(__file__).parent
KILLS = {
    row["name"]: {cell["check"]: json.dumps(cell["instance"]) for cell in row["violations"]}
    for row in json.loads((HERE / "kills.json").read_text())["mutants"]
}
PAGE = (HERE.parents[2] / "docs" / "fuzzing.md").read_text("utf-8")


def lemmas(name):
    return [check for check in KILLS[name] if check in KILLERS]


@pytest.mark.parametrize("name", MUTANTS)
def test_each_kill_happens_on_a_small_instance_that_the_algorithm_passes(name):
    mutant, kills = MUTANTS[name], KILLS[name]
    assert ("rules" in kills) == issubclass(mutant.algorithm, Algorithm)
    assert bool(lemmas(name)) != bool(mutant.harmless)
    for text in set(kills.values()):
        instance = unpack(text)
        assert len(instance.requests) <= 8
        assert try_instance(instance, Algorithm if "rules" in kills else "bucket").faults == ()
        failed = dict(try_instance(instance, mutant.algorithm).faults)
        assert {check for check in kills if kills[check] == text} <= failed.keys()


def test_twelve_mutants_die_by_a_statement_of_the_paper():
    paper = [name for name in MUTANTS if any(re.search(r"-\d", check) for check in lemmas(name))]
    assert len(paper) >= 12


def test_the_docs_give_this_matrix_and_a_word_on_each_check_that_it_lacks():
    rows = dict(re.findall(r"^\| `([\w/-]+)` \|(.*)\|$", PAGE, re.MULTILINE))
    for name in MUTANTS:
        if not MUTANTS[name].harmless:
            short = [re.sub("^(lemma-|observation-|sharper/)", "", check) for check in lemmas(name)]
            assert rows[name].strip().split(", ") == short
    untripped = CLAIMS.keys() - {check for kills in KILLS.values() for check in kills}
    excused = PAGE.partition("check that no mutant trips")[2].partition("\n\n")[0]
    assert untripped == set(re.findall(r"^\| `(.*?)` \|", excused, re.MULTILINE))


def test_the_list_of_mutants(capsys):
    assert main(["mutants", "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)["mutants"]
    assert [row["name"] for row in listed] == list(MUTANTS) and len(listed) >= 15
    assert all(row["misreading"].endswith(".") and "\n" not in row["misreading"] for row in listed)


@pytest.mark.slow
def test_the_matrix_command_fails_if_a_mutant_survives(capsys, monkeypatch):
    for module in ("fuzz.kill_matrix", "cli.mutants"):
        two = {name: MUTANTS[name] for name in ("early-trigger", "strict-arrival-cutoff")}
        monkeypatch.setattr(f"verified_jrp.{module}.every_mutant", two.copy)
    assert main(["mutants", "--matrix", "--examples", "1", "--workers", "1"]) == 1
    out, err = capsys.readouterr()
    assert re.search("early-trigger: .*rules", out) and "strict-arrival-cutoff: survived" in out
    assert "strict-arrival-cutoff did not die" in err
