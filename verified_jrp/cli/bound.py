"""`vjrp bound`."""

from __future__ import annotations

import argparse
import sys

from invariants.ratio.multipliers import Inequality, Sum
from invariants.schedule import Rejected
from verified_jrp.cli.output import print_json
from verified_jrp.explore.bound import PAPER, PHASES, SHORT, Bound, derive
from verified_jrp.report.text import rounded, table

SYSTEMS = {
    "paper": ("The paper's lemmas", PAPER),
    "short": ("The same argument, counted in sigmas", SHORT),
    "proved": ("This project's inequalities", PHASES),
}

CLOSING = """\
Each list, added up with its multipliers, gives the bound above it; no other multipliers do better.
Both facts were checked in exact arithmetic. ALG and OPT are priced at the levels; for any other
concave cost, multiply by the distortion, which is at most 2 if the cost is piecewise linear. The
quantities are defined, and the inequalities proved, in proofs_notes/, whose README says which of
those proofs are machine-checked."""


def configure(parser: argparse.ArgumentParser) -> None:
    """It has no flags of its own."""


def execute(args: argparse.Namespace) -> int:
    try:
        bounds = {name: derive(system) for name, (_, system) in SYSTEMS.items()}
    except Rejected as error:
        print(f"vjrp: the solver's answer was rejected: {error}", file=sys.stderr)
        return 1
    if args.json:
        ratios = {name: str(bound.ratio) for name, bound in bounds.items()}
        derivations = {name: _to_json(bound) for name, bound in bounds.items()}
        print_json({**ratios, "derivations": derivations})
    else:
        print(*(_to_text(SYSTEMS[name][0], b) for name, b in bounds.items()), CLOSING, sep="\n\n")
    return 0


def _to_json(bound: Bound) -> dict[str, object]:
    rows = zip(bound.system.inequalities, bound.multipliers, strict=True)
    return {
        "inequalities": [
            {
                "checks": list(row.checks),
                "left": _as_strings(row.left),
                "right": _as_strings(row.right),
                "multiplier": str(multiplier),
            }
            for row, multiplier in rows
        ],
        "offline": list(bound.system.offline),
        "worst_case": _as_strings(bound.worst_case),
    }


def _as_strings(terms: Sum) -> dict[str, str]:
    return {name: str(value) for name, value in terms.items()}


def _to_text(title: str, bound: Bound) -> str:
    heading = f"{title}: ALG <= {bound.ratio} OPT"
    if bound.ratio.denominator != 1:
        heading += f" ({rounded(bound.ratio, 4)})"
    if len(bound.system.offline) > 1:
        heading += f"\nwhere OPT = {' + '.join(bound.system.offline)}"
    rows = [
        (str(multiplier), _written(row), ", ".join(row.checks))
        for row, multiplier in zip(bound.system.inequalities, bound.multipliers, strict=True)
    ]
    return f"{heading}\n{table(('times', 'inequality', 'checked by'), rows, right=[0])}"


def _written(row: Inequality) -> str:
    return " <= ".join(
        " + ".join(name if value == 1 else f"{value} {name}" for name, value in side.items())
        for side in (row.left, row.right)
    )
