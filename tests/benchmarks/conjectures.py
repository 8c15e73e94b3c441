"""False conjectures about the structure of a run, roughly from shallow to deep.

They were written from Section 3 of the paper, without a look at how campaigns draw instances.
`refute.py` times a campaign against each one.
"""

from collections import Counter

from invariants import at_most, holds


def _of_kind(run, kind):
    return [service for service in run.services if service.kind == kind]


def _chain_of(run, service):
    """The service, the one that it points to, and so on back to a primary service."""
    chain = [service]
    while chain[-1].pointer is not None:
        chain.append(run.services[chain[-1].pointer - 1])
    return chain


def tails_invest_half(run):
    """Every tail invests at least half its sigma."""
    for tail in _of_kind(run, "tail"):
        yield at_most(tail.sigma / 2, tail.investment)


def upgrades_serve_something(run):
    """No upgrade service is empty."""
    for upgrade in _of_kind(run, "upgrade"):
        yield holds(bool(upgrade.served))


def few_witnesses(run):
    """An upgrade service has at most five witnesses."""
    for upgrade in _of_kind(run, "upgrade"):
        yield at_most(len(upgrade.witnesses), 5)


def upgrades_trigger_cheaply(run):
    """The triggering delay of an upgrade service is at most half its sigma."""
    for upgrade in _of_kind(run, "upgrade"):
        yield at_most(upgrade.triggering_delay, upgrade.sigma / 2)


def short_chains(run):
    """A chain has at most 20 services."""
    for tail in _of_kind(run, "tail"):
        yield at_most(len(_chain_of(run, tail)), 20)


def no_empty_tail_at_level_2(run):
    """A tail of level 2 serves something."""
    for tail in _of_kind(run, "tail"):
        if tail.level == 2:
            yield holds(bool(tail.served))


def two_chains_at_a_time(run):
    """At no time are three chains under way."""
    followed = {service.pointer for service in run.services}
    under_way = set()
    for service in run.services:
        under_way.discard(service.pointer)
        if service.number in followed:
            under_way.add(service.number)
            yield at_most(len(under_way), 2)


def few_upgrades_to_level_3(run):
    """At most two services are upgraded to level 3."""
    yield at_most(Counter(service.level for service in _of_kind(run, "upgrade"))[3], 2)


def at_most_six_upgrades(run):
    """A run has at most six upgrade services."""
    yield at_most(len(_of_kind(run, "upgrade")), 6)


def no_empty_tail_at_level_3(run):
    """A tail of level 3 serves something."""
    for tail in _of_kind(run, "tail"):
        if tail.level == 3:
            yield holds(bool(tail.served))


def no_empty_tail_at_level_4(run):
    """A tail of level 4 serves something."""
    for tail in _of_kind(run, "tail"):
        if tail.level == 4:
            yield holds(bool(tail.served))


def at_most_fifteen_upgrades(run):
    """A run has at most 15 upgrade services."""
    yield at_most(len(_of_kind(run, "upgrade")), 15)


def empty_tails_on_two_levels(run):
    """Above level 1, the empty tails of a run are on at most two different levels."""
    empty = {tail.level for tail in _of_kind(run, "tail") if not tail.served}
    yield at_most(len(empty - {1}), 2)


def ratio_10(run):
    """The algorithm pays at most 10 times the optimum."""
    yield at_most(run.total, 10 * run.optimum)


def ratio_15(run):
    """The algorithm pays at most 15 times the optimum."""
    yield at_most(run.total, 15 * run.optimum)


ABOUT_STRUCTURE = (
    tails_invest_half,
    upgrades_serve_something,
    few_witnesses,
    upgrades_trigger_cheaply,
    short_chains,
    no_empty_tail_at_level_2,
    two_chains_at_a_time,
    few_upgrades_to_level_3,
    at_most_six_upgrades,
    no_empty_tail_at_level_3,
    no_empty_tail_at_level_4,
    at_most_fifteen_upgrades,
    empty_tails_on_two_levels,
)
