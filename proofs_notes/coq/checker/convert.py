"""From a record's JSON to the numbers that driver.ml reads. This file is trusted.

It decides nothing about the run. It uses only the standard library, except to read a formula.
"""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

T = TypeVar("T")
Pair = tuple[Fraction, Fraction]

KINDS = ["primary", "upgrade", "normal", "tail"]
NUMBER = re.compile(r"\s*[+-]?(\d+\s*/\s*0*[1-9]\d*|(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,6})?)\s*")
UNREAD = "triggering eligible witness investments"  # keys of a service that are not judged
ORIGIN = (Fraction(0), Fraction(0))
NOWHERE = 10**9  # stands for a level, a service or a request that does not exist
CANNOT_JUDGE = {
    "deadline": "the checker knows delays, not deadlines",
    "policy": "the checker knows only the paper's algorithm, not another policy",
    "stand_ins": "the checker cannot judge a run on stand-ins",
}


class CannotJudge(Exception):
    """The record is malformed, or is beyond the checker."""


def convert(document: bytes) -> str:
    """The cost's lines, the levels, the weights, the requests and the services."""
    sys.set_int_max_str_digits(0)
    try:
        data = json.loads(document, parse_float=Decimal, object_pairs_hook=checked_object)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise CannotJudge(f"not valid JSON: {error}") from None
    need(type(data) is dict and repr(data.get("format")) == "1", "this is not a record of format 1")
    record = keys(data, "format instance services", "levels optimum optimum_at_levels $schema")
    with at("instance"):
        instance = keys(record["instance"], "cost requests", "weights delay $schema")
        with at("cost"):
            lines = cost_lines(instance["cost"])
        with at("weights"):
            weights = {i: number(w) for i, w in typed(instance.get("weights", {}), dict).items()}
        items = {item: index for index, item in enumerate(weights)}
        ids: dict[str, int] = {}
        requests = each("request", instance["requests"], lambda r: request(r, instance, items, ids))
    levels = each("level", record.get("levels", []), line)
    need(bool(levels) or "levels" not in record, "levels: there must be at least one")
    latest: dict[int, int] = {}
    services = each("service", record["services"], lambda row: service(row, ids, latest))
    catalogue = [weights.get(item, Fraction(1)) for item in items] or [Fraction(1)]
    return written((lines, levels, catalogue, requests, services))


def written(value: object) -> str:
    """A tuple is its parts, a list its length and its members, and a fraction two integers."""
    if isinstance(value, Fraction):
        return f"{value.numerator:#x} {value.denominator:#x}"
    if isinstance(value, list):
        return written((len(value), *value))
    return " ".join(map(written, value)) if isinstance(value, tuple) else str(value)


def request(row: Any, instance: Any, items: dict[str, int], ids: dict[str, int]) -> object:
    """Its item, arrival and delay. Its item and its id get their numbers here."""
    keys(row, "item arrival", "id delay")
    name = typed(row.get("id", f"q{len(ids) + 1}"), str)
    need(name not in ids, f"the id {name!r} is used twice")
    ids[name] = len(ids)
    item = items.setdefault(typed(row["item"], str), len(items))
    with at("delay"):
        shape = delay(row.get("delay", instance.get("delay")))
    return item, number(row["arrival"]), shape


def service(row: Any, ids: dict[str, int], latest: dict[int, int]) -> object:
    """Its time, level, kind, pointer (0 for NULL), tau and served requests.

    `latest` holds the last service so far of each level. By Lemma 7 that is where a pointer must
    go, so it stands in for a pointer that is not stated. The checker tests it like any other.
    """
    keys(row, "time level kind invested_until served", f"pointer {UNREAD}")
    level, kind = position(row["level"]), row["kind"]
    need(kind in KINDS, f"its kind must be one of {', '.join(KINDS)}")
    pointer = 0 if kind == "primary" else latest.get(level - (kind == "upgrade"), NOWHERE)
    if "pointer" in row:
        pointer = 0 if row["pointer"] is None else position(row["pointer"])
    latest[level] = max(latest.values(), default=0) + 1
    served = [ids.get(typed(name, str), NOWHERE) for name in typed(row["served"], list)]
    time, tau = number(row["time"]), number(row["invested_until"])
    return time, level, KINDS.index(kind), pointer, tau, served


