"""`vjrp opt`."""

from __future__ import annotations

import argparse

from verified_jrp.cli.arithmetic import add_arithmetic_arguments
from verified_jrp.cli.inputs import add_input_arguments, load_input
from verified_jrp.cli.output import notify, print_json, progress_bar, seconds
from verified_jrp.documents.evidence import order_to_json
from verified_jrp.documents.json_numbers import encode
from verified_jrp.files.disk import require_writable
from verified_jrp.report.optimum import describe_optimum
from verified_jrp.report.text import rounded
from verified_jrp.runs.optimum import SECONDS, optimum
from verified_jrp.tables.schedules import require_csv_name, write_schedule


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seconds",
        type=seconds,
        default=SECONDS,
        help="stop after about this long if the bounds have not met (default %(default)g)",
    )
    parser.add_argument("--schedule", metavar="OUT.csv", help="save the best orders as a table")
    add_input_arguments(parser)
    add_arithmetic_arguments(parser)


def execute(args: argparse.Namespace) -> int:
    loaded = load_input(args)
    if args.schedule is not None:
        require_writable(args.schedule, *loaded.paths)
        require_csv_name(args.schedule)
    with progress_bar() as progress:
        progress("bounding the optimum", 0, 0)
        result = optimum(
            loaded.instance, seconds=args.seconds, tolerance=args.tolerance, exact=args.exact
        )
    notify(result.notices)
    if args.schedule is not None:
        write_schedule(args.schedule, loaded.instance, result.schedule, loaded.calendar)
    if args.json:
        print_json(
            {
                "optimum": {"lower": encode(result.lower), "upper": encode(result.upper)},
                "certified": result.certified,
                "arithmetic": result.arithmetic,
                "orders": [order_to_json(order) for order in result.schedule],
            }
        )
    else:
        print(describe_optimum(result, loaded.calendar.format if loaded.calendar else rounded))
    return 0
