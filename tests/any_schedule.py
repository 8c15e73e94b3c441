"""Real runs beside arbitrary offline schedules, which stress a proof more than optimal ones do."""

from collections import defaultdict
from dataclasses import replace

from hypothesis import strategies as st

from invariants import Order, Rational
from invariants.optimum.certificate import Evidence
from tests.ties import Plan, plans
from verified_jrp import Cost, Delay, Instance, Request, run
from verified_jrp.fuzz.dip_strategies import dip_instances

_ON_A_GRID = plans(weights=("1", "1", "2", "4", "8", "20", "1/2")).map(Plan.instance)


@st.composite
def records(draw):
    """The schedule orders at arrivals, at services, and inside and at the end of investments."""
    instance = draw(_ON_A_GRID | dip_instances())
    record = run(instance, check=False).record
    moments = [request.arrival for request in instance.requests]
    for service in record.services[:40]:
        tau = service.invested_until
        moments += [service.time, (service.time + tau) / 2, tau]
    times = draw(st.lists(st.sampled_from(moments), max_size=4))
    straddled = [(s.time + s.invested_until) / 2 for s in record.services if s.kind == "normal"]
    times = sorted(times + straddled[: draw(st.integers(0, 1))])
    linked = [record.services[s.pointer - 1] for s in record.services if s.pointer]
    prepaying = linked if draw(st.booleans()) else []  # what they serve is ordered just after them
    just_after = {id: (7 * s.time + s.invested_until) / 8 for s in prepaying for id in s.served}
    served = defaultdict(list)
    for request in instance.requests:
        time = next((time for time in times if time >= request.arrival), request.arrival)
        served[just_after.get(request.id, time)].append(request.id)
    schedule = tuple(Order(time, tuple(ids)) for time, ids in served.items())
    return _beside(record, schedule)


def prepaying_record():
    """Prepaid investments at prices 2 and 3, which chance rarely gives.

    The heavy item's order hits the first phase of level 3. Later in that phase the driver climbs
    through a phase of price 2 and one of price 3. On its way it serves the other three requests,
    each of which the schedule orders while that service is investing in it.
    """
    requests = [
        Request("heavy", 0, Delay.points([(0, 0), (23, 23), (1000, 23)], 1)),
        Request("driver", 30, Delay.points([(0, 0), (11, 11), (13, 11)], 1)),
        Request("light", 30, Delay.points([(0, 0), (3, 0)], 1)),
        Request("light", 40, Delay.points([(0, 0), (1, 0)], 1)),
        Request("middle", 40, Delay.points([(0, 0), (1, 0)], 1)),
    ]
    weights = {"heavy": 40, "driver": 20, "light": "1/2", "middle": 3}
    levels = Cost.levels([(1, 1), (2, "1/2"), (4, "1/4"), (8, "1/8")])
    record = run(Instance(levels, requests, weights), check=False).record
    times = {"q1": "0", "q3": "133/4", "q4": "329/8", "q5": "175/4", "q2": "2000"}
    return _beside(record, tuple(Order(Rational(time), (id,)) for id, time in times.items()))


def _beside(record, schedule):
    nothing = {request.id: Rational(0) for request in record.instance.requests}
    return replace(record, optimum=Evidence(schedule, nothing))
