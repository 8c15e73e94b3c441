"""A proof covers a variant only if its runs depend on the instance alone. This catches many that
do not: those that use a common source of chance or a clock, and those whose runs differ."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from itertools import islice
from types import FrameType

from invariants.record import Service
from verified_jrp.explore.proving.families import arriving_at
from verified_jrp.explore.proving.forms import Trace
from verified_jrp.explore.proving.solver import Undecided
from verified_jrp.model.instance import Instance
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.policy import play

_CHANCE = {"random", "default_rng", "urandom", "getrandom", "getrandbits", "uuid4"}
_CLOCKS = {"time", "time_ns", "monotonic", "perf_counter", "perf_counter_ns", "process_time", "now"}


def require_repeatable(
    family: Instance, policy: type[Algorithm], trace: Trace, services: Sequence[Service]
) -> None:
    """Run again at the trace's point, on plain numbers and watching what the variant calls."""
    sources: set[str] = set()

    def watch(frame: FrameType, event: str, callee: object) -> None:
        if event == "c_call" and (name := getattr(callee, "__name__", "")) in _CHANCE | _CLOCKS:
            sources.add(name)
        elif event == "call":  # the calls of compiled libraries such as numpy raise no event
            sources.update(_CHANCE.intersection(frame.f_code.co_names))

    instance, before = arriving_at(family, trace.point), sys.getprofile()
    sys.setprofile(watch)
    try:
        again = list(islice(play(policy(instance.cost, instance.weights), instance), len(services)))
    finally:
        sys.setprofile(before)
    if sources:
        raise Undecided(f"the variant must be deterministic, but it uses `{min(sources)}`")
    first = [(trace.linear(s.time).at(trace.point), s.level, s.served) for s in services]
    if first != [(s.time, s.level, s.served) for s in again]:
        raise Undecided("the variant must be deterministic, but two runs on one instance differ")
