"""From the flags of an order log to its instance."""

from __future__ import annotations

import argparse

from invariants.numbers import Rational
from verified_jrp.files.disk import label
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.limits import Limits
from verified_jrp.model.numbers import rational
from verified_jrp.tables.logs import Log, read_log
from verified_jrp.tables.remarks import Remarks
from verified_jrp.tables.sources import Named

# The flags that `read_log` takes as they are, under the same names.
_PASSED = (
    *("time_unit", "time_zone", "date_format", "encoding", "sheet"),
    *("time_column", "item_column", "quantity_column", "weight_column"),
    *(
        "tariff_weight_column",
        "tariff_price_column",
        "weights_item_column",
        "weights_weight_column",
    ),
)


def load_log(args: argparse.Namespace, data: bytes, limits: Limits, missing: list[str]) -> Log:
    """The log whose content is `data`, read as the flags say. Each notice names its file.

    If flags are `missing`, the log is still read, so that one refusal lists all that is open.
    """
    remarks = Remarks()
    remarks.questions += missing
    cost = _cost(args, limits) if args.tariff is None else args.tariff
    delay, deadline = _delay_or_deadline(args, limits)
    with remarks.asking():
        log = read_log(
            Named(label(args.file), data),
            cost,
            delay,
            deadline=deadline,
            weights=args.weights,
            day_first=_either(args.day_first, args.month_first),
            decimal_comma=_either(args.decimal_comma, args.decimal_point),
            skip_bad_rows=bool(args.skip_bad_rows),
            wide=bool(args.wide),
            concave_hull=bool(args.concave_hull),
            limits=limits,
            **{name: getattr(args, name) for name in _PASSED},
        )
    remarks.require_settled()
    return log


def _either(yes: bool | None, no: bool | None) -> bool | None:
    return True if yes else False if no else None


def _cost(args: argparse.Namespace, limits: Limits) -> Cost:
    if args.cost is not None:
        with at("--cost"):
            return Cost.expression(args.cost)
    if args.levels is None:
        return Cost.levels([(1, 0)])  # on trial: the missing flag is asked for
    with at("--levels"):
        levels = [level.split(":") for level in args.levels.split(",")]
        if any(len(level) != 2 for level in levels):
            raise InputError(f"{quote(args.levels)} is not SIGMA:DELTA pairs like 10:8,25:3.5")
        return Cost.levels([rational(number, limits.digits) for number in pair] for pair in levels)


def _delay_or_deadline(
    args: argparse.Namespace, limits: Limits
) -> tuple[Delay | None, Rational | None]:
    if args.rate is not None:
        with at("--rate"):
            return Delay.linear(rational(args.rate, limits.digits)), None
    if args.delay is not None:
        with at("--delay"):
            return Delay.expression(args.delay), None
    with at("--deadline"):
        if (wait := rational("0" if args.deadline is None else args.deadline, limits.digits)) < 0:
            raise InputError(f"the wait must not be negative: {quote(wait)}")
        return None, wait
