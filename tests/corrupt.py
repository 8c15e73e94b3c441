"""Forged records, to show that each check can fail."""

from invariants import Investments, Rational, Record, Selection, Service, check
from invariants.numbers import ZERO
from invariants.optimum.certificate import Evidence
from invariants.schedule import Order
from verified_jrp import Cost, Delay, Instance, Request
from verified_jrp.model.instance import as_problem
from verified_jrp.model.numbers import rational
from verified_jrp.offline.dynamic_program import exact_optimum


def linear(levels, *requests, weights=None):
    """An instance from (item, arrival) or (item, arrival, rate) tuples. The default rate is 1."""
    made = [Request(r[0], r[1], Delay.linear(r[2] if len(r) > 2 else 1)) for r in requests]
    return Instance(Cost.levels(levels), made, weights)


def forge(instance, *services, offline=None):
    """A record that says whatever it is told to.

    Each service is a dict with `t` and any of `tau`, `level`, `pointer`, `upgrade`, `served`,
    `eligible`, `triggering` and `witness`. Sets of ids are strings such as "q1 q2", and by default
    every active request is eligible and triggering. `offline` maps a time to the ids served then,
    and is an optimal schedule by default.
    """
    problem = as_problem(instance)
    active = {request.id: request for request in problem.requests}
    targets = {service.get("pointer") for service in services}
    made = []
    for number, said in enumerate(services, 1):
        time = rational(said["t"])
        tau = rational(said.get("tau", time))
        arrived = " ".join(name for name, request in active.items() if request.arrival <= time)
        eligible = said.get("eligible", arrived)
        served = tuple(said.get("served", "").split())
        kind = "normal" if number in targets else "tail"
        made.append(
            Service(
                time,
                served,
                level=said.get("level", 1),
                kind="upgrade" if said.get("upgrade") else kind if "pointer" in said else "primary",
                invested_until=tau,
                pointer=said.get("pointer"),
                triggering=Selection(plus=tuple(said.get("triggering", eligible).split())),
                eligible=Selection(plus=tuple(eligible.split())),
                witness=tuple(said.get("witness", ())),
                investments=Investments(ZERO, {active.pop(name).item: tau for name in served}),
            )
        )
    if offline is None:
        schedule = exact_optimum(problem)[1]
    else:
        schedule = tuple(Order(rational(t), tuple(ids.split())) for t, ids in offline.items())
    nothing = dict.fromkeys((request.id for request in problem.requests), Rational(0))
    return Record(problem, problem.lines, tuple(made), Evidence(schedule, nothing))


def verdict(record, id):
    return next(verdict for verdict in check(record) if verdict.id == id)
