"""`vjrp demo`."""

from __future__ import annotations

import argparse
from pathlib import Path

from verified_jrp.cli.inputs import Loaded
from verified_jrp.cli.run import add_run_arguments, run_loaded
from verified_jrp.documents.instances import load_instance
from verified_jrp.model.limits import DEFAULT_LIMITS

DEMO = Path(__file__).parents[1] / "examples" / "demo.json"


def configure(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.set_defaults(tolerance=None, exact=False)


def execute(args: argparse.Namespace) -> int:
    return run_loaded(args, Loaded(load_instance(DEMO), DEFAULT_LIMITS, (str(DEMO),)))
