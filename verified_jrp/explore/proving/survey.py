"""Working through cells, one region at a time, and what has been found in them."""

from __future__ import annotations

import time
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from invariants.errors import ClaimError
from invariants.user_claims import UserClaim
from invariants.verdicts import Status
from verified_jrp.explore.proving.determinism import require_repeatable
from verified_jrp.explore.proving.families import arriving_at
from verified_jrp.explore.proving.forms import NotLinear, Trace, Vector
from verified_jrp.explore.proving.judging import Judgement, judge
from verified_jrp.explore.proving.regions import Cell, remainders
from verified_jrp.explore.proving.solver import Solver, Undecided
from verified_jrp.explore.proving.supremum import Supremum, raised
from verified_jrp.model.errors import InputError, crash_note
from verified_jrp.model.instance import Instance
from verified_jrp.online.paper.algorithm import Algorithm


@dataclass
class Findings:
    """What some regions showed. `statuses` counts the regions by check and status.

    `violations` has a point for each check that failed. `obstacle` says why the work could not go
    on, if it could not.
    """

    regions: int = 0
    with_upgrade: int = 0
    statuses: Counter[tuple[str, Status]] = field(default_factory=Counter)
    violations: dict[str, Vector] = field(default_factory=dict)
    worst: Supremum | None = None
    obstacle: str = ""

    @property
    def must_stop(self) -> bool:
        """A variant is meant to break `rules`, so only another check's failure ends the work."""
        return bool(self.obstacle or self.violations.keys() - {"rules"})

    def add(self, other: Findings) -> None:
        self.regions += other.regions
        self.with_upgrade += other.with_upgrade
        self.statuses += other.statuses
        self.violations = other.violations | self.violations
        self.worst = max(filter(None, (self.worst, other.worst)), default=None)
        self.obstacle = self.obstacle or other.obstacle


class Surveyor:
    """Runs one policy on one family, until the time `deadline` of `time.time`."""

    def __init__(
        self,
        family: Instance,
        policy: type[Algorithm],
        deadline: float,
        claims: Sequence[UserClaim] = (),
    ) -> None:
        self._claims = claims
        self._family, self._policy, self._deadline = family, policy, deadline
        self._solver = Solver(len(family.requests), deadline)
        self._worst: Supremum | None = None

    def survey(self, start: Iterable[Cell], most: int) -> tuple[Findings, list[Cell]]:
        """Do up to `most` regions of these cells, widest first. Returns the cells left, too."""
        findings, cells = Findings(), deque(start)
        try:
            while cells and findings.regions < most and not findings.must_stop:
                found, left = self._region(cells[0])
                findings.add(found)
                cells.popleft()
                cells.extend(left)
        except Undecided as error:
            findings.obstacle = str(error)
        return findings, list(cells)

    def _region(self, cell: Cell) -> tuple[Findings, list[Cell]]:
        self._tick()
        trace = Trace(cell.point, cell.halves, self._tick)
        judgement = self._judge(trace)
        if judgement.costs is not None:
            online, offline = map(trace.linear, judgement.costs)
            self._worst = raised(self._worst, self._solver, trace.region(), online, offline)
        findings = Findings(
            regions=1,
            with_upgrade=any(service.kind == "upgrade" for service in judgement.services),
            statuses=Counter((verdict.id, verdict.status) for verdict in judgement.verdicts),
            violations=dict.fromkeys(judgement.violated, cell.point),
            worst=self._worst,
        )
        return findings, remainders(self._solver, cell, trace, self._tick)

    def _judge(self, trace: Trace) -> Judgement:
        instance = arriving_at(self._family, trace.unknowns())
        try:
            judgement = judge(instance, self._policy, trace.peeking, self._claims)
            if not self._policy.__module__.startswith("verified_jrp."):
                require_repeatable(self._family, self._policy, trace, judgement.services)
            return judgement
        except ClaimError as error:
            if isinstance(cause := error.__cause__, NotLinear):
                raise Undecided(f"a claim does not run on linear forms: {cause}") from None
            if isinstance(cause, Undecided):
                raise cause from None
            raise
        except NotLinear as error:
            raise Undecided(f"the code does not run on linear forms: {error}") from None
        except (InputError, Undecided):
            raise
        except (Exception, SystemExit) as error:
            if self._policy is Algorithm:
                raise
            raise Undecided(f"the variant raised {crash_note(error)}") from None

    def _tick(self) -> None:
        if time.time() >= self._deadline:
            raise Undecided("out of time")
