"""The index in proofs_notes/README.md stays in step with the checkers and with its instances."""

import json
import re
from functools import cache
from pathlib import Path

import pytest

from invariants import CLAIMS
from verified_jrp import load_instance, run
from verified_jrp.cli import main
from verified_jrp.report.sources import sources_of

NOTES = Path(__file__).parents[2] / "proofs_notes"
LINES = (NOTES / "README.md").read_text("utf-8").splitlines()
TABLES = [[cell.strip() for cell in line.split("|")[1:-1]] for line in LINES if line[:2] == "| "]
LINK = re.compile(r"\[`?(.+?)`?\]\((.+?)\)")
PAPER = [row for row in TABLES if len(row) == 7 and row[0].startswith("[")]
OWN = [row for row in TABLES if len(row) == 5 and row[0].startswith("[")]


def link(cell):
    return LINK.fullmatch(cell).groups()


INSTANCES = {
    link(row[2])[0]: re.fullmatch(r"\[.+\]\((.+)\) (.+)", row[-1]).groups()
    for row in PAPER + OWN
    if row[-1]
}


@cache
def verdicts(path):
    return {verdict.id: verdict for verdict in run(load_instance(NOTES / path)).checks}


def defines(coq_file, name):
    pattern = rf"^(Theorem|Lemma|Corollary|Definition|Record) {name}\b"
    return re.search(pattern, coq_file.read_text("utf-8"), re.MULTILINE)


def section(target):
    """The text under the heading that a link leads to."""
    path, _, anchor = target.partition("#")
    parts = re.split(r"^#+ (.*)\n", (NOTES.parent / path).read_text("utf-8"), flags=re.MULTILINE)
    slugs = [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in parts[1::2]]
    return parts[2::2][slugs.index(anchor) if anchor else 0]


def test_each_numbered_statement_has_one_row_with_its_own_check():
    assert [int(link(row[0])[0].split()[1]) for row in PAPER] == list(range(1, 26))
    for statement, _, check, _, _, verdict, _ in PAPER:
        name = link(statement)[0].lower().replace(" ", "-")
        assert link(check)[0] == ("rules" if name.startswith("definition") else name)
        assert verdict.split(":")[0] in ("as printed", "needs a stated reading", "improved")


def test_each_whole_check_has_a_row_and_an_instance():
    whole = {id for id in CLAIMS if "/" not in id or id.startswith("sharper/")}
    assert INSTANCES.keys() == whole - {"rules", "optimum"}


@pytest.mark.parametrize("row", PAPER + OWN, ids=lambda row: link(row[0])[0])
def test_a_row_links_to_the_checker_the_coq_lemma_and_the_proof(row):
    (_, notes), (id, checker), (lemma, coq_file) = map(link, (row[0], row[2], row[3]))
    sources = sources_of(id)
    assert (f"proofs_notes/{notes}", checker) == (sources.notes, f"../{sources.file}")
    assert defines(NOTES / coq_file, lemma)
    if id != "rules":
        assert (lemma, f"proofs_notes/coq/{coq_file[4:]}") == (sources.coq_lemma, sources.coq_file)


@pytest.mark.parametrize("id", CLAIMS)
def test_the_sources_of_each_check_exist(id):
    file, line, coq_file, lemma, notes = sources_of(id)
    source = (NOTES.parent / file).read_text("utf-8")
    assert re.match(r"\s*(@|def )", source.splitlines()[line - 1])
    assert id == "optimum" or defines(NOTES.parent / coq_file, lemma)
    text = section(notes)
    if numbered := re.match(r"(lemma|observation)-(\d+)", id):
        assert f"**{numbered[1].title()} {numbered[2]}.**" in text
    elif id.startswith("sharper/"):
        assert f"`{id}`" in text


@pytest.mark.parametrize(
    ("asked", "first", "count"),
    [("17", "lemma-17", 1), ("Lemma 19", "lemma-19", 3), ("2", "theorem-2", 1), ("5", "rules", 1)],
)
def test_the_lemmas_command_finds_a_statement(asked, first, count, capsys):
    assert main(["lemmas", asked, "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["checks"]
    assert (rows[0]["id"], len(rows), rows[0]["line"]) == (first, count, sources_of(first).line)
    assert main(["lemmas", "sharper/dips"]) == 0 and main(["lemmas", "26"]) == 2


@pytest.mark.parametrize("id", INSTANCES)
def test_the_instance_is_as_tight_as_stated(id):
    path, stated = INSTANCES[id]
    verdict = verdicts(path)[id]
    assert verdict.status == "held"
    if verdict.tightness in (None, 1):
        assert stated == ("at stake" if verdict.tightness is None else "1")
    else:
        assert stated == f"0.{int(1000 * verdict.tightness):03}"


@pytest.mark.parametrize("id", INSTANCES)
def test_no_other_instance_in_the_index_is_tighter(id):
    known = [verdicts(path)[id] for path, _ in INSTANCES.values()]
    assert {verdict.status for verdict in known} <= {"held", "vacuous"}
    stated = verdicts(INSTANCES[id][0])[id]
    assert (stated.tightness or 0) == max(verdict.tightness or 0 for verdict in known)
