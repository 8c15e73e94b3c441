"""Forged records, to show that each check can fail."""

import random
from dataclasses import replace

from invariants import Investments, Rational, Record, Selection, Service, check
from invariants.deadlines import DeadlineRules
from invariants.numbers import ZERO
from invariants.optimum.certificate import Evidence
from invariants.rules import Rules
from invariants.schedule import Order, Rejected
from verified_jrp import Cost, Delay, Instance, Request
from verified_jrp.model.instance import as_problem
from verified_jrp.model.numbers import rational
from verified_jrp.offline.dynamic_program import exact_optimum

TINY = Rational(1, 10**30)


def linear(levels, *requests, weights=None):
    """An instance from (item, arrival) or (item, arrival, rate) tuples. The default rate is 1."""
    made = [Request(r[0], r[1], Delay.linear(r[2] if len(r) > 2 else 1)) for r in requests]
    return Instance(Cost.levels(levels), made, weights)


def crowded_instance(seed):
    """Up to three levels, and requests on a grid and out of time order, so that chains cross."""
    draw = random.Random(seed)
    levels = [(1, 1), (draw.choice([2, 3]), "1/2"), (6, draw.choice([0, "1/4"]))]
    requests = []
    for _ in range(draw.randint(2, 7)):
        points = draw.choice([[], [], [(2, 0)], [(2, 2), (draw.randint(3, 9), 2)]])
        delay = Delay.points(points, draw.choice([1, 1, 4, "1/4"]))
        requests.append(Request(draw.choice("abc"), Rational(draw.randint(0, 30), 2), delay))
    weights = {item: draw.choice([1, 2, 3, 8, 14]) for item in "abc"}
    return Instance(Cost.levels(levels[: draw.randint(1, 3)]), requests, weights)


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


def rejection(record):
    """Why the rules alone reject the record's services, or None."""
    problem = record.instance
    rules = (DeadlineRules if problem.has_deadlines else Rules)(problem, record.levels)
    for request in problem.requests:
        rules.arrive(request)
    try:
        for service in record.services:
            rules.judge(service)
        rules.finish()
    except Rejected as error:
        return error
    return None


def changed(record, number, **fields):
    """The record with other values in some fields of the service with this number."""
    services = list(record.services)
    services[number - 1] = replace(services[number - 1], **fields)
    return replace(record, services=tuple(services))


def corruptions(record, index):
    """The record with one service left out, repeated, or changed in one field, in many ways."""
    service, paid = record.services[index], record.services[index].investments
    last = record.instance.requests[-1].id
    stranger, filled = Selection(plus=("q1", "nobody")), dict(paid.filled)
    options = {
        "time": [service.time + TINY, service.time - TINY],
        "invested_until": [service.invested_until + TINY, service.invested_until - TINY],
        "level": [service.level + 1, service.level - 1],
        "kind": ["primary", "upgrade", "normal" if service.kind == "normal" else "tail"],
        "served": [service.served[1:], (*service.served, last), service.served[::-1]],
        "pointer": [None, 1, (service.pointer or 0) + 1],
        "triggering": [Selection(), stranger],
        "eligible": [Selection(), stranger],
        "witness": [service.witness[1:], (*service.witness, 1)],
        "investments": [
            paid._replace(total=paid.total + TINY),
            paid._replace(total=paid.total - TINY),
            paid._replace(filled={**filled, "nothing": service.time}),
            paid._replace(filled=dict(list(filled.items())[1:])),
            paid._replace(filled={item: time + TINY for item, time in filled.items()}),
            paid._replace(filled={item: time - TINY for item, time in filled.items()}),
            paid._replace(paid_ahead=((service.time + 1, service.triggering),)),
            paid._replace(paid_ahead=tuple((t + TINY, ids) for t, ids in paid.paid_ahead)),
            paid._replace(paid_ahead=paid.paid_ahead[1:]),
        ],
    }
    for name, values in options.items():
        others = (value for value in values if value != getattr(service, name))
        yield from (changed(record, index + 1, **{name: value}) for value in others)
    before, after = record.services[:index], record.services[index + 1 :]
    yield from (replace(record, services=(*before, *[service] * n, *after)) for n in (0, 2))
