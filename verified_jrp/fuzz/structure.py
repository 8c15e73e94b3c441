"""What a run looks like, as named counts. A campaign keeps the instances that set their records."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from invariants.record import Service
from invariants.schedule import Order


def top_level(orders: Sequence[Order]) -> int:
    return max((order.level for order in orders if isinstance(order, Service)), default=0)


def measures(orders: Sequence[Order]) -> dict[str, int]:
    """Only what occurs is named. Plain orders have few measures, and services have many more."""
    sizes = [len(order.served) for order in orders]
    found = Counter({"orders": sum(map(bool, sizes)), "largest order": max(sizes, default=0)})
    services = [order for order in orders if isinstance(order, Service)]
    followed = {service.pointer for service in services}
    shapes: dict[object, str] = {}
    lengths: dict[object, int] = {}
    under_way: set[object] = set()
    for number, service in enumerate(services, 1):
        kind = "normal" if service.kind == "tail" and number in followed else service.kind
        shapes[number] = shape = kind if service.served else f"empty {kind}"
        at_level = f"{shape} at level {service.level}"
        found[f"levels with {shape}"] += at_level not in found
        found.update([at_level, kind, f"{shape} after {shapes.get(service.pointer, 'nothing')}"])
        lengths[number] = lengths.get(service.pointer, 0) + 1
        under_way.discard(service.pointer)
        under_way.update({number} & followed)
        for name, size in (
            ("chain length", lengths[number]),
            (f"chains under way at level {service.level}", len(under_way)),
            (f"witnesses of {kind}", len(service.witness or ())),
            (f"served by {kind}", len(service.served)),
        ):
            found[name] = max(found[name], size)
    return +found
