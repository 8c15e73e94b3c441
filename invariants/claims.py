"""The register of claims. A checker is a function that yields one `Finding` for each case.

A checker registered with `each_service` runs right after each service enters the ledger, so a live
run stops at the service that breaks it. One registered with `whole_run` runs at the end, and also
sees the offline side. A claim may have one of each.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from invariants.ledger import Entry, Ledger
from invariants.optimum.offline import Offline
from invariants.verdicts import Finding

Needs = Literal["services", "pointers", "details"]
ServiceChecker: TypeAlias = Callable[[Ledger, Entry], Iterable[Finding]]
RunChecker: TypeAlias = Callable[[Ledger, Offline], Iterable[Finding]]


@dataclass
class Claim:
    """A statement, its checkers, and how much a record must say for them to decide it."""

    id: str
    text: str
    needs: Needs
    on_service: ServiceChecker | None = None
    on_run: RunChecker | None = None
    run_needs: Needs | None = None  # where `on_run` needs less than `on_service`

    def each_service(self, checker: ServiceChecker) -> ServiceChecker:
        self.on_service = checker
        return checker

    def whole_run(self, checker: RunChecker) -> RunChecker:
        self.on_run = checker
        return checker


REGISTER: dict[str, Claim] = {}


def claim(id: str, text: str, needs: Needs = "details") -> Claim:
    REGISTER[id] = Claim(id, text, needs)
    return REGISTER[id]
