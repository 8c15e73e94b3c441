"""`vjrp search`."""

from __future__ import annotations

import argparse
import time

from invariants.numbers import Rational
from verified_jrp.cli.inputs import add_limit_arguments, limits_of
from verified_jrp.cli.output import notify, print_json, progress_bar, seconds
from verified_jrp.cli.pools import SEED
from verified_jrp.documents.instances import instance_to_json, load_instance, save_instance
from verified_jrp.documents.json_numbers import encode
from verified_jrp.documents.json_values import dumps
from verified_jrp.explore.search import search
from verified_jrp.files.disk import label, require_writable
from verified_jrp.fuzz.candidates import Rated
from verified_jrp.report.text import counted, rounded, table


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seconds", type=seconds, default=60, help="how long to search (default %(default)g)"
    )
    parser.add_argument(
        "--seed", type=SEED, default=0, help="fixes the instances tried (default %(default)s)"
    )
    parser.add_argument("--start", metavar="FILE", help="begin at this instance, not from scratch")
    parser.add_argument("--out", metavar="FILE", help="save the best instance, also at Ctrl-C")
    add_limit_arguments(parser)


def execute(args: argparse.Namespace) -> int:
    start = None if args.start is None else load_instance(args.start, limits_of(args))
    if args.out is not None:
        require_writable(args.out, *filter(None, [args.start]))
    began = time.monotonic()
    results = search(args.seed, start, limits_of(args).services)
    best, tried, status = next(results), 1, 0
    try:
        with progress_bar() as progress:
            while (spent := time.monotonic() - began) < args.seconds:
                progress(f"ratio {_at_least(best.ratio)}", int(spent), int(args.seconds))
                best, tried = next(results), tried + 1
    except KeyboardInterrupt:
        notify(["interrupted; this is the best instance so far"])
        status = 130
    if args.out is not None:
        save_instance(best.instance, args.out)
    if args.json:
        print_json(_to_json(best, tried, args.seed))
    else:
        print(_summary(best, tried, args.out))
    return status


def _at_least(ratio: Rational) -> str:
    return rounded(ratio, towards="down").lstrip("~")


def _summary(best: Rated, tried: int, path: str | None) -> str:
    instance = best.instance
    sizes = (len(instance.requests), "request"), (len(instance.cost.lines), "level")
    rows = [
        ("ratio", f"at least {_at_least(best.ratio)}"),
        ("algorithm", f"{rounded(best.online)} in {counted(len(best.services), 'service')}"),
        ("offline", f"{rounded(best.offline)} in {counted(len(best.schedule), 'order')}"),
        ("instance", " and ".join(counted(*size) for size in sizes) + f", of {tried:,} tried"),
    ]
    if path is None:
        return f"{table((), rows)}\n\n{dumps(instance_to_json(instance)).rstrip()}"
    return table((), [*rows, ("saved", label(path))])


def _to_json(best: Rated, tried: int, seed: int) -> dict[str, object]:
    return {
        "ratio": encode(best.ratio),
        "cost": encode(best.online),
        "offline_cost": encode(best.offline),
        "offline_schedule": [
            {"time": encode(order.time), "served": list(order.served)} for order in best.schedule
        ],
        "tried": tried,
        "seed": seed,
        "instance": instance_to_json(best.instance),
    }
