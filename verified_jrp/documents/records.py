"""Record files: an instance, its services, and the evidence about its optimum."""

from __future__ import annotations

from typing import cast

from invariants.problem import Level
from invariants.record import Record, Service
from invariants.schedule import Order, Rejected
from verified_jrp.documents.evidence import (
    evidence_from_json,
    evidence_to_json,
    guarantee_from_json,
    guarantee_to_json,
    order_to_json,
    orders_from_json,
)
from verified_jrp.documents.instances import (
    instance_from_json,
    instance_to_json,
    levels_from_json,
    levels_to_json,
)
from verified_jrp.documents.json_values import (
    as_list,
    as_mapping,
    as_object,
    as_text,
    dumps,
    loads,
    optional_field,
)
from verified_jrp.documents.programs import reported_services
from verified_jrp.documents.services import services_from_json, services_to_json
from verified_jrp.documents.stand_ins import stand_ins_to_json, with_stand_ins
from verified_jrp.files.disk import PathLike, label, read_text, write_atomically
from verified_jrp.model.errors import InputError, LimitError, at, quote
from verified_jrp.model.instance import Instance
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.online.paper.levels import levels_for
from verified_jrp.runs.agreement import Reported
from verified_jrp.runs.arithmetic import settled_problem
from verified_jrp.runs.result import Result, require_result

FORMAT = 1


class FalseRecord(InputError):
    """A well-formed record in which a number, a stand-in or a reference is not what it says."""


def save_record(result: Result[Order], path: PathLike) -> None:
    """Write the record of a run. It holds no verdict and no cost: a check works those out."""
    require_result(result, "save_record(result, path)")
    write_atomically(path, dumps(record_to_json(result.instance, result.record)))


def load_record(path: PathLike, limits: Limits = DEFAULT_LIMITS) -> Record:
    """Read a record, for `invariants.check`. Raises `InputError` if it is not well formed.

    If the record's `policy` is not None, its services have only `time` and `served`.
    """
    return cast("Record[Service]", read_record(path, limits)[1])


def read_record(path: PathLike, limits: Limits) -> tuple[Instance, Record[Order]]:
    text = read_text(path, limits)
    with at(label(path)):
        try:
            return record_from_json(loads(text), limits)
        except Rejected as error:
            raise FalseRecord(str(error)) from None


def read_rounded_record(
    path: PathLike, limits: Limits
) -> tuple[Instance, tuple[Level, ...], list[Reported]]:
    """The instance, the levels and the services of a record whose times may be rounded."""
    text = read_text(path, limits)
    with at(label(path)):
        fields = as_mapping(loads(text))
        _require_format(fields)
        if "policy" in fields:
            raise InputError("--within compares with the paper's algorithm, not with a `policy`")
        bare = {key: fields[key] for key in ("format", "instance", "levels") if key in fields}
        as_object(bare, ("format", "instance"), ("levels",))
        with at("instance"):
            instance = instance_from_json(fields["instance"], limits)
        return instance, _levels(fields, instance, limits), reported_services(fields, limits)


def record_to_json(instance: Instance, record: Record[Order]) -> dict[str, object]:
    evidence = {"optimum": record.optimum, "optimum_at_levels": record.optimum_at_levels}
    stand_ins = stand_ins_to_json(instance)
    return {
        "format": FORMAT,
        "instance": instance_to_json(instance),
        **({"stand_ins": stand_ins} if stand_ins else {}),
        "levels": levels_to_json(record.levels),
        **_services_to_json(record),
        **{key: evidence_to_json(item) for key, item in evidence.items() if item is not None},
    }


def record_from_json(
    data: object, limits: Limits = DEFAULT_LIMITS
) -> tuple[Instance, Record[Order]]:
    _require_format(as_mapping(data))
    optional = (
        "levels",
        "stand_ins",
        "optimum",
        "optimum_at_levels",
        "policy",
        "guarantee",
        "$schema",
    )
    fields = as_object(data, ("format", "instance", "services"), optional)
    with at("instance"):
        instance = instance_from_json(fields["instance"], limits)
    with at("services"):
        rows = as_list(fields["services"])
        if len(rows) > limits.services:
            raise LimitError(f"there are over {limits.services:,}; --max-services raises the limit")
    policy = optional_field(fields, "policy", as_text)
    if policy is None and "guarantee" in fields:
        raise InputError("only the record of a `policy` has a `guarantee`")
    services = (services_from_json if policy is None else orders_from_json)(rows, limits)
    with at("stand_ins"):
        instance = with_stand_ins(instance, fields.get("stand_ins"), limits, orders=services)
    return instance, Record(
        settled_problem(instance),
        _levels(fields, instance, limits),
        tuple(services),
        optional_field(fields, "optimum", lambda data: evidence_from_json(data, limits)),
        optional_field(fields, "optimum_at_levels", lambda data: evidence_from_json(data, limits)),
        policy,
        optional_field(fields, "guarantee", lambda data: guarantee_from_json(data, limits)),
    )


def _levels(fields: dict[str, object], instance: Instance, limits: Limits) -> tuple[Level, ...]:
    levels = optional_field(fields, "levels", lambda data: levels_from_json(data, limits))
    if levels is not None and (not levels or any(min(level) < 0 for level in levels)):
        raise InputError("levels: there must be at least one, and none may be negative")
    return levels or levels_for(instance.cost, instance.weights)


def _services_to_json(record: Record[Order]) -> dict[str, object]:
    if record.policy is None:
        return {"services": services_to_json(cast("Record[Service]", record).services)}
    return {
        "policy": record.policy,
        "services": [order_to_json(order) for order in record.services],
        **({"guarantee": guarantee_to_json(record.guarantee)} if record.guarantee else {}),
    }


def _require_format(fields: dict[str, object]) -> None:
    if "format" not in fields:
        hint = "; `vjrp run` reads instances" if "requests" in fields else ""
        raise InputError(f"this is not a record, as it has no 'format'{hint}")
    if fields["format"] != FORMAT or isinstance(fields["format"], bool):
        raise InputError(
            f"format {quote(fields['format'])} is unknown: this release reads format {FORMAT}, "
            "and a higher number needs a newer release"
        )
