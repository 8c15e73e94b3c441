"""Services as JSON."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import get_args

from invariants.numbers import Number
from invariants.record import Investments, Kind, Selection, Service, Unstated, Window
from invariants.schedule import Rejected
from verified_jrp.documents.json_numbers import decode, encode
from verified_jrp.documents.json_values import (
    as_integer,
    as_list,
    as_mapping,
    as_object,
    as_text,
    field,
    optional_field,
)
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.limits import Limits

LISTED_WITNESSES = 16  # a longer witness set is written as its first and last service


def service_to_json(service: Service) -> dict[str, object]:
    """The five keys that every implementation's services have."""
    return {
        "time": encode(service.time),
        "level": service.level,
        "kind": service.kind,
        "invested_until": encode(service.invested_until),
        "served": list(service.served),
    }


def services_to_json(services: Iterable[Service]) -> list[dict[str, object]]:
    """The services of a record, with all that they say."""
    rows = []
    earlier = _Earlier()
    for service in services:
        rows.append(service_to_json(service) | _details_to_json(service, earlier))
        earlier.add(service)
    return rows


def services_from_json(rows: Iterable[object], limits: Limits) -> list[Service]:
    earlier = _Earlier()
    for number, row in enumerate(rows, 1):
        with at(f"service {number}"):
            earlier.add(_service(row, earlier, limits))
    return earlier.services


class _Earlier:
    """The services before the one at hand, to which its witness set refers."""

    def __init__(self) -> None:
        self.services: list[Service] = []
        self._normal: dict[int, list[int]] = {}

    def add(self, service: Service) -> None:
        self.services.append(service)
        if service.kind == "normal":
            self._normal.setdefault(service.level, []).append(len(self.services))

    def normal_between(self, first: int, last: int) -> Window | None:
        """The normal services of one level from `first` to `last`, if both are such."""
        if not 1 <= first <= last <= len(self.services):
            return None
        one, other = self.services[first - 1], self.services[last - 1]
        if not one.kind == other.kind == "normal" or one.level != other.level:
            return None
        normal = self._normal[one.level]
        return Window(normal, bisect_left(normal, first), bisect_left(normal, last) + 1)


def _details_to_json(service: Service, earlier: _Earlier) -> dict[str, object]:
    row: dict[str, object] = {}
    if not isinstance(service.pointer, Unstated):
        row["pointer"] = service.pointer
    for key, selection in (("triggering", service.triggering), ("eligible", service.eligible)):
        if selection is not None:
            row[key] = _selection_to_json(selection)
    if service.witness is not None:
        row["witness"] = _witness_to_json(service.witness, earlier)
    if service.investments is not None:
        row["investments"] = _investments_to_json(service.investments)
    return row


def _witness_to_json(witness: Sequence[int], earlier: _Earlier) -> object:
    if (
        len(witness) > LISTED_WITNESSES
        and earlier.normal_between(witness[0], witness[-1]) == witness
    ):
        return {"first": witness[0], "last": witness[-1]}
    return list(witness)


def _selection_to_json(selection: Selection) -> dict[str, object]:
    return {name: list(part) for name, part in selection._asdict().items() if part}


def _investments_to_json(investments: Investments) -> dict[str, object]:
    paid_ahead = [
        {"until": encode(time), "requests": _selection_to_json(selection)}
        for time, selection in investments.paid_ahead
    ]
    return {
        "total": encode(investments.total),
        "filled": {item: encode(time) for item, time in investments.filled.items()},
        **({"paid_ahead": paid_ahead} if paid_ahead else {}),
    }


def _service(data: object, earlier: _Earlier, limits: Limits) -> Service:
    fields = as_object(
        data,
        ("time", "level", "kind", "invested_until", "served"),
        ("pointer", "triggering", "eligible", "witness", "investments"),
    )
    pointer = optional_field(
        fields, "pointer", lambda data: None if data is None else as_integer(data)
    )
    return Service(
        field(fields, "time", lambda data: decode(data, limits)),
        field(fields, "served", _ids),
        level=field(fields, "level", as_integer),
        kind=field(fields, "kind", _kind),
        invested_until=field(fields, "invested_until", lambda data: decode(data, limits)),
        pointer=pointer if "pointer" in fields else Unstated.UNSTATED,
        triggering=optional_field(fields, "triggering", _selection),
        eligible=optional_field(fields, "eligible", _selection),
        witness=optional_field(fields, "witness", lambda data: _witness(data, earlier)),
        investments=optional_field(fields, "investments", lambda data: _investments(data, limits)),
    )


def _kind(data: object) -> Kind:
    kinds: tuple[Kind, ...] = get_args(Kind)
    for kind in kinds:
        if data == kind:
            return kind
    raise InputError(f"{quote(data)} is not one of {', '.join(kinds)}")


def _witness(data: object, earlier: _Earlier) -> Sequence[int]:
    if not isinstance(data, dict):
        return _numbers(data)
    fields = as_object(data, ("first", "last"))
    window = earlier.normal_between(*(field(fields, key, as_integer) for key in ("first", "last")))
    if window is None:
        raise Rejected(
            f"service {len(earlier.services) + 1}: the ends of its witness set are not earlier "
            "normal services of one level"
        )
    return window


def _selection(data: object) -> Selection:
    fields = as_object(data, optional=Selection._fields)
    return Selection(
        optional_field(fields, "left_by", _numbers) or (),
        optional_field(fields, "plus", _ids) or (),
        optional_field(fields, "minus", _ids) or (),
    )


def _investments(data: object, limits: Limits) -> Investments:
    fields = as_object(data, ("total", "filled"), ("paid_ahead",))
    filled = {}
    for item, time in field(fields, "filled", as_mapping).items():
        with at(f"filled: {quote(item)}"):
            filled[item] = decode(time, limits)
    ahead = optional_field(
        fields, "paid_ahead", lambda data: [_paid_ahead(row, limits) for row in as_list(data)]
    )
    total = field(fields, "total", lambda data: decode(data, limits))
    return Investments(total, filled, tuple(ahead or ()))


def _paid_ahead(data: object, limits: Limits) -> tuple[Number, Selection]:
    fields = as_object(data, ("until", "requests"))
    until = field(fields, "until", lambda data: decode(data, limits))
    return until, field(fields, "requests", _selection)


def _ids(data: object) -> tuple[str, ...]:
    return tuple(map(as_text, as_list(data)))


def _numbers(data: object) -> tuple[int, ...]:
    return tuple(map(as_integer, as_list(data)))
