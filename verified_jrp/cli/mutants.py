"""`vjrp mutants`."""

from __future__ import annotations

import argparse
import json
from collections.abc import Mapping
from textwrap import fill

from verified_jrp.cli.output import notify, print_json, progress_bar
from verified_jrp.cli.pools import EXAMPLES, SEED, add_pool_arguments, open_pool
from verified_jrp.fuzz.campaign.results import Results
from verified_jrp.fuzz.campaign.summary import failed
from verified_jrp.fuzz.kill_matrix import hunt_mutants, is_surprise, lemmas_tripped, trippers
from verified_jrp.fuzz.mutants import every_mutant
from verified_jrp.report.text import table

DEFAULT_EXAMPLES = 750


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--matrix", action="store_true", help="fuzz each mutant, and show the checks that it trips")
    add(
        "--examples",
        type=EXAMPLES,
        default=DEFAULT_EXAMPLES,
        metavar="N",
        help="with --matrix: instances for each, more while it survives (default %(default)s)",
    )
    add("--seed", type=SEED, default=1, help="with --matrix: fixes them (default %(default)s)")
    add_pool_arguments(parser)


def execute(args: argparse.Namespace) -> int:
    hunts: dict[str, Results] = {}
    if args.matrix:
        with open_pool(args) as pool, progress_bar() as progress:
            for name, results in hunt_mutants(pool, args.seed, args.examples):
                hunts[name] = results
                progress("hunting mutants", len(hunts), len(every_mutant()))
    if args.json:
        print_json({"mutants": [_to_json(name, hunts.get(name)) for name in every_mutant()]})
    else:
        print(_matrix(hunts) if args.matrix else _listing())
    surprises = [name for name, results in hunts.items() if is_surprise(name, results)]
    notify(f"{name} did not die as it is listed to" for name in surprises)
    return int(bool(surprises))


def _to_json(name: str, results: Results | None) -> dict[str, object]:
    mutant = every_mutant()[name]
    row: dict[str, object] = {
        "name": name,
        "misreading": mutant.misreading,
        "harmless": mutant.harmless or None,
    }
    if results is not None:
        row["violations"] = [_violation_to_json(check, results) for check in failed(results)]
    return row


def _violation_to_json(check: str, results: Results) -> dict[str, object]:
    found, _, shrunk = results.violations[check]
    instance: object = json.loads((shrunk or found).instance)
    return {"check": check, "count": results.violated[check], "instance": instance}


def _listing() -> str:
    breaking = [(m.name, m.misreading) for m in every_mutant().values() if not m.harmless]
    parts = [table(("mutant", "misreading"), breaking), "These break `rules`, but no lemma:"]
    parts += (
        _entry(m.name, f"{m.misreading} {m.harmless}")
        for m in every_mutant().values()
        if m.harmless
    )
    return "\n\n".join(parts)


def _matrix(hunts: Mapping[str, Results]) -> str:
    lines = [_entry(name, ", ".join(failed(hunts[name])) or "survived") for name in hunts]
    killed = sum(bool(lemmas_tripped(results)) for results in hunts.values())
    untripped = [check for check, names in trippers(hunts).items() if not names]
    lines += ["", f"{killed} of {len(hunts)} mutants died by a lemma's check."]
    return "\n".join([*lines, fill(f"No mutant tripped: {', '.join(untripped) or 'none'}.", 100)])


def _entry(name: str, text: str) -> str:
    return fill(f"{name}: {text}", 100, subsequent_indent="    ", break_on_hyphens=False)