def cost_lines(cost: Any) -> list[Pair]:
    """The (sigma, delta) of lines whose least is the cost."""
    need(len(keys(cost, "", "levels points expression")) == 1, "it must have exactly one key")
    if "levels" in cost:
        return each("level", cost["levels"], line)
    if "expression" in cost:
        return formula("cost", typed(cost["expression"], str))
    points = each("point", cost["points"], pair)
    rates = slopes(points)
    need(rates == sorted(rates, reverse=True), "it is not concave")
    return list(dict.fromkeys((y - r * x, r) for (x, y), r in zip(points, rates, strict=False)))


def delay(data: Any) -> tuple[list[Pair], Fraction]:
    """The (length, slope) of each stretch, and the final slope."""
    if "expression" in typed(data, dict):
        pieces = formula("delay", typed(keys(data, "expression", "times")["expression"], str))
    else:
        points = each("point", keys(data, "rate", "points times").get("points", []), pair)
        points = points if points[:1] == [ORIGIN] else [ORIGIN, *points]
        rates = [*slopes(points), number(data["rate"])]
        pieces = [(start, rate) for (start, _), rate in zip(points, rates, strict=True)]
    need((times := number(data.get("times", 1))) > 0, "times must be positive")
    stretches = [(end - start, times * rate) for (start, rate), (end, _) in pairwise(pieces)]
    return stretches, times * pieces[-1][1]


@cache
def formula(role: str, text: str) -> list[Pair]:
    """A cost's lines, or the (start, slope) of a delay's pieces, as verified_jrp reads them."""
    try:
        from verified_jrp import Cost, Delay, InputError, to_fraction
    except ImportError:
        raise CannotJudge("reading a formula needs the package verified_jrp") from None
    try:
        if role == "cost" and (cost := Cost.expression(text)).arithmetic == "rational":
            return [(to_fraction(sigma), to_fraction(delta)) for sigma, delta in cost.lines]
        if role == "delay" and (read := Delay.expression(text)).shape.arithmetic == "rational":
            pieces = [(start, read.times * sum(terms[1:])) for start, terms in read.shape.pieces]
            return [(to_fraction(start), to_fraction(slope)) for start, slope in pieces]
    except InputError as error:
        raise CannotJudge(str(error)) from None
    raise CannotJudge("the formula is not piecewise linear with rational corners")


def slopes(points: list[Pair]) -> list[Fraction]:
    need(all(a[0] < b[0] for a, b in pairwise(points)), "its points must go from left to right")
    return [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(points)]


# Strict reading of JSON values.


def line(row: Any) -> Pair:
    return number(keys(row, "sigma delta")["sigma"]), number(row["delta"])


def pair(row: Any) -> Pair:
    need(len(typed(row, list)) == 2, "expected two numbers")
    return number(row[0]), number(row[1])


def number(value: Any) -> Fraction:
    need(type(value) is not dict, "the checker knows rational numbers, not algebraic ones")
    need(NUMBER.fullmatch(text := str(value)) is not None, f"{text[:40]!r} is not a number")
    return Fraction("".join(text.split()))


def position(value: Any) -> int:
    """The number of a level or of a service."""
    return value if 0 < typed(value, int) < NOWHERE else NOWHERE


def typed(value: Any, kind: type[T]) -> T:
    if type(value) is not kind:
        wanted = {dict: "an object", list: "a list", str: "text", int: "a whole number"}[kind]
        raise CannotJudge(f"expected {wanted}, not {json.dumps(value, default=str)[:40]}")
    return value


def keys(value: Any, required: str, optional: str = "") -> Any:
    """An object with all the required keys, and no others but the optional ones."""
    for key in typed(value, dict):
        need(key in f"{required} {optional}".split(), CANNOT_JUDGE.get(key, f"unknown key {key!r}"))
    for key in required.split():
        need(key in value, f"the key {key!r} is missing")
    return value


def checked_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    need(len(dict(pairs)) == len(pairs), "a key is given twice in one object")
    return dict(pairs)


def each(name: str, rows: Any, read: Callable[[Any], T]) -> list[T]:
    with at(f"{name}s"):
        typed(rows, list)
    values = []
    for index, row in enumerate(rows, 1):
        with at(f"{name} {index}"):
            values.append(read(row))
    return values


@contextmanager
def at(place: str) -> Iterator[None]:
    try:
        yield
    except CannotJudge as error:
        raise CannotJudge(f"{place}: {error}") from None


def need(condition: bool, message: str) -> None:
    if not condition:
        raise CannotJudge(message)
