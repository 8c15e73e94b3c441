"""What another implementation is sent and what it answers, as JSON."""

from __future__ import annotations

from functools import partial

from verified_jrp.documents.instances import instance_to_json, levels_to_json
from verified_jrp.documents.json_numbers import decode
from verified_jrp.documents.json_values import (
    as_integer,
    as_list,
    as_mapping,
    as_text,
    field,
    optional_field,
)
from verified_jrp.model.errors import InputError, at
from verified_jrp.model.instance import Instance
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.runs.agreement import Reported


def instance_for_program(instance: Instance) -> dict[str, object]:
    """An instance file that leaves nothing to a default. The cost must be valid levels."""
    rows = as_list(instance_to_json(instance)["requests"])
    return {
        "cost": {"levels": levels_to_json(instance.cost.lines)},
        "weights": {item: str(weight) for item, weight in instance.weights.items()},
        "requests": [
            {"id": request.id, **as_mapping(row)}
            for request, row in zip(instance.requests, rows, strict=True)
        ],
    }


def reported_services(data: object, limits: Limits = DEFAULT_LIMITS) -> list[Reported]:
    """The `services` of a program's answer or of a record. Keys that are not compared may stand."""
    services = []
    number = partial(decode, limits=limits)
    for place, row in enumerate(field(_with(data, "services"), "services", as_list), 1):
        with at(f"service {place}"):
            fields = _with(row, "time", "served")
            services.append(
                Reported(
                    field(fields, "time", number),
                    field(fields, "served", lambda names: tuple(map(as_text, as_list(names)))),
                    optional_field(fields, "level", as_integer),
                    optional_field(fields, "kind", as_text),
                    optional_field(fields, "invested_until", number),
                )
            )
    return services


def _with(data: object, *keys: str) -> dict[str, object]:
    fields = as_mapping(data)
    for key in keys:
        if key not in fields:
            raise InputError(f"the key {key!r} is missing")
    return fields
