"""What the rules for delays and for deadlines both ask of a service, and how they reject it.

Each function raises `Rejected`, with what was expected and what was found, unless the two agree.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from invariants.figures import difference, figure, listed, versus
from invariants.numbers import Number
from invariants.record import Kind, Selection, Service, Unstated
from invariants.schedule import Rejected
from invariants.selections import expand


def expect_number(reason: str, expected: Number, found: Number, ids: Iterable[str] = ()) -> None:
    if found != expected:
        raise Rejected(f"{reason}: {versus(expected, found)}", ids)


def expect_selection(
    name: str, expected: Iterable[str], stated: Selection | None, left: Sequence[Sequence[str]]
) -> None:
    """A set of requests, unless the record leaves it out. `left` is as for `expand`."""
    if stated is not None:
        _expect_ids(f"its {name} requests are wrong", set(expected), expand(stated, left))


def expect_pointer(service: Service, pointer: int | None) -> None:
    if not isinstance(service.pointer, Unstated) and service.pointer != pointer:
        found = "NULL" if service.pointer is None else service.pointer
        raise Rejected(f"its pointer is wrong: expected {pointer or 'NULL'}, found {found}")


def expect_step_2(service: Service, witness: list[int], level: int, kind: Kind) -> None:
    """The witness set, the level and the kind. A tail may be stated as normal, for now."""
    if service.witness is not None and list(service.witness) != witness:
        raise Rejected(f"its witness set is wrong: {_first_difference(witness, service.witness)}")
    if service.level != level:
        raise Rejected(f"its level is wrong: expected {level}, found {service.level}")
    allowed = ("tail", "normal") if kind == "tail" else (kind,)
    if service.kind not in allowed:
        raise Rejected(f"its kind is wrong: expected {' or '.join(allowed)}, found {service.kind}")


def expect_served(reason: str, service: Service, served: list[str]) -> None:
    """The requests that it serves, in file order."""
    if list(service.served) != served:
        _expect_ids(reason, set(served), service.served)
        order = _first_difference(served, service.served)
        raise Rejected(f"it should list what it serves once each, in file order: {order}")


def expect_times(
    reason: str, expected: dict[str, Number], found: dict[str, Number], *, requests: bool
) -> None:
    """A time for each of some names, which are ids of `requests` or else items."""
    if wrong := sorted(expected.keys() ^ found.keys()):
        raise Rejected(f"{reason}: {difference(expected, found)}", wrong if requests else ())
    for name, time in expected.items():
        expect_number(f"{reason}, for {name!r}", time, found[name], [name] if requests else ())


def expect_none_waiting(waiting: list[str]) -> None:
    if waiting:
        found = f"expected no request to be left, found {listed(waiting)}"
        raise Rejected(f"the record ends too soon: {found}", waiting)


def nothing_accrues(time: Number) -> str:
    """Why a sum that has the right value at this time had it earlier too."""
    return f"expected delay to accrue just before {figure(time)}, found none"


def _expect_ids(reason: str, expected: set[str], found: Collection[str]) -> None:
    if wrong := expected.symmetric_difference(found):
        raise Rejected(f"{reason}: {difference(expected, found)}", sorted(wrong))


def _first_difference(expected: Sequence[object], found: Sequence[object]) -> str:
    same = 0
    while same < min(len(expected), len(found)) and expected[same] == found[same]:
        same += 1
    text = f"expected {listed(expected[same:])}, found {listed(found[same:])}"
    return f"from entry {same + 1} on, {text}" if same else text
