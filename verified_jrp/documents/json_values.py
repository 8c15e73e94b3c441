"""Strict reading and writing of JSON values. Long numbers never pass through float or int."""

from __future__ import annotations

import json
from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

from invariants.numbers import Rational
from verified_jrp.model.errors import InputError, LimitError, at, nearest, quote
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.model.numbers import rational

T = TypeVar("T")


class _Literal(str):
    """A JSON number, as it was written."""


def loads(text: str) -> object:
    """Parse JSON. Short whole numbers become ints, and others stay text for `as_rational`."""
    try:
        data: object = json.loads(
            text,
            parse_float=_Literal,
            parse_int=lambda digits: int(digits) if len(digits) < 19 else _Literal(digits),
            parse_constant=_Literal,
            object_pairs_hook=_without_repeats,
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        hint = "; an order log is not taken here" if error.pos == 0 and text.strip() else ""
        raise InputError(f"{place}: not valid JSON: {error.msg}{hint}") from None
    except RecursionError:
        raise LimitError("the JSON is nested far more deeply than any of the formats") from None
    return data


def dumps(data: object) -> str:
    """JSON with a line for each key, and for each element of a list of objects under a key."""
    return "".join(pieces_of(data))


def pieces_of(data: object) -> Iterator[str]:
    """The text of `dumps`, in pieces, so that a long answer is never held whole."""
    yield from _layout(data, "") if isinstance(data, dict) else [json.dumps(data)]
    yield "\n"


def as_rational(data: object, limits: Limits = DEFAULT_LIMITS) -> Rational:
    if isinstance(data, bool) or not isinstance(data, int | float | str):
        raise InputError(f"expected a number, not {_describe(data)}")
    return rational(data, limits.digits)


def as_integer(data: object) -> int:
    if isinstance(data, bool) or not isinstance(data, int):
        raise InputError(f"expected a whole number, not {_describe(data)}")
    return data


def as_text(data: object) -> str:
    if not isinstance(data, str) or isinstance(data, _Literal) or not data:
        raise InputError(f"expected text in quotes, not {_describe(data)}")
    return data


def as_list(data: object) -> list[object]:
    if not isinstance(data, list):
        raise InputError(f"expected a list, not {_describe(data)}")
    return data


def as_mapping(data: object) -> dict[str, object]:
    if not isinstance(data, dict):
        raise InputError(f"expected an object, not {_describe(data)}")
    return data


def as_object(
    data: object, required: Collection[str] = (), optional: Collection[str] = ()
) -> dict[str, object]:
    """An object that has all the required keys, and no others but the optional ones."""
    fields = as_mapping(data)
    for key in fields:
        if key not in required and key not in optional:
            known = nearest(key.lower(), [*required, *optional])
            raise InputError(f"unknown key {quote(key)}; the nearest known one is {known!r}")
    for key in required:
        if key not in fields:
            raise InputError(f"the key {key!r} is missing")
    return fields


def field(fields: dict[str, object], key: str, read: Callable[[object], T]) -> T:
    """Read the value under a key. An error names the key."""
    with at(key):
        return read(fields[key])


def optional_field(fields: dict[str, object], key: str, read: Callable[[object], T]) -> T | None:
    return field(fields, key, read) if key in fields else None


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields: dict[str, object] = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"the key {quote(key)} is given twice in one object")
        fields[key] = value
    return fields


def _describe(data: object) -> str:
    if isinstance(data, dict | list):
        return "an object" if isinstance(data, dict) else "a list"
    if isinstance(data, _Literal):
        return quote(str(data)).strip("'")
    return quote(data) if isinstance(data, str) else json.dumps(data)


def _layout(data: object, indent: str) -> Iterator[str]:
    inner = indent + "  "
    if isinstance(data, dict) and data and (not indent or any(map(_is_table, data.values()))):
        for number, (key, value) in enumerate(data.items()):
            yield f"{',' if number else '{'}\n{inner}{json.dumps(key)}: "
            yield from _layout(value, inner)
        yield f"\n{indent}}}"
    elif isinstance(data, list) and _is_table(data):
        for number, row in enumerate(data):
            yield f"{',' if number else '['}\n{inner}{json.dumps(row)}"
        yield f"\n{indent}]"
    else:
        yield json.dumps(data)


def _is_table(data: object) -> bool:
    return isinstance(data, list) and bool(data) and isinstance(data[0], dict)
