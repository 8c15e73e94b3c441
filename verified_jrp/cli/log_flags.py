"""From the flags of an order log to its instance."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import TypeVar

from invariants.numbers import Rational
from verified_jrp.files.disk import label, read_bytes
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.limits import Limits
from verified_jrp.model.numbers import rational
from verified_jrp.tables.logs import Log, read_log
from verified_jrp.tables.tariffs import TableOptions, read_tariff, read_weight_table

T = TypeVar("T")


def load_log(args: argparse.Namespace, data: bytes, limits: Limits) -> Log:
    """The log whose content is `data`, read as the flags say. Each notice names its file."""
    options = TableOptions(_either(args.decimal_comma, args.decimal_point), args.encoding, limits)
    notices: list[str] = []

    def table(path: str, read: Callable[[bytes, TableOptions], tuple[T, list[str]]]) -> T:
        content = read_bytes(path, limits)
        with at(label(path)):
            value, remarks = read(content, options)
        notices.extend(f"{label(path)}: {remark}" for remark in remarks)
        return value

    cost = _cost(args, limits) if args.tariff is None else table(args.tariff, read_tariff)
    weights = None if args.weights is None else table(args.weights, read_weight_table)
    delay, deadline = _delay_or_deadline(args, limits)
    with at(label(args.file)):
        log = read_log(
            data,
            cost,
            delay,
            deadline=deadline,
            weights=weights,
            time_unit=args.time_unit,
            time_zone=args.time_zone,
            time_column=args.time_column,
            item_column=args.item_column,
            quantity_column=args.quantity_column,
            weight_column=args.weight_column,
            day_first=_either(args.day_first, args.month_first),
            sheet=args.sheet,
            skip_bad_rows=bool(args.skip_bad_rows),
            decimal_comma=options.decimal_comma,
            encoding=args.encoding,
            limits=limits,
        )
    notices.extend(f"{label(args.file)}: {notice}" for notice in log.notices)
    return Log(log.instance, log.calendar, tuple(notices))


def _either(yes: bool | None, no: bool | None) -> bool | None:
    return True if yes else False if no else None


def _cost(args: argparse.Namespace, limits: Limits) -> Cost:
    if args.cost is not None:
        with at("--cost"):
            return Cost.expression(args.cost)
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
        if (wait := rational(args.deadline, limits.digits)) < 0:
            raise InputError(f"the wait must not be negative: {quote(wait)}")
        return None, wait
