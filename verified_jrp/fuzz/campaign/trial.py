"""One instance: run it, solve it offline, and judge the run by every check."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple, cast

from invariants.algebraic.limits import TooComplex
from invariants.checker import CLAIMS, Checker
from invariants.errors import ClaimError
from invariants.other_policies import ScheduleChecker, not_online
from invariants.record import Service
from invariants.schedule import Order
from invariants.user_claims import UserClaim
from invariants.verdicts import Verdict
from verified_jrp.fuzz.broken_assumptions import Unreduced
from verified_jrp.fuzz.campaign.settings import (
    CRASH,
    ENDLESS,
    MOST_SERVICES,
    REFERENCE,
    TOLERANCE,
    Fault,
)
from verified_jrp.fuzz.candidates import Refused, started
from verified_jrp.model.errors import LimitError, TooManyServices, crash_note
from verified_jrp.model.instance import Instance
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.runs.arithmetic import in_best_arithmetic, settled_problem
from verified_jrp.runs.judging import offline_side, offline_side_of
from verified_jrp.runs.playing import Backdated, Maker, orders_of, paper_levels, record_of


class Trial(NamedTuple):
    """What became of an instance. A run that did not end has a fault and nothing else.

    `refusal` is the reason, if there is one, why the policy does not take such an instance.
    """

    verdicts: tuple[Verdict, ...] = ()
    faults: tuple[Fault, ...] = ()
    orders: Sequence[Order] = ()
    refusal: str = ""


def try_instance(
    instance: Instance,
    policy: Maker | str,
    claims: Collection[UserClaim] = (),
    most: int = MOST_SERVICES,
) -> Trial:
    """A variant is blamed for breaking a lemma only where the paper's algorithm breaks none.

    A run is given up after `most` services. A user's claim that raises gives a `ClaimError`.
    """
    trial = _attempt(instance, policy, claims, most)
    is_variant = isinstance(policy, type) and issubclass(policy, Algorithm)
    blamed = {fault.check for fault in trial.faults} & {*CLAIMS, CRASH, ENDLESS} - {"rules"}
    if is_variant and policy not in (Algorithm, Unreduced) and blamed:
        for check, note in _attempt(instance, Algorithm, (), most).faults[:1]:
            if check == ENDLESS and most < MOST_SERVICES:
                return endless(most)
            return Trial(faults=(Fault(REFERENCE, f"the paper's algorithm fails {check}: {note}"),))
    return trial


def judged(verdicts: tuple[Verdict, ...], orders: Sequence[Order]) -> Trial:
    failed = (verdict for verdict in verdicts if verdict.status == "violated")
    return Trial(verdicts, tuple(Fault(verdict.id, _place(verdict)) for verdict in failed), orders)


def endless(most: int) -> Trial:
    return Trial(faults=(Fault(ENDLESS, f"it had not ended after {most:,} services"),))


def _attempt(
    instance: Instance, policy: Maker | str, claims: Collection[UserClaim], most: int
) -> Trial:
    try:
        job = partial(_judge, policy, claims, most)
        return in_best_arithmetic(instance, job, tolerance=TOLERANCE)[0]
    except ClaimError:
        raise
    except Refused as error:
        return Trial(refusal=str(error))
    except (Exception, SystemExit) as error:
        return Trial(faults=(Fault(CRASH, crash_note(error)),))


def _judge(
    maker: Maker | str, claims: Collection[UserClaim], most: int, instance: Instance
) -> Trial:
    """The verdicts that `vjrp run --seconds 0` gives, but the paper's run is never cut short."""
    policy = started(maker, instance)
    orders: list[Order] = []
    try:
        orders.extend(islice(orders_of(policy, instance), most + 1))
    except Backdated as error:
        return judged(not_online(len(orders) + 1, str(error), claims), ())
    except TooManyServices:
        return endless(most)
    except LimitError as error:
        if paper_levels(policy) is not None or isinstance(error, TooComplex):
            raise
        raise Refused(str(error)) from None
    if len(orders) > most:
        return endless(most)
    if (levels := paper_levels(policy)) is None:
        record = record_of(policy, instance, orders, maker if isinstance(maker, str) else "")
        return judged(ScheduleChecker(record, claims).finish(*offline_side_of(record, 0)), orders)
    problem = settled_problem(instance)
    checker = Checker(problem, levels, live=True, claims=claims)
    for service in orders:
        checker.observe(cast(Service, service))
    verdicts = checker.finish(*offline_side(problem, levels, orders, seconds=0))
    if maker is Unreduced:  # invalid levels are its premise, and all that `rules` would report
        verdicts = tuple(verdict for verdict in verdicts if verdict.id != "rules")
    return judged(verdicts, orders)


def _place(verdict: Verdict) -> str:
    numbers = ", ".join(map(str, verdict.services[:6])) + ", ..." * (len(verdict.services) > 6)
    where = f"service{'s' * (len(verdict.services) > 1)} {numbers}" if numbers else ""
    return ": ".join(filter(None, (where, verdict.note)))
