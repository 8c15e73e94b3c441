"""Running the user's own code, which `--policy` and `--claim` name."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TYPE_CHECKING

from invariants.algebraic.limits import TooComplex
from invariants.errors import ClaimError
from verified_jrp.model.errors import InputError, crash_note

if TYPE_CHECKING:
    from invariants.user_claims import UserClaim


@contextmanager
def users_code(present: bool) -> Iterator[None]:
    """What it prints goes to standard error. If it crashes, that is bad input and no verdict."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (InputError, TooComplex, ClaimError):
        raise
    except (Exception, SystemExit) as error:
        if not present:
            raise
        raise InputError(f"the run with --policy failed: {crash_note(error)}") from None


def files_of(*code: object) -> list[str]:
    """The files that define these classes and functions, which no output may replace."""
    modules = (sys.modules.get(getattr(item, "__module__", "")) for item in code)
    return [path for module in modules if (path := getattr(module, "__file__", None))]


def add_claim_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--claim",
        metavar="MODULE:NAME",
        action="append",
        default=[],
        help="also check a claim of your own; may be given several times",
    )


def claims_of(args: argparse.Namespace) -> tuple[UserClaim, ...]:
    if not args.claim:
        return ()
    from verified_jrp.fuzz.variants import find_claims

    return find_claims(args.claim)
