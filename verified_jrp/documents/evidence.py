"""Evidence about the optimum as JSON. It is stored inside a record, under the record's version."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from invariants.numbers import Number
from invariants.optimum.branching import Split, Tree
from invariants.optimum.certificate import Evidence
from invariants.record import Guarantee
from invariants.schedule import Order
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
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits

T = TypeVar("T")


def evidence_to_json(evidence: Evidence) -> dict[str, object]:
    data: dict[str, object] = {
        "schedule": [order_to_json(order) for order in evidence.schedule],
        "certificate": _shares_to_json(evidence.certificate),
    }
    if evidence.trees:
        data["trees"] = [
            {"part": part, "nodes": [_node_to_json(node) for node in tree]}
            for part, tree in evidence.trees.items()
        ]
    return data


def order_to_json(order: Order) -> dict[str, object]:
    return {"time": encode(order.time), "served": list(order.served)}


def evidence_from_json(data: object, limits: Limits = DEFAULT_LIMITS) -> Evidence:
    """Read the form only. Whether it proves anything is for `invariants` to say."""
    fields, read = as_object(data, ("schedule", "certificate"), ("trees",)), _Reader(limits)
    return Evidence(
        field(fields, "schedule", lambda orders: _each(orders, "order", read.order)),
        field(fields, "certificate", read.shares),
        optional_field(fields, "trees", read.trees) or {},
    )


def orders_from_json(data: object, limits: Limits) -> tuple[Order, ...]:
    return _each(data, "service", _Reader(limits).order)


def guarantee_to_json(guarantee: Guarantee) -> dict[str, object]:
    return {
        "theorem": guarantee.theorem,
        "certificate": _shares_to_json(guarantee.certificate),
        "figures": _shares_to_json(guarantee.figures),
        "heuristic": [order_to_json(order) for order in guarantee.heuristic],
    }


def guarantee_from_json(data: object, limits: Limits) -> Guarantee:
    fields = as_object(data, ("theorem", "certificate"), ("figures", "heuristic"))
    read = _Reader(limits)
    return Guarantee(
        field(fields, "theorem", as_text),
        field(fields, "certificate", read.shares),
        optional_field(fields, "figures", read.shares) or {},
        optional_field(fields, "heuristic", lambda data: _each(data, "order", read.order)) or (),
    )


def _shares_to_json(shares: Mapping[str, Number]) -> dict[str, object]:
    return {name: encode(share) for name, share in shares.items()}


def _node_to_json(node: Split | Mapping[str, Number]) -> dict[str, object]:
    if isinstance(node, Split):
        return {"time": node.time, "choice": node.choice}
    return {"leaf": _shares_to_json(node)}


def _each(data: object, name: str, read: Callable[[object], T]) -> tuple[T, ...]:
    entries = []
    for number, entry in enumerate(as_list(data), 1):
        with at(f"{name} {number}"):
            entries.append(read(entry))
    return tuple(entries)


@dataclass(frozen=True)
class _Reader:
    limits: Limits

    def order(self, data: object) -> Order:
        fields = as_object(data, ("time", "served"))
        return Order(
            field(fields, "time", lambda time: decode(time, self.limits)),
            field(fields, "served", lambda names: tuple(map(as_text, as_list(names)))),
        )

    def shares(self, data: object) -> dict[str, Number]:
        shares = {}
        for name, share in as_mapping(data).items():
            with at(quote(name)):
                shares[name] = decode(share, self.limits)
        return shares

    def trees(self, data: object) -> dict[int, Tree]:
        trees = _each(data, "tree", self._tree)
        if len(dict(trees)) < len(trees):
            raise InputError("two trees are for the same part")
        return dict(trees)

    def _tree(self, data: object) -> tuple[int, Tree]:
        fields = as_object(data, ("part", "nodes"))
        nodes = field(fields, "nodes", lambda nodes: _each(nodes, "node", self._node))
        return field(fields, "part", as_integer), nodes

    def _node(self, data: object) -> Split | Mapping[str, Number]:
        if "leaf" in as_mapping(data):
            return field(as_object(data, ("leaf",)), "leaf", self.shares)
        fields = as_object(data, ("time", "choice"))
        return Split(field(fields, "time", as_integer), field(fields, "choice", as_integer))
