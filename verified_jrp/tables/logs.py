"""Order logs: one row is one request."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from datetime import tzinfo
from itertools import count
from typing import NamedTuple

from invariants.numbers import ZERO, Rational
from verified_jrp.files.disk import PathLike, label, read_bytes
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.instance import Instance, Request
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.model.numbers import RationalLike, rational
from verified_jrp.tables.calendars import SECONDS, Calendar, TimeUnit
from verified_jrp.tables.cells import Column, NumberReader, Readings, read_names
from verified_jrp.tables.columns import ITEM, QUANTITY, TIME, WEIGHT, Body, Role, find_body, fit
from verified_jrp.tables.dates import zone_called
from verified_jrp.tables.log_rows import Selection, find_columns, item_weights, plural, select_rows
from verified_jrp.tables.reader import read_table
from verified_jrp.tables.similar_names import lookalike_warnings
from verified_jrp.tables.tariffs import positive
from verified_jrp.tables.times import read_times

_WITHOUT = {
    "item": "no item (all rows are one)",
    "quantity": "no quantity (each row is one unit, unless --quantity-column names a column)",
}


@dataclass(frozen=True)
class Log:
    """An order log as an instance, its real dates if it has any, and notices on how it was read."""

    instance: Instance
    calendar: Calendar | None
    notices: tuple[str, ...]


class _Options(NamedTuple):
    roles: tuple[Role, ...]
    unit: TimeUnit | None
    zone: tzinfo | None
    day_first: bool | None
    decimal_comma: bool | None
    encoding: str | None
    sheet: str | None
    skip_bad_rows: bool
    limits: Limits


def read_log(
    source: PathLike | bytes,
    cost: Cost,
    delay: Delay | None = None,
    *,
    deadline: RationalLike | None = None,
    weights: Mapping[str, RationalLike] | None = None,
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
) -> Log:
    """Read a CSV, TSV or xlsx log from a path, where it may be gzipped, or from its bytes.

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
    weight_column = weight_column if weights is None else "none"
    roles = _roles(time_column, item_column, quantity_column, weight_column)
    zone = _zone(time_zone)
    options = _Options(
        roles, time_unit, zone, day_first, decimal_comma, encoding, sheet, skip_bad_rows, limits
    )
    data = source if isinstance(source, bytes) else read_bytes(source, limits)
    with nullcontext() if isinstance(source, bytes) else at(label(source)), _collector_paused():
        return _Reader(data, options).log(cost, waiting, weights)


