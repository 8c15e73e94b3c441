"""`vjrp compare`."""

from __future__ import annotations

import argparse
from typing import cast

from invariants.schedule import Order
from verified_jrp.cli.arithmetic import add_arithmetic_arguments
from verified_jrp.cli.inputs import add_input_arguments, load_input
from verified_jrp.cli.output import encode_if_known, notify, print_json, progress_bar, seconds
from verified_jrp.cli.policies import users_code
from verified_jrp.documents.json_numbers import encode
from verified_jrp.online.peers.guarded import Guarded
from verified_jrp.online.peers.subset import Subset
from verified_jrp.online.policy import Policy
from verified_jrp.report.comparison import comparison_text
from verified_jrp.runs import DEFAULT_SECONDS
from verified_jrp.runs.compare import PATIENCE, compare
from verified_jrp.runs.comparison import Comparison, Outcome


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seconds",
        type=seconds,
        default=DEFAULT_SECONDS,
        help="the time for bounding the optimum (default %(default)g)",
    )
    parser.add_argument(
        "--period",
        metavar="TIME",
        help="the time between the periodic policy's reviews (default: chosen in hindsight)",
    )
    parser.add_argument(
        "--policy",
        metavar="MODULE:NAME",
        action="append",
        default=[],
        help="also run your subclass of Policy; may be given several times",
    )
    parser.add_argument(
        "--guard",
        metavar="K",
        help="also run each --policy under the guard with this K; without one, the subset rule",
    )
    parser.add_argument(
        "--skip",
        metavar="NAME",
        action="append",
        default=[],
        help="leave out a bundled policy, such as never-upgrade; may be given several times",
    )
    parser.add_argument(
        "--patience",
        type=seconds,
        default=PATIENCE,
        metavar="SECONDS",
        help="give up on a policy that is this far behind a pace 3 times as slow as the paper's "
        "(default %(default)g)",
    )
    add_input_arguments(parser)
    add_arithmetic_arguments(parser)


def execute(args: argparse.Namespace) -> int:
    policies = [_own_policy(name) for name in args.policy]
    if args.guard is not None:
        policies += [Guarded.around(policy, args.guard) for policy in policies or [Subset]]
    loaded = load_input(args)
    with progress_bar() as progress, users_code(bool(args.policy)):
        comparison = compare(
            loaded.instance,
            policies,
            period=args.period,
            skip=args.skip,
            patience=args.patience,
            seconds=args.seconds,
            tolerance=args.tolerance,
            exact=args.exact,
            limits=loaded.limits,
            progress=progress,
        )
    notify(comparison.notices)
    if args.json:
        print_json(_to_json(comparison))
    else:
        unit = loaded.calendar.unit if loaded.calendar else None
        print(comparison_text(comparison, unit))
    return int(any(outcome.rejected for outcome in comparison.policies))


def _own_policy(name: str) -> type[Policy[Order]]:
    from verified_jrp.fuzz.variants import import_class

    return import_class(name, cast("type[Policy[Order]]", Policy))


def _to_json(comparison: Comparison) -> dict[str, object]:
    """`policies` holds only those with a cost, so that every entry of it can be compared."""
    return {
        "policies": [_figures(o) for o in comparison.policies if o.cost is not None],
        "left_out": [
            {"name": outcome.name, "reason": outcome.reason, "rejected": outcome.rejected}
            for outcome in comparison.policies
            if outcome.cost is None
        ],
        "optimum": {"lower": encode(comparison.lower), "upper": encode(comparison.upper)},
        "period": {"length": encode_if_known(comparison.period), "hindsight": comparison.hindsight},
    }


def _figures(outcome: Outcome) -> dict[str, object]:
    return {
        "name": outcome.name,
        "cost": encode_if_known(outcome.cost),
        "ratio": encode_if_known(outcome.ratio),
        "orders": len(outcome.orders),
        "mean_wait": encode_if_known(outcome.mean_wait),
        "arithmetic": outcome.arithmetic,
        "saving": encode_if_known(outcome.saving),
        "certified": encode_if_known(outcome.certified),
    }
