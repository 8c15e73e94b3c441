"""Reading the record's compact sets of requests."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from invariants.figures import listed
from invariants.numbers import Number
from invariants.record import Investments, Selection
from invariants.schedule import Rejected


def expand(selection: Selection, left: Sequence[Sequence[str]]) -> dict[str, None]:
    """The ids in a selection, in order. `left[k - 1]` is what service k left unserved."""
    ids: list[str] = []
    for number in selection.left_by:
        if not 1 <= number <= len(left) or not left[number - 1]:
            expected = "expected an earlier service that left a request unserved"
            raise Rejected(f"a set of requests is wrong: {expected}, found {number}")
        ids += left[number - 1]
    ids += selection.plus
    chosen = dict.fromkeys(ids)
    if len(chosen) < len(ids):
        name, times = Counter(ids).most_common(1)[0]
        raise Rejected(
            f"a set of requests repeats {name!r}: expected it once, found it {times} times"
        )
    added = set(selection.plus)
    for name in selection.minus:
        if name not in chosen or name in added:
            figures = f"expected one that its services left, and only once, found {name!r}"
            raise Rejected(f"a set of requests removes one to no effect: {figures}", [name])
        del chosen[name]
    return chosen


def late_starts(investments: Investments, left: Sequence[Sequence[str]]) -> dict[str, Number]:
    """For each request that a service found paid ahead, the time from which it invested."""
    starts: dict[str, Number] = {}
    for start, selection in investments.paid_ahead:
        names = expand(selection, left)
        if (repeated := sorted(starts.keys() & names)) or not names:
            figures = f"expected requests that no other has, found {listed(repeated)}"
            raise Rejected(f"a set of requests paid ahead is empty or overlaps another: {figures}")
        starts.update(dict.fromkeys(names, start))
    return starts
