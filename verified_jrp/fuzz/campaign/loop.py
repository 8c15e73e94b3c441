"""A campaign's state, and the loop that keeps a pool busy with it."""

from __future__ import annotations

import os
import secrets
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, wait
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, count
from math import inf
from typing import NamedTuple

from verified_jrp.fuzz.campaign.breeding import horizon, is_bred, plan
from verified_jrp.fuzz.campaign.corpus import Corpus
from verified_jrp.fuzz.campaign.fingerprints import admit, own_fingerprint
from verified_jrp.fuzz.campaign.pools import Pending, Pool
from verified_jrp.fuzz.campaign.results import Harvest, Results, Violation
from verified_jrp.fuzz.campaign.settings import SHARD, Probe, Scores, Settings, Shard, Site, counted
from verified_jrp.fuzz.campaign.subject import Subject, subject_of
from verified_jrp.fuzz.campaign.worker_processes import Answer, Job

DEFAULT_TIMEOUT = 10.0
# The seconds of a shard's first job, which reports early, and of a later one, which must first
# find its way back through all that is done.
_FIRST_SLICE, _LATER_SLICE = 30.0, 900.0
_TICK = 0.2


class Earlier(NamedTuple):
    """So many of a campaign's instances were judged by other code. `code` says how it differed."""

    instances: int
    code: str


@dataclass
class Campaign:
    """The shards below `shards` are done, but for those `unfinished`, with their scores so far.

    A shard's results and its progress change together, so none is ever lost or counted twice.
    `digests` are those of the instances since the campaign was last saved. `skipped` counts the
    places in shards that were left unfinished when the code changed.
    """

    settings: Settings
    results: Results = field(default_factory=Results)
    shards: int = 0
    unfinished: dict[int, Scores] = field(default_factory=dict)
    seconds: float = 0
    corpus: Corpus = field(default_factory=Corpus)
    fingerprint: dict[str, str] = field(default_factory=lambda: dict(own_fingerprint()))
    earlier: list[Earlier] = field(default_factory=list)
    skipped: int = 0
    digests: list[int] = field(default_factory=list)
    sitting: str = field(default_factory=secrets.token_hex, compare=False)  # not stored

    @cached_property
    def subject(self) -> Subject:
        return subject_of(self.settings)

    @property
    def first_unfinished(self) -> int:
        return min(self.unfinished, default=self.shards)

    def take(self, job: Job, answer: Answer) -> None:
        admit(self.fingerprint, answer.sources)
        outcome = answer.outcome
        if isinstance(job, Shard):
            assert isinstance(outcome, Harvest)
            self.results.add(outcome.results)
            self.digests += outcome.digests
            self.unfinished[job.number] = outcome.scores
            if counted(outcome.scores) == SHARD:
                del self.unfinished[job.number]
            self.corpus.add(outcome.leaders)
            self.corpus.settle(horizon(self.first_unfinished))
        else:
            assert isinstance(outcome, Violation)
            check = job[0].check
            if self.results.violations[check].found == outcome.found:
                self.results.violations[check] = outcome

    def go_on_with_other_code(self, difference: str) -> None:
        """Other code would draw other instances, so it starts with the next shard."""
        if instances := self.results.instances - sum(part.instances for part in self.earlier):
            self.earlier.append(Earlier(instances, difference))
        self.skipped, self.unfinished = self.shards * SHARD - self.results.instances, {}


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
    site = Site(campaign.settings, os.getcwd(), dict(campaign.fingerprint), campaign.sitting)
    started, before = time.monotonic(), campaign.seconds
    running: dict[Pending, Job] = {}
    while True:
        capacity, left = pool.capacity(), seconds - (time.monotonic() - started)
        while len(running) < max(capacity, 1):
            job = _next_job(campaign, list(running.values()), left, examples, timeout)
            if not running and (job is None or (not capacity and left <= 0)):
                return
            if job is None or not capacity:
                break
            running[pool.submit(site, job)] = job
        if not running:
            time.sleep(_TICK)
        done, waiting = wait(running, _TICK, FIRST_COMPLETED)
        for future in done:
            job = running.pop(future)
            if (answer := pool.answer(future)) is not None:  # else it is given out again
                campaign.take(job, answer)
        for future in filter(pool.is_lost, waiting):
            del running[future]
        campaign.seconds = before + time.monotonic() - started
        yield capacity


def _next_job(
    campaign: Campaign, running: list[Job], seconds: float, examples: int | None, timeout: float
) -> Job | None:
    """A violation to shrink, or else the first shard that can run."""
    busy = {job[0].check for job in running if not isinstance(job, Shard)}
    for check, violation in campaign.results.violations.items():
        if violation.shrunk is None and check not in busy:
            return Probe(check, violation.found.instance, timeout), violation
    shards = [job for job in running if isinstance(job, Shard)]
    number = _next_shard(campaign, {job.number for job in shards})
    scores = campaign.unfinished.get(number, ())
    stop = SHARD
    if examples is not None:  # N examples are the campaign's first N, and never more than N
        promised = campaign.results.instances + sum(s.stop - counted(s.scores) for s in shards)
        last = examples + campaign.skipped - number * SHARD
        stop = min(stop, last, counted(scores) + examples - promised)
    if seconds <= 0 or stop <= counted(scores):
        return None
    settings, breeding = campaign.settings, None
    if is_bred(settings, number):
        leaders = campaign.corpus.before(horizon(number))
        breeding = plan(settings, number, leaders, list(campaign.subject.claims))
    campaign.unfinished |= dict.fromkeys(range(campaign.shards, number + 1), ())
    campaign.shards = max(campaign.shards, number + 1)
    seconds = min(seconds, _LATER_SLICE if scores else _FIRST_SLICE)
    return Shard(number, scores, stop, seconds, timeout, breeding)


def _next_shard(campaign: Campaign, running: set[int]) -> int:
    """While a bred shard waits for its parents, later drawn shards keep the workers busy."""
    done_before = campaign.first_unfinished
    return next(
        number
        for number in chain(sorted(campaign.unfinished), count(campaign.shards))
        if number not in running
        and not (is_bred(campaign.settings, number) and horizon(number) > done_before)
    )
