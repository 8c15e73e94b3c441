"""Running the user's own class, which `--policy` names."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

from invariants.algebraic.limits import TooComplex
from verified_jrp.model.errors import InputError, crash_note


@contextmanager
def users_code(present: bool) -> Iterator[None]:
    """What it prints goes to standard error. If it crashes, that is bad input and no verdict."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (InputError, TooComplex):
        raise
    except (Exception, SystemExit) as error:
        if not present:
            raise
        raise InputError(f"the run with --policy failed: {crash_note(error)}") from None


def file_of(policy: type) -> list[str]:
    """The file that defines a class, which no output may replace."""
    path = getattr(sys.modules.get(policy.__module__), "__file__", None)
    return [path] if path else []
