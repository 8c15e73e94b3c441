"""Where each statement is checked in Python, proved in Coq, and proved in the notes."""

from __future__ import annotations

import inspect
import json
from collections.abc import Callable
from importlib.resources import files
from typing import NamedTuple

from invariants.claims import REGISTER
from invariants.optimum.verdict import judge_evidence
from invariants.rules import Rules

_CHECKERS: dict[str, Callable[..., object]] = {"rules": Rules.judge, "optimum": judge_evidence}


class Sources(NamedTuple):
    """Paths from the top of the repository. What is proved only on paper has no Coq lemma."""

    file: str
    line: int
    coq_file: str | None
    coq_lemma: str | None
    notes: str


def sources_of(check: str) -> Sources:
    """The sources of one of `invariants.CLAIMS`."""
    index = json.loads((files("verified_jrp.report") / "sources.json").read_text("utf-8"))
    coq_file, coq_lemma, notes = index[check]
    checker = _CHECKERS.get(check) or REGISTER[check].on_service or REGISTER[check].on_run
    assert checker is not None
    checker = inspect.unwrap(checker)
    return Sources(
        checker.__module__.replace(".", "/") + ".py",
        checker.__code__.co_firstlineno,
        coq_file and f"proofs_notes/coq/{coq_file}",
        coq_lemma,
        f"proofs_notes/{notes}",
    )
