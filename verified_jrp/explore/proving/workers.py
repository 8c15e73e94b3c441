"""Sharing cells out among processes. Cells are disjoint, so each is surveyed on its own."""

from __future__ import annotations

import os
import pickle
import signal
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from multiprocessing import get_context, parent_process
from threading import Thread

from invariants.user_claims import UserClaim
from verified_jrp.documents.instances import instance_from_json, instance_to_json
from verified_jrp.documents.json_values import dumps, loads
from verified_jrp.explore.proving.regions import Cell
from verified_jrp.explore.proving.survey import Findings, Surveyor
from verified_jrp.model.instance import Instance
from verified_jrp.online.paper.algorithm import Algorithm

BATCH = 20  # the regions that are done at a time


def in_workers(
    family: Instance,
    policy: type[Algorithm],
    deadline: float,
    start: Sequence[Cell],
    workers: int,
    claims: tuple[UserClaim, ...] = (),
) -> Iterator[Findings]:
    """The findings of each batch. If this ends and none has an obstacle, the cells are covered."""
    text, cells = dumps(instance_to_json(family)), deque(start)
    running: set[Future[tuple[Findings, list[Cell]]]] = set()
    with ProcessPoolExecutor(workers, get_context("spawn"), _follow_parent) as pool:
        try:
            while cells or running:
                while cells and len(running) < workers:
                    share = [cells.pop() for _ in range(min(BATCH, len(cells) // workers) or 1)]
                    running.add(pool.submit(_survey, text, policy, deadline, claims, share))
                done, running = wait(running, return_when=FIRST_COMPLETED)
                for future in done:
                    findings, left = future.result()
                    cells.extend(left)
                    yield findings
        except BrokenProcessPool:
            yield Findings(obstacle="a worker process died")


def can_be_sent(*code: object) -> bool:
    """A worker finds a function or a class by its name, so a lambda or a closure stays here."""
    try:
        return bool(pickle.dumps(code))
    except (pickle.PicklingError, AttributeError, TypeError):
        return False


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive one that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr  # what a variant prints must not get into the answer

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    Thread(target=end_with_parent, daemon=True).start()


def _survey(
    family: str,
    policy: type[Algorithm],
    deadline: float,
    claims: tuple[UserClaim, ...],
    cells: list[Cell],
) -> tuple[Findings, list[Cell]]:
    return _surveyor(family, policy, deadline, claims).survey(cells, BATCH)


@cache
def _surveyor(
    family: str, policy: type[Algorithm], deadline: float, claims: tuple[UserClaim, ...]
) -> Surveyor:
    return Surveyor(instance_from_json(loads(family)), policy, deadline, claims)