class _Reader:
    """A log's columns, each with the values of its distinct cells, and the rows that are usable."""

    def __init__(self, data: bytes, options: _Options) -> None:
        roles, limits = options.roles, options.limits
        table = read_table(
            data, lambda rows: fit(rows, roles), limits, options.encoding, options.sheet
        )
        body = find_body(table.rows, roles)
        self.unit: TimeUnit = options.unit or "day"
        self.notices = table.notices + body.notices
        self.columns, positions = find_columns(body, roles)
        self.columns.setdefault("item", _constant(body, "item"))
        self.columns.setdefault("quantity", _constant(body, "1"))
        numbers = NumberReader(options.decimal_comma, table.separator, limits.digits, self.notices)
        self.times = read_times(
            self.columns["time"], numbers, options.unit, options.day_first, options.zone
        )
        self.items = read_names(self.columns["item"])
        self.quantities = numbers.read(self.columns["quantity"])
        weights = self.columns.get("weight")
        self.weights = positive(numbers.read(weights)) if weights else Readings()
        self.selection = self._select(body, len(body.header) - 1 in positions, options)

    def log(
        self, cost: Cost, waiting: Delay | Rational, weights: Mapping[str, RationalLike] | None
    ) -> Log:
        items = self.selection.values(self.columns["item"], self.items.values)
        arrivals, calendar = self._arrivals()
        ids = map("q{}".format, count(1))
        if isinstance(waiting, Delay):
            scaled = {
                cell: waiting.scaled(q) for cell, q in self.quantities.values.items() if q > 0
            }
            delays = self.selection.values(self.columns["quantity"], scaled)
            rows = zip(items, arrivals, delays, ids, strict=False)
            requests = [Request(item, time, delay, id=name) for item, time, delay, name in rows]
        else:
            requests = [
                Request(item, time, id=name, deadline=time + waiting)
                for item, time, name in zip(items, arrivals, ids, strict=False)
            ]
        notices = [self._columns_used(), *self.notices, *self.selection.notices]
        notices += _about_items(list(dict.fromkeys(items)), weights)
        if "weight" in self.columns:
            weights = item_weights(items, self.columns["weight"], self.weights, self.selection)
        return Log(Instance(cost, requests, weights), calendar, tuple(notices))

    def _select(self, body: Body, last_is_read: bool, options: _Options) -> Selection:
        faults = {
            "time": self.times.readings.faults,
            "item": self.items.faults,
            "quantity": self.quantities.faults,
            "weight": self.weights.faults,
        }
        returned = {cell for cell, quantity in self.quantities.values.items() if quantity <= 0}
        return select_rows(
            len(body.rows),
            [(column, faults[name]) for name, column in self.columns.items()],
            body.overfull(last_is_read),
            {i for i, cell in enumerate(self.columns["quantity"].cells) if cell in returned},
            options.skip_bad_rows,
        )

    def _arrivals(self) -> tuple[list[Rational], Calendar | None]:
        """Rows with the same cell share one number."""
        times, column = self.times, self.columns["time"]
        cells = {column.cells[index] for index in self.selection.usable}
        used = {cell: times.readings.values[cell] for cell in cells}
        origin = min(used.values(), default=ZERO)
        scale = SECONDS[self.unit] if times.in_seconds else 1
        arrivals = {cell: (time - origin) / scale for cell, time in used.items()}
        fine = any(time.denominator != 1 for time in used.values())
        calendar = Calendar(origin, self.unit, times.zone, fine) if times.dated and used else None
        if calendar:
            self.notices.append(f"time 0 is {calendar.format(ZERO)}, and t is in {self.unit}s")
        elif origin != 0:
            self.notices.append(f"time 0 is at {column.place(min(used, key=used.__getitem__))}")
        return self.selection.values(column, arrivals), calendar

    def _columns_used(self) -> str:
        forms = {"time": f" ({self.times.form})"}
        used = [
            f"{name} {column.title}{forms.get(name, '')}" if column.title else _WITHOUT[name]
            for name, column in self.columns.items()
        ]
        return f"columns used: {', '.join(used)}"


def _waiting(delay: Delay | None, deadline: RationalLike | None) -> Delay | Rational:
    if deadline is None and isinstance(delay, Delay):
        return delay
    if deadline is None or delay is not None:
        raise InputError("a log needs a Delay, such as Delay.linear(1), or else a deadline")
    if (wait := rational(deadline)) < 0:
        raise InputError(f"the wait until the deadline must not be negative: {quote(wait)}")
    return wait


def _roles(*names: str | Sequence[str] | None) -> tuple[Role, ...]:
    """The columns to look for, given the user's names for the time, item, quantity and weight."""
    roles = []
    for role, given in zip((TIME, ITEM, QUANTITY, WEIGHT), names, strict=True):
        named = (given,) if isinstance(given, str) else tuple(given or ())
        if role is TIME or named != ("none",):
            roles.append(role._replace(named=named, required=role.required or bool(named)))
    return tuple(roles)


def _zone(name: str | None) -> tzinfo | None:
    try:
        return None if name is None else zone_called(name)
    except InputError as error:
        raise InputError(f"--time-zone {error}") from None


def _constant(body: Body, cell: str) -> Column:
    """What stands in for a column that the log lacks."""
    return Column("", [cell] * len(body.rows), body.numbers)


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
