"""The `vjrp` command. Each subcommand is a module with `configure(parser)` and `execute(args)`."""

from __future__ import annotations

import argparse
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from invariants.algebraic.limits import TooComplex
from invariants.errors import ClaimError
from verified_jrp.model.errors import InputError, InputWarning
from verified_jrp.version import __version__

COMMANDS = {
    "demo": "run a bundled example",
    "run": "run the algorithm on an instance or an order log, and check every lemma",
    "check": "check a saved record without the algorithm",
    "opt": "bound the offline optimum",
    "compare": "price every policy that applies against the optimum",
    "lemmas": "list the checks",
    "mutants": "list the broken variants of the algorithm",
    "fuzz": "run a campaign that hunts for violations",
    "search": "hunt for the algorithm's worst ratio",
    "prove": "prove the lemmas for all arrival times of a small family",
    "bound": "derive the competitive ratio from the proven inequalities",
}
_STATUSES = (
    "Exit status: 0 all is well, 1 a claim was violated or a record rejected, 2 bad input or a "
    "limit, 3 a fault of vjrp itself."
)


def script() -> int:
    """`main`, in a process of its own.

    Imports and runs make many objects and few cycles, so the cycle collector is held back, and it
    skips its last pass over objects that end with the process anyway.
    """
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if not sys.stdout:
        print("vjrp: error: standard output is closed", file=sys.stderr)
        return 2
    status = main()
    gc.freeze()
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Returns the exit status: see `_STATUSES`."""
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        args = _parser(words[0] if words else "").parse_args(words)
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = _show_warning
            status: int = args.execute(args)
        sys.stdout.flush()
    except (InputError, TooComplex, ClaimError) as error:
        print(f"vjrp: error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("vjrp: interrupted", file=sys.stderr)
        return 130
    except OSError as error:  # files have messages of their own, so this is most often stdout
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 141
        print(f"vjrp: error: the system refused: {error}", file=sys.stderr)
        return 2
    except Exception:
        import traceback

        traceback.print_exc()
        print("vjrp: this is a fault of vjrp itself, and no verdict", file=sys.stderr)
        return 3
    return status


def _show_warning(message: object, *_: object, **__: object) -> None:
    print(f"vjrp: warning: {message}", file=sys.stderr)


def _parser(chosen: str) -> argparse.ArgumentParser:
    """Only the chosen subcommand is imported, which keeps a small run quick."""
    parser = argparse.ArgumentParser(
        prog="vjrp",
        description="Online joint replenishment with delay, run exactly with every lemma checked.",
        epilog=_STATUSES,
    )
    parser.add_argument("--version", action="version", version=f"vjrp {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == chosen:
            module = import_module(f"{__name__}.{name}")
            command.add_argument("--json", action="store_true", help="print one JSON object")
            module.configure(command)
            command.set_defaults(execute=module.execute)
    return parser
