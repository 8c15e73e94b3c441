"""A campaign's state, and the loop that keeps a pool busy with it."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, wait
from dataclasses import dataclass, field
from math import inf

from verified_jrp.fuzz.campaign.pools import Job, Pending, Pool
from verified_jrp.fuzz.campaign.results import Harvest, Results, Violation
from verified_jrp.fuzz.campaign.settings import SHARD, Probe, Settings, Shard, Site

DEFAULT_TIMEOUT = 10.0
_TICK = 0.2


@dataclass
class Campaign:
    """The shards below `shards` are done, but for those `unfinished`, with their scores so far.

    A shard's results and its progress change together, so none is ever lost or counted twice.
    `digests` are those of the instances since the campaign was last saved.
    """

    settings: Settings
    results: Results = field(default_factory=Results)
    shards: int = 0
    unfinished: dict[int, tuple[float, ...]] = field(default_factory=dict)
    seconds: float = 0
    digests: list[int] = field(default_factory=list)

    def take(self, job: Job, answer: Harvest | Violation) -> None:
        if isinstance(job, Shard):
            assert isinstance(answer, Harvest)
            self.results.add(answer.results)
            self.digests += answer.digests
            self.unfinished[job.number] = answer.scores
            if len(answer.scores) == SHARD:
                del self.unfinished[job.number]
        else:
            assert isinstance(answer, Violation)
            check = job[0].check
            if self.results.violations[check].found == answer.found:
                self.results.violations[check] = answer


def drive(
    campaign: Campaign,
    pool: Pool,
    *,
    seconds: float = inf,
    examples: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Iterator[int]:
    """Go on for `seconds`, or until there are `examples` in all, and shrink what is found.

    Yields the pool's capacity a few times a second. The campaign is then in a state to be shown or
    saved, and the caller may stop.
    """
    site = Site(campaign.settings, os.getcwd())
    started, before = time.monotonic(), campaign.seconds
    running: dict[Pending, Job] = {}
    while True:
        capacity, left = pool.capacity(), seconds - (time.monotonic() - started)
        while len(running) < max(capacity, 1):
            jobs = list(running.values())
            job = _next_shrink(campaign, jobs, timeout) or _next_shard(
                campaign, jobs, left, examples, timeout
            )
            if job is None:
                break
            running[pool.submit(site, job)] = job
        if not running or (not capacity and left <= 0):
            return
        for future in wait(running, _TICK, FIRST_COMPLETED).done:
            job = running.pop(future)
            if (answer := pool.answer(future)) is not None:  # else it is given out again
                campaign.take(job, answer)
        campaign.seconds = before + time.monotonic() - started
        yield capacity


def _next_shrink(campaign: Campaign, running: list[Job], timeout: float) -> Job | None:
    busy = {job[0].check for job in running if not isinstance(job, Shard)}
    for check, violation in campaign.results.violations.items():
        if violation.shrunk is None and check not in busy:
            return Probe(check, violation.found.instance, timeout), violation
    return None


def _next_shard(
    campaign: Campaign, running: list[Job], seconds: float, examples: int | None, timeout: float
) -> Shard | None:
    """The first shard with work left, so that N examples are always the campaign's first N."""
    shards = [job for job in running if isinstance(job, Shard)]
    promised = campaign.results.instances + sum(job.stop - len(job.scores) for job in shards)
    wanted = SHARD if examples is None else examples - promised
    if seconds <= 0 or wanted <= 0:
        return None
    number = min(campaign.unfinished.keys() - {job.number for job in shards}, default=None)
    if number is None:
        number = campaign.shards
        campaign.shards += 1
    scores = campaign.unfinished.setdefault(number, ())
    return Shard(number, scores, min(SHARD, len(scores) + wanted), seconds, timeout)
