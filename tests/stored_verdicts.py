"""Whole verdicts, kept as text in tests/invariants/verdicts/ so that none changes unnoticed.

The checkers wrote those files, so they show no verdict to be right: the tests that work out their
answers by hand do that. After a change that is meant, run the tests with STORE_VERDICTS=1, without
`-n`, and read the difference.
"""

import os
from functools import cache
from itertools import groupby
from pathlib import Path

from invariants.figures import figure

FOLDER = Path(__file__).parent / "invariants" / "verdicts"


def assert_as_stored(file, name, verdicts):
    lines = [_line(verdict) for verdict in verdicts]
    sections = _sections(file)
    if os.environ.get("STORE_VERDICTS"):
        sections[name] = lines
        blocks = ("\n".join([f"# {name}", *lines]) for name, lines in sorted(sections.items()))
        (FOLDER / f"{file}.txt").write_text("\n\n".join(blocks) + "\n", "utf-8")
    assert lines == sections[name]


def assert_violations_as_stored(file, name, verdicts):
    assert_as_stored(file, name, [verdict for verdict in verdicts if verdict.status == "violated"])


@cache
def _sections(file):
    path = FOLDER / f"{file}.txt"
    blocks = path.read_text("utf-8").split("\n\n") if path.exists() else []
    return {lines[0][2:]: lines[1:] for lines in map(str.splitlines, blocks)}


def _line(verdict):
    assert isinstance(verdict.note, str)
    sides = " against ".join(figure(x) for x in (verdict.left, verdict.right) if x is not None)
    parts = [
        f"{verdict.id} {verdict.status} in {verdict.cases}",
        sides,
        verdict.services and f"services {_runs(verdict.services)}",
        " ".join(verdict.requests),
        verdict.note,
    ]
    return "; ".join(filter(None, parts))


def _runs(numbers):
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0]))
    return " ".join(f"{run[0]}-{run[-1]}" if run[1:] else f"{run[0]}" for run in runs)
