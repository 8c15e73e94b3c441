"""The record of a run: plain data that says what an implementation did."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Generic, Literal, NamedTuple, NoReturn, overload

from invariants.numbers import Number
from invariants.optimum.certificate import Evidence
from invariants.problem import Level, Problem
from invariants.schedule import Order

Kind = Literal["primary", "normal", "upgrade", "tail"]


class Unstated(Enum):
    """Marks a pointer that the record leaves out, which is not the same as a NULL one."""

    UNSTATED = "unstated"


class _Parts(NamedTuple):
    left_by: tuple[int, ...] = ()
    plus: tuple[str, ...] = ()
    minus: tuple[str, ...] = ()


class Selection(_Parts):
    """A set of requests, written compactly. `Result.view` has it as a real set.

    It holds the eligible requests that the services numbered in `left_by` left unserved, with the
    ids in `plus` and without those in `minus`. No request may be named twice or to no effect.
    """

    __slots__ = ()

    def __len__(self) -> NoReturn:
        raise TypeError(
            "a Selection is a compact description, not a set; for the set of ids, read the same "
            "field of `Result.view.services[k]`"
        )

    def __contains__(self, name: object) -> NoReturn:
        self.__len__()

    def __bool__(self) -> bool:
        return True

    if not TYPE_CHECKING:  # the inherited one, which `_replace` calls, asks for the length
        _make = classmethod(lambda cls, parts: cls(*parts))


@dataclass(frozen=True, eq=False)
class Window(Sequence[int]):
    """`numbers[start:stop]` without a copy, so that long witness sets share one list."""

    numbers: list[int] = field(repr=False)
    start: int
    stop: int

    def __len__(self) -> int:
        return self.stop - self.start

    def __iter__(self) -> Iterator[int]:
        return iter(self.numbers[self.start : self.stop])

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[int, ...]: ...
    def __getitem__(self, index: int | slice) -> int | tuple[int, ...]:
        if isinstance(index, slice):
            return tuple(self)[index]
        return self.numbers[range(self.start, self.stop)[index]]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and tuple(self) == tuple(other)


class Investments(NamedTuple):
    """What a service invested in all, and the time at which each item that it serves filled up.

    This fixes I_q for each eligible request. It is the delay that accrues from the service's time,
    or from the later time in `paid_ahead`, until its item is `filled` or else `invested_until`.
    """

    total: Number
    filled: Mapping[str, Number]
    paid_ahead: tuple[tuple[Number, Selection], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Service(Order):
    """One service (lambda). Services are numbered from 1 in time order, as levels are.

    `level` is the one after any upgrade, and `invested_until` is tau. The fields from `pointer` on
    are what the lemmas speak of; another implementation may leave them out. `witness` lists the
    services whose investment intervals make up the witness set. It is empty where Step 2 does not
    look for one: for a primary service, and for one triggered at the top level.
    """

    level: int
    kind: Kind
    invested_until: Number
    pointer: int | Unstated | None = Unstated.UNSTATED
    triggering: Selection | None = field(default=None, repr=False)
    eligible: Selection | None = field(default=None, repr=False)
    witness: Sequence[int] | None = field(default=None, repr=False)
    investments: Investments | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Guarantee:
    """What a policy offers as the proof of its own ratio on one run.

    `theorem` names the checks that judge it. `certificate` has a number b_q for each request, and
    `figures` has the other numbers that those checks read. A guard also gives the orders that its
    `heuristic` would have placed alone.
    """

    theorem: str
    certificate: Mapping[str, Number] = field(repr=False)
    figures: Mapping[str, Number] = field(default_factory=dict)
    heuristic: tuple[Order, ...] = field(default=(), repr=False)


if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Made = TypeVar("Made", bound=Order, covariant=True, default=Service)
else:
    from typing import TypeVar

    Made = TypeVar("Made", bound=Order, covariant=True)


@dataclass(frozen=True)
class Record(Generic[Made]):
    """A run on `instance` with the cost g of `levels`, and evidence about the offline optimum.

    `optimum` is about the instance's cost f. `optimum_at_levels` is about g, where that differs.
    `policy` is None for the paper's algorithm and its variants. Any other policy is named there,
    its services are plain orders, and it may have a `guarantee`.
    """

    instance: Problem
    levels: tuple[Level, ...]
    services: tuple[Made, ...] = field(repr=False)
    optimum: Evidence | None = field(default=None, repr=False)
    optimum_at_levels: Evidence | None = field(default=None, repr=False)
    policy: str | None = None
    guarantee: Guarantee | None = field(default=None, repr=False)
