"""Order logs: one row is one request."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import tzinfo
from itertools import count

from invariants.numbers import Rational
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError, quote
from verified_jrp.model.instance import Instance, Request, require_cost
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.model.numbers import RationalLike, rational
from verified_jrp.tables.calendars import SECONDS, Calendar, TimeUnit
from verified_jrp.tables.dates import require_format, zone_called
from verified_jrp.tables.headings import ITEM, QUANTITY, TIME, WEIGHT, Role
from verified_jrp.tables.log_reader import LogOptions, LogRows, read_rows
from verified_jrp.tables.remarks import Remarks, plural
from verified_jrp.tables.similar_names import lookalike_warnings
from verified_jrp.tables.sources import Source, TableOptions, is_source, opened
from verified_jrp.tables.times import TimeOptions


@dataclass(frozen=True)
class Log:
    """An order log as an instance, its real dates if it has any, and notices on how it was read."""

    instance: Instance
    calendar: Calendar | None
    notices: tuple[str, ...]


def read_log(
    source: Source,
    cost: Cost | Source,
    delay: Delay | None = None,
    *,
    deadline: RationalLike | None = None,
    weights: Mapping[str, RationalLike] | Source | None = None,
    time_unit: TimeUnit | None = None,
    time_zone: str | None = None,
    time_column: str | Sequence[str] | None = None,
    item_column: str | None = None,
    quantity_column: str | None = None,
    weight_column: str | None = None,
    day_first: bool | None = None,
    decimal_comma: bool | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_bad_rows: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    date_format: str | None = None,
    wide: bool = False,
    concave_hull: bool = False,
    tariff_weight_column: str | None = None,
    tariff_price_column: str | None = None,
    weights_item_column: str | None = None,
    weights_weight_column: str | None = None,
) -> Log:
    """Read a log from a path, bytes, an open file or a pandas DataFrame.

    `cost` is a Cost, or a tariff given in one of those ways. `weights` is a mapping, a pandas
    Series, or such a table.
    A row's delay is `delay` times its quantity; or else it is due `deadline` after it arrives.
    Time 0 is the earliest usable row. The keywords are the flags of `vjrp run`, and None leaves
    the matter to the file. Takes time linear in the file, and parses each distinct cell once.

    >>> rows = b"date,sku,qty\\n2024-03-01,bolt,4\\n2024-03-03,nut,-1\\n2024-03-08,nut,2\\n"
    >>> log = read_log(rows, Cost.levels([(10, 8)]), Delay.linear(1), time_unit="week")
    >>> [(request.id, request.item, str(request.arrival)) for request in log.instance.requests]
    [('q1', 'bolt', '0'), ('q2', 'nut', '1')]
    """
    waiting = _waiting(delay, deadline)
    if time_unit is not None and time_unit not in SECONDS:
        raise InputError(f"the time unit is one of {', '.join(SECONDS)}, not {quote(time_unit)}")
    if weights is not None and weight_column not in (None, "none"):
        raise InputError("give --weights or --weight-column, not both")
    if not is_source(cost):
        require_cost(cost)
    if date_format is not None:
        require_format(date_format)
    tariff_columns = tariff_weight_column, tariff_price_column
    weights_columns = weights_item_column, weights_weight_column
    _require_table(cost, "--tariff", concave_hull, *tariff_columns)
    _require_table(weights, "--weights", *weights_columns)
    weight_column = weight_column if weights is None else "none"
    roles = _roles(time_column, item_column, quantity_column, weight_column)
    common, remarks = TableOptions(decimal_comma, encoding, limits), Remarks()
    times = TimeOptions(time_unit, _zone(time_zone), day_first, date_format)
    tariff, catalogue, log = None, None, None
    if not isinstance(cost, Cost):
        from verified_jrp.tables.tariffs import read_tariff

        with opened(cost, limits, remarks, "the tariff") as (content, own):
            tariff = read_tariff(content, common, own, tariff_columns, concave_hull)
    scale = tariff.weights if tariff else None
    if weights is None or isinstance(weights, Mapping):
        catalogue = weights
    else:
        from verified_jrp.tables.weights import read_weight_table

        with opened(weights, limits, remarks, "the weights") as (content, own):
            catalogue = read_weight_table(content, common, own, weights_columns, scale)
    options = LogOptions(roles, common, times, sheet, wide, skip_bad_rows, scale)
    with opened(source, limits, remarks) as (content, own), _collector_paused():
        rows = read_rows(content, options, own)
        own.notices += _about_items(list(dict.fromkeys(rows.items)), catalogue)
        if priced := cost if isinstance(cost, Cost) else tariff and tariff.cost:
            log = (
                Instance(priced, _requests(rows, waiting), rows.weights or catalogue),
                rows.calendar,
            )
    remarks.require_settled()
    assert log is not None
    return Log(*log, tuple(remarks.notices))


def _requests(rows: LogRows, waiting: Delay | Rational) -> list[Request]:
    ids = map("q{}".format, count(1))
    if isinstance(waiting, Delay):
        scaled = {cell: waiting.scaled(value) for cell, value in rows.amounts.items()}
        delays = map(scaled.__getitem__, rows.quantities)
        fields = zip(rows.items, rows.arrivals, delays, ids, strict=False)
        return [Request(item, time, delay, id=name) for item, time, delay, name in fields]
    return [
        Request(item, time, id=name, deadline=time + waiting)
        for item, time, name in zip(rows.items, rows.arrivals, ids, strict=False)
    ]


def _require_table(given: object, flag: str, *settings: object) -> None:
    if any(settings) and not is_source(given):
        hull = "--concave-hull and " * (flag == "--tariff")
        raise InputError(f"{hull}the flags {flag}-...-column are for a table; give {flag} FILE")


def _waiting(delay: Delay | None, deadline: RationalLike | None) -> Delay | Rational:
    if deadline is None and isinstance(delay, Delay):
        return delay
    if deadline is None or delay is not None:
        raise InputError("a log needs a Delay, such as Delay.linear(1), or else a deadline")
    if (wait := rational(deadline)) < 0:
        raise InputError(f"the wait until the deadline must not be negative: {quote(wait)}")
    return wait


def _roles(*names: str | Sequence[str] | None) -> dict[str, Role]:
    """The columns to look for, given the user's names for the time, item, quantity and weight."""
    roles = map(Role.given, (TIME, ITEM, QUANTITY, WEIGHT), names)
    return {role.name: role for role in roles if role.name == "time" or role.named != ("none",)}


def _zone(name: str | None) -> tzinfo | None:
    try:
        return None if name is None else zone_called(name)
    except InputError as error:
        raise InputError(f"--time-zone {error}") from None


def _about_items(items: list[str], weights: Mapping[str, RationalLike] | None) -> Iterator[str]:
    if not items:
        yield "the log has no usable rows"
    yield from lookalike_warnings([*items, *(weights or ())])
    if weights is not None and (missing := [item for item in items if item not in weights]):
        yield (
            f"warning: the weights leave out {plural(len(missing), 'item')} of the log, "
            f"such as {quote(missing[0])}; each weighs 1"
        )


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows hold no cycles, and scanning them again and again would double the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
