"""The flags that say where campaigns run, which `vjrp fuzz` and `vjrp mutants` share."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from verified_jrp.model.errors import quote

if TYPE_CHECKING:
    from verified_jrp.fuzz.campaign.pools import Pool


def whole_number(least: int, most: int) -> Callable[[str], int]:
    """The type of a flag."""

    def read(text: str) -> int:
        try:
            if least <= int(text) <= most:
                return int(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(
            f"{quote(text)} is not a whole number from {least:.3g} to {most:.3g}"
        )

    return read


SEED = whole_number(-(10**40), 10**40)
EXAMPLES = whole_number(0, 10**15)


def add_pool_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--workers",
        type=whole_number(1, 999),
        metavar="N",
        help="processes on this machine (default: one for each core)",
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on Dask instead, as in tcp://127.0.0.1:8786"
    )


def open_pool(args: argparse.Namespace) -> AbstractContextManager[Pool]:
    from verified_jrp.fuzz.campaign.pools import cores, local_pool

    if args.scheduler is not None:
        from verified_jrp.fuzz.campaign.cluster import dask_pool

        return dask_pool(args.scheduler)
    return local_pool(args.workers or cores())
