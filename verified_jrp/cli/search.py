"""`vjrp search`."""

from __future__ import annotations

import argparse
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace

from invariants.numbers import Rational
from invariants.schedule import Order
from verified_jrp.cli.inputs import add_limit_arguments, limits_of
from verified_jrp.cli.output import notify, print_json, progress_bar, seconds
from verified_jrp.cli.policies import files_of, users_code
from verified_jrp.cli.pools import SEED
from verified_jrp.documents.instances import instance_to_json, load_instance, save_instance
from verified_jrp.documents.json_numbers import encode
from verified_jrp.documents.json_values import dumps
from verified_jrp.documents.records import save_record
from verified_jrp.explore.search import Infeasible, search
from verified_jrp.files.disk import label, require_writable
from verified_jrp.fuzz.candidates import Rated
from verified_jrp.fuzz.variants import find_policy
from verified_jrp.model.errors import plain
from verified_jrp.offline import solve
from verified_jrp.report.text import counted, rounded, table
from verified_jrp.runs.playing import Maker, name_of, record_of
from verified_jrp.runs.result import Result
from verified_jrp.runs.run import priced


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seconds", type=seconds, default=60, help="how long to search (default %(default)g)"
    )
    parser.add_argument(
        "--seed", type=SEED, default=0, help="fixes the instances tried (default %(default)s)"
    )
    parser.add_argument("--start", metavar="FILE", help="begin at this instance, not from scratch")
    parser.add_argument("--out", metavar="FILE", help="save the best instance, also at Ctrl-C")
    parser.add_argument(
        "--record",
        metavar="FILE",
        help="save the instance with both schedules (with --policy or --mutant: beside --out)",
    )
    variant = parser.add_mutually_exclusive_group()
    variant.add_argument("--mutant", metavar="NAME", help="hunt for that of one of `vjrp mutants`")
    variant.add_argument(
        "--policy", metavar="MODULE:NAME", help="hunt for that of your Policy, or of a bundled one"
    )
    add_limit_arguments(parser)


def execute(args: argparse.Namespace) -> int:
    policy = find_policy(args.mutant, args.policy)
    start = None if args.start is None else load_instance(args.start, limits_of(args))
    if args.record is None and args.out is not None and (args.mutant or args.policy):
        beside = args.out.removesuffix(".json") + ".record.json"
        args.record = beside if args.out.endswith(".json") else None
    taken = [*filter(None, [args.start]), *files_of(policy)]
    for path in filter(lambda path: path is not None, (args.out, args.record)):
        require_writable(path, *taken)
        taken.append(path)
    results = search(args.seed, start, limits_of(args).services, policy)
    with users_code(args.policy is not None):
        best, tried, status = _follow(results, args.seconds)
        if isinstance(best, Rated) and args.record is not None:
            save_record(_result(best, policy), args.record)
    if args.out is not None:
        save_instance(best.instance, args.out)
    if isinstance(best, Infeasible):
        _show_infeasible(best, args)
    elif args.json:
        print_json(_to_json(best, tried, args.seed))
    else:
        print(_summary(best, tried, args.out, args.record))
    return status


def _follow(results: Iterator[Rated], seconds: float) -> tuple[Rated | Infeasible, int, int]:
    """The best after so many seconds, how many instances were tried, and the exit status."""
    began, best, tried = time.monotonic(), None, 1
    try:
        best = next(results)
        with progress_bar() as progress:
            while (spent := time.monotonic() - began) < seconds:
                progress(f"ratio {_at_least(best.ratio)}", int(spent), int(seconds))
                best, tried = next(results), tried + 1
    except Infeasible as error:
        return error, tried, 1
    except KeyboardInterrupt:
        if best is None:
            raise
        notify(["interrupted; this is the best instance so far"])
        return best, tried, 130
    return best, tried, 0


def _result(best: Rated, policy: Maker | str) -> Result[Order]:
    """The very run that was rated, since a policy that flips coins would not repeat it."""
    name = policy if isinstance(policy, str) else name_of(policy)
    record = record_of(best.policy, best.instance, best.services, name)
    evidence = solve(record.instance, seconds=0, hint=best.schedule).evidence
    return priced(best.instance, replace(record, optimum=replace(evidence, schedule=best.schedule)))


def _show_infeasible(error: Infeasible, args: argparse.Namespace) -> None:
    instance = instance_to_json(error.instance)
    if args.json:
        print_json({"infeasible": str(error), "seed": args.seed, "instance": instance})
    else:
        print(plain(f"VIOLATED feasible: {error}"))
        print(dumps(instance).rstrip() if args.out is None else f"saved  {label(args.out)}")


def _at_least(ratio: Rational) -> str:
    return rounded(ratio, towards="down").lstrip("~")


def _summary(best: Rated, tried: int, path: str | None, record: str | None) -> str:
    instance = best.instance
    sizes = (len(instance.requests), "request"), (len(instance.cost.lines), "level")
    rows = [
        ("ratio", f"at least {_at_least(best.ratio)}"),
        ("algorithm", f"{rounded(best.online)} in {counted(len(best.services), 'service')}"),
        ("offline", f"{rounded(best.offline)} in {counted(len(best.schedule), 'order')}"),
        ("instance", " and ".join(counted(*size) for size in sizes) + f", of {tried:,} tried"),
    ]
    rows += [("saved", label(file)) for file in (path, record) if file is not None]
    if path is None:
        return f"{table((), rows)}\n\n{dumps(instance_to_json(instance)).rstrip()}"
    return table((), rows)


def _to_json(best: Rated, tried: int, seed: int) -> dict[str, object]:
    return {
        "ratio": encode(best.ratio),
        "cost": encode(best.online),
        "offline_cost": encode(best.offline),
        "schedule": _orders_to_json(best.services),
        "offline_schedule": _orders_to_json(best.schedule),
        "tried": tried,
        "seed": seed,
        "instance": instance_to_json(best.instance),
    }


def _orders_to_json(orders: Iterable[Order]) -> list[dict[str, object]]:
    return [{"time": encode(order.time), "served": list(order.served)} for order in orders]
