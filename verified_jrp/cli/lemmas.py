"""`vjrp lemmas`."""

from __future__ import annotations

import argparse
import re

from invariants.checker import CLAIMS, DEADLINE_CLAIMS
from verified_jrp.cli.output import print_json
from verified_jrp.model.errors import InputError, nearest, quote
from verified_jrp.report.sources import sources_of
from verified_jrp.report.text import table

_DEFINITIONS = "4", "5", "11"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "statement",
        nargs="?",
        metavar="NUMBER",
        help="the number of a statement in the paper, or a check's id: "
        "show where it is checked and proved",
    )


def execute(args: argparse.Namespace) -> int:
    if args.statement is not None:
        _locate(args.statement, args.json)
    elif args.json:
        print_json({"checks": _to_json(CLAIMS), "deadline_checks": _to_json(DEADLINE_CLAIMS)})
    else:
        print(table(("check", "claim"), CLAIMS.items()), end="\n\n")
        print(table(("check with deadlines", "claim"), DEADLINE_CLAIMS.items()))
    return 0


def _locate(statement: str, as_json: bool) -> None:
    numbered = re.fullmatch(r"(?:[a-z]+[ -]?)?([0-9]+)", statement.strip().lower())
    name = re.escape(statement) if numbered is None else rf"\w+-{numbered[1]}"
    is_definition = numbered is not None and numbered[1] in _DEFINITIONS
    ids = ["rules"] if is_definition else [id for id in CLAIMS if re.fullmatch(f"{name}(/.*)?", id)]
    if not ids:
        raise InputError(
            f"there is no statement {quote(statement)}: the paper's run from 1 to 25, and the "
            f"nearest check's id is {nearest(statement, CLAIMS)!r}"
        )
    if as_json:
        rows = [{"id": id, "claim": CLAIMS[id], **sources_of(id)._asdict()} for id in ids]
        print_json({"checks": rows})
        return
    if is_definition:
        print("That statement is a definition. This check holds a run to it.\n")
    print(*map(_text, ids), sep="\n\n")


def _text(id: str) -> str:
    file, line, coq_file, coq_lemma, notes = sources_of(id)
    coq = f"{coq_lemma} in {coq_file}" if coq_lemma else "none: it is proved on paper only"
    return (
        f"{id}: {CLAIMS[id]}\n  checker  {file}, line {line}\n  Coq      {coq}\n  notes    {notes}"
    )


def _to_json(claims: dict[str, str]) -> list[dict[str, str]]:
    return [{"id": id, "claim": claim} for id, claim in claims.items()]
