"""`vjrp run`."""

from __future__ import annotations

import argparse
import sys
from functools import partial

from invariants.record import Service
from invariants.schedule import Order
from verified_jrp.cli.arithmetic import add_arithmetic_arguments
from verified_jrp.cli.inputs import Loaded, add_input_arguments, load_input
from verified_jrp.cli.output import (
    arithmetic_to_json,
    encode_if_known,
    notify,
    print_json,
    progress_bar,
    seconds,
    status_of,
    verdicts_to_json,
)
from verified_jrp.cli.policies import add_claim_argument, claims_of, files_of, users_code
from verified_jrp.documents.evidence import order_to_json
from verified_jrp.documents.instances import levels_to_json
from verified_jrp.documents.json_numbers import encode
from verified_jrp.documents.services import service_to_json
from verified_jrp.files.disk import STREAM, label, require_writable
from verified_jrp.model.errors import InputError
from verified_jrp.model.instance import has_deadlines
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.report.summary import summary
from verified_jrp.report.text import rounded
from verified_jrp.runs import DEFAULT_SECONDS
from verified_jrp.runs.playing import Maker
from verified_jrp.runs.result import Result
from verified_jrp.runs.run import run

OUTPUTS = {
    "record": ("OUT.json", "save the record, for `vjrp check`"),
    "schedule": ("OUT.csv", "save the orders as a table"),
    "report": ("OUT.html", "save a page that explains the run"),
    "plot": ("OUT.svg", "save the timeline as SVG, PNG or PDF"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    add_input_arguments(parser)
    add_arithmetic_arguments(parser)


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-check", action="store_true", help="only run: no checks, no optimum")
    parser.add_argument("--all", action="store_true", help="show a row for every step's check too")
    parser.add_argument(
        "--seconds",
        type=seconds,
        default=DEFAULT_SECONDS,
        help="the time for bounding the optimum (default %(default)g)",
    )
    for name, (metavar, text) in OUTPUTS.items():
        parser.add_argument(f"--{name}", metavar=metavar, help=text)
    variant = parser.add_mutually_exclusive_group()
    variant.add_argument("--mutant", metavar="NAME", help="run one of `vjrp mutants` instead")
    variant.add_argument(
        "--policy",
        metavar="NAME",
        help="run a policy of `vjrp compare` instead, or your own Policy as MODULE:NAME",
    )
    parser.add_argument(
        "--guard",
        metavar="K",
        help="put the --policy under the guard, which steps in where it costs over K times a "
        "lower bound; for `guarded` this sets K (default 8)",
    )
    add_claim_argument(parser)


def execute(args: argparse.Namespace) -> int:
    return run_loaded(args, load_input(args))


def run_loaded(args: argparse.Namespace, loaded: Loaded) -> int:
    policy, claims = _policy(args, loaded), claims_of(args)
    _require_outputs(args, [*loaded.paths, *files_of(policy, *claims)])
    if args.guard is not None:
        policy = _guarded(args, policy, loaded)
    with progress_bar() as progress, users_code(":" in (args.policy or "")):
        result = run(
            loaded.instance,
            check=not args.no_check,
            policy=policy,
            claims=claims,
            seconds=args.seconds,
            tolerance=args.tolerance,
            exact=args.exact,
            limits=loaded.limits,
            progress=progress,
        )
    notify(result.notices)
    _save(args, result, loaded)
    if args.json:
        print_json(_to_json(result))
    else:
        text = summary(result, loaded.calendar.format if loaded.calendar else rounded, args.all)
        print(text, file=sys.stderr if STREAM in _outputs(args) else sys.stdout)
    return status_of(result.checks)


def _policy(args: argparse.Namespace, loaded: Loaded) -> Maker | str:
    if args.mutant is None and args.policy is None:
        return Algorithm
    from verified_jrp.fuzz.variants import find_policy

    policy = find_policy(args.mutant, args.policy)
    varies = isinstance(policy, type) and issubclass(policy, Algorithm) and policy is not Algorithm
    if varies and has_deadlines(loaded.instance):
        raise InputError("--mutant and --policy vary the algorithm for delays, not for deadlines")
    return policy


def _guarded(args: argparse.Namespace, policy: Maker | str, loaded: Loaded) -> Maker:
    from verified_jrp.online.peers.guarded import Guarded
    from verified_jrp.runs.arithmetic import in_best_arithmetic
    from verified_jrp.runs.bundled import bundled

    if args.policy is None and args.mutant is None:
        raise InputError("--guard needs a --policy to guard, such as subset or MODULE:NAME")
    if isinstance(policy, str):
        find = partial(bundled, "subset" if policy == "guarded" else policy)
        policy, _, _ = in_best_arithmetic(loaded.instance, find, tolerance=args.tolerance)
    return Guarded.around(policy, args.guard)


def _outputs(args: argparse.Namespace) -> list[str]:
    return [path for name in OUTPUTS if (path := getattr(args, name)) is not None]


def _require_outputs(args: argparse.Namespace, inputs: list[str]) -> None:
    """Whatever would keep an output from being written is found before the run."""
    from os.path import realpath

    paths = _outputs(args)
    if args.json and STREAM in paths:
        raise InputError("--json and an output named - would both go to standard output")
    for number, path in enumerate(paths):
        require_writable(path, *inputs)
        if realpath(path) in map(realpath, paths[:number]):
            raise InputError(f"two outputs name the same file, {label(path)}")
    if args.schedule is not None:
        from verified_jrp.tables.schedules import require_csv_name

        require_csv_name(args.schedule)
    if args.plot is not None:
        from verified_jrp.report.plot import require_plottable

        require_plottable(args.plot)


def _save(args: argparse.Namespace, result: Result[Order], loaded: Loaded) -> None:
    if args.record is not None:
        from verified_jrp.documents.records import save_record

        save_record(result, args.record)
    if args.schedule is not None:
        from verified_jrp.tables.schedules import write_schedule

        write_schedule(args.schedule, result.instance, result.services, loaded.calendar)
    if args.report is not None:
        from verified_jrp.report.page import write_page

        write_page(args.report, result, loaded.calendar)
    if args.plot is not None:
        from verified_jrp.report.plot import write_plot

        write_plot(args.plot, result, loaded.calendar)


def _to_json(result: Result[Order]) -> dict[str, object]:
    data: dict[str, object] = {
        "services": [
            service_to_json(s) if isinstance(s, Service) else order_to_json(s)
            for s in result.services
        ],
        "cost": {
            "total": encode_if_known(result.total),
            "at_levels": encode_if_known(result.at_levels),
        },
        "levels": levels_to_json(result.levels),
        "distortion": encode(result.distortion),
        **arithmetic_to_json(result.arithmetic, result.tolerance),
    }
    if result.record.policy is not None:
        data["policy"] = result.record.policy
    if (guarantee := result.record.guarantee) is not None:
        data["certified"] = encode_if_known(result.certified)
        if result.stepped_in is not None:
            data["guard"] = {
                "k": encode_if_known(guarantee.figures.get("k")),
                "stepped_in": result.stepped_in > 0,
                "failed_tests": result.stepped_in,
                "first_failed_test": encode_if_known(guarantee.figures.get("first_failed_test")),
            }
    if result.checks:
        data["checks"] = verdicts_to_json(result.checks)
        data["optimum"] = {
            "lower": encode_if_known(result.lower),
            "upper": encode_if_known(result.upper),
        }
        data["ratio"] = encode_if_known(result.ratio)
    return data
