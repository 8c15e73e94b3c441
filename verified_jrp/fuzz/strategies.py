"""Hypothesis strategies for levels, costs, weights, delays and instances.

They build valid values directly, so nothing is filtered out, and each choice lists its simplest
option first, so examples shrink well. Small random instances put few lemmas at stake, so these aim:

- Many numbers are small and round, which makes exact ties common.
- A weight is chosen by how many services it takes to fill the item's counter at some level. That
  gives empty services, long chains and upgrades to deep levels, and keeps every run short.
- Requests come in episodes: bursts, one item wanted again amid its chain, and others. That gives
  interleaved chains, repeated upgrades, and offline services inside investment intervals.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from itertools import pairwise
from math import ceil
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from hypothesis import strategies as st

from invariants.numbers import ONE, ZERO, Rational
from invariants.problem import Level
from verified_jrp.fuzz.broken_assumptions import ASSUMPTIONS, Assumption
from verified_jrp.fuzz.dip_strategies import dip_instances
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError, quote
from verified_jrp.model.instance import Instance, Request
from verified_jrp.model.numbers import Arithmetic
from verified_jrp.online.paper.levels import levels_for

__all__ = ["costs", "delays", "instances", "levels", "weights"]

CostKind: TypeAlias = Literal["levels", "points", "expression"]
DelayKind: TypeAlias = Literal["linear", "piecewise", "polynomial", "enclosure"]
_T = TypeVar("_T")
_Kind = TypeVar("_Kind", bound=str)


def _numbers(text: str) -> list[Rational]:
    """A number that is listed twice is twice as likely."""
    return [Rational(word) for word in text.split()]


def _mixed(round_ones: str, step: str, first: int, last: int) -> list[Rational]:
    """Round numbers two times in three, and else a fine scale that `target` can climb."""
    scale = [Rational(step) * multiple for multiple in range(first, last + 1)]
    listed = _numbers(round_ones)
    return listed * (2 * len(scale) // len(listed)) + scale


def _pairs(firsts: str, seconds: str) -> st.SearchStrategy[tuple[Rational, Rational]]:
    return st.sampled_from([(a, b) for b in _numbers(seconds) for a in _numbers(firsts)])


@cache
def _below(size: int) -> st.SearchStrategy[int]:
    return st.integers(0, size - 1)


def _pick(draw: st.DrawFn, options: Sequence[_T]) -> _T:
    return options[draw(_below(len(options))) if len(options) > 1 else 0]


def _require_among(word: str | None, known: Collection[str]) -> None:
    if word is not None and word not in known:
        raise InputError(f"{quote(word)} is not one of {', '.join(known)}")


def _of_kinds(
    table: Mapping[_Kind, st.SearchStrategy[_T]], kinds: Sequence[_Kind]
) -> st.SearchStrategy[_T]:
    for kind in kinds:
        _require_among(kind, table)
    return st.one_of([table[kind] for kind in kinds or table])


# Levels. The first is drawn as sigma and delta / sigma, each next one as the factors by which sigma
# rises and delta falls.

_FIRST = _pairs("1 2 3 4 1/2 5 7/5 10", "1 1 1 1 1/2 1/3")
_STEP = _pairs("2 3 2 21/10 2 4 2 6", "2 3 2 4 2 8 64")
_FIRST_WITHOUT: dict[Assumption | None, st.SearchStrategy[tuple[Rational, Rational]]] = {
    "sigma-covers-delta": _pairs("1 2 1/2", "2 3 5 8")
}
_STEP_WITHOUT: dict[Assumption | None, st.SearchStrategy[tuple[Rational, Rational]]] = {
    "sigma-doubles": _pairs("11/10 5/4 21/20 3/2 101/100", "2 4 8"),
    "delta-halves": _pairs("2 3 2", "1 11/10 1 3/2"),
}
_STEPS = [0, 1, 2, 1, 0, 1, 2, 1, 3, 1, 2, 1, 0, 1, 2, 1, 3, 1, 2, 5]
_RISE_TO_FLAT_TOP = [0, 2, 0, 3, 0, 4096, 0, 8, 0, 0]  # to a last level with delta 0, if any
_FAR = 64  # a level whose sigma is this many times the last is out of a short run's reach


def levels(*, without: Assumption | None = None) -> st.SearchStrategy[tuple[Level, ...]]:
    """Valid levels, often with sigma exactly doubling and delta exactly halving.

    `without` drops an assumption: "sigma-doubles", "delta-halves" or "sigma-covers-delta".
    """
    _require_among(without, ASSUMPTIONS)
    return st.composite(_draw_levels)(without)


def _draw_levels(
    draw: st.DrawFn, without: Assumption | None, just_one: bool = False
) -> tuple[Level, ...]:
    sigma, share = draw(_FIRST_WITHOUT.get(without, _FIRST))
    ladder = [Level(sigma, sigma * share)]
    if just_one:
        return tuple(ladder)
    for _ in range(_pick(draw, _STEPS) + 2 * (without in _STEP_WITHOUT)):
        rise, fall = draw(_STEP_WITHOUT.get(without, _STEP))
        ladder.append(Level(ladder[-1].sigma * rise, ladder[-1].delta / fall))
    if rise_to_top := _pick(draw, _RISE_TO_FLAT_TOP):
        ladder.append(Level(ladder[-1].sigma * rise_to_top, ZERO))
    return tuple(ladder)


# Costs. A corner is drawn as the weight since the last, and the share of the slope that is left.

_PRICE_AND_SLOPE = _pairs("1 0 2 1 1/3 3", "1 2 1 5")
_CORNERS = st.lists(_pairs("1 2 3 6 1/2 12", "1/2 1/3 2/3 1/2 9/10 1/8 0"), max_size=4)


def costs(*kinds: CostKind) -> st.SearchStrategy[Cost]:
    """Concave costs of these kinds, by default of all three.

    "levels" are valid as they are. Most "points" need Theorem 1's reduction. An "expression" is
    irrational, and runs on a stand-in.
    """
    return _of_kinds(_COSTS, kinds)


def _draw_concave_cost(draw: st.DrawFn) -> Cost:
    price, slope = draw(_PRICE_AND_SLOPE)
    points = [(ZERO, price)]
    for length, remaining in [*draw(_CORNERS), (ONE, ONE)]:
        points.append((points[-1][0] + length, points[-1][1] + slope * length))
        slope *= remaining
    return Cost.points(points)


_COSTS: dict[CostKind, st.SearchStrategy[Cost]] = {
    "levels": levels().map(Cost.levels),
    "points": st.composite(_draw_concave_cost)(),
    "expression": st.sampled_from(["sqrt(x)", "1 + log(1 + x)", "2 + x**(2/3)"]).map(
        cache(Cost.expression)
    ),
}

# Weights.

_ITEMS = "abcdef"
_OTHER_ITEMS = [0, 1, 0, 1, 2, 0, 1, 2, 0, 3]
_LIGHT = [*_numbers("1 2 3 1 2 1/2 3/2"), *[None] * 3]
_HEAVIEST = Rational(512)  # reaches level 6, and a variant that never upgrades still ends soon
_FILLS = _mixed("1 4 2 5 3 4 6 5 7/2 9/2", "1/4", 1, 26)  # in services that each invest sigma


def weights(ladder: Sequence[Level] | None = None) -> st.SearchStrategy[dict[str, Rational]]:
    """A catalogue of one to four items.

    An item is light, or takes a few services to fill its counter at one of the `ladder`'s levels.
    """
    return levels().flatmap(weights) if ladder is None else st.composite(_draw_weights)(ladder)


def _draw_weights(draw: st.DrawFn, ladder: Sequence[Level]) -> dict[str, Rational]:
    reachable = 1 + sum(high.sigma < _FAR * low.sigma for low, high in pairwise(ladder))

    def heavy() -> Rational:
        index, fills = _pick(draw, [*range(reachable), *range(1, reachable)]), _pick(draw, _FILLS)
        sigma, delta = ladder[index]
        delta = delta or ladder[index - 1].delta or ONE  # a flat level takes any weight at once
        return min(max(ONE, fills * sigma / delta), _HEAVIEST)

    catalogue = {_ITEMS[0]: heavy()}
    for item in _ITEMS[1 : 1 + _pick(draw, _OTHER_ITEMS)]:
        catalogue[item] = _pick(draw, _LIGHT) or heavy()
    return catalogue


# Delays. A segment is drawn as its length and its slope.

_RATES = _mixed("1 2 1 1/2 1 4 1 1/4 3 1 1/16 16", "1/6", 1, 18)
_LINEAR = [Delay.linear(rate) for rate in _RATES]
_SEGMENTS = st.lists(_pairs("1 2 3 6 1/2 4", "0 1 0 2 0 4 1/2"), min_size=1, max_size=3)


def delays(*kinds: DelayKind) -> st.SearchStrategy[Delay]:
    """Delays of these kinds, by default of all four.

    "linear" is a rate, and "piecewise" is piecewise linear, often with a flat stretch. A
    "polynomial" runs in algebraic numbers and an "enclosure" on a stand-in, both far more slowly.
    """
    return _of_kinds(_DELAYS, kinds)


def _draw_piecewise_delay(draw: st.DrawFn) -> Delay:
    points = [(ZERO, ZERO)]
    for length, slope in draw(_SEGMENTS):
        points.append((points[-1][0] + length, points[-1][1] + slope * length))
    return Delay.points(points, _pick(draw, _RATES))


def _expressions(*texts: str) -> st.SearchStrategy[Delay]:
    return st.sampled_from(texts).map(cache(Delay.expression))


_DELAYS: dict[DelayKind, st.SearchStrategy[Delay]] = {
    "linear": st.sampled_from(_LINEAR),
    "piecewise": st.composite(_draw_piecewise_delay)(),
    "polynomial": _expressions("t**2", "t + t**2/4", "max(0, t - 1)**2", "t**3"),
    "enclosure": _expressions("t + log(1 + t)", "exp(t/4) - 1", "t + sqrt(t)"),
}

# Episodes.

_LINEAR_OR_NOT = [*_LINEAR, *[None] * (len(_LINEAR) // 3)]
_GAPS = _mixed("0 1 2 3 0 4 1 5 6 2 7 3 9 12 40", "1/3", 1, 30)
# A lone steady request is invested in from 1 to 2, 3 to 4 and 5 to 6 while it is at level 1.
_ECHOES = _mixed("3 7/2 4 10/3 15/4 3/2 13/4 11/3 19/6 11/2 16/5 17/5", "1/4", 4, 27)
_RUSHES = _numbers("1 2 4 16 64")
_SHARES = _numbers("1/2 1/4 3/4 1/10 9/10 1 1")
_LONG = Rational(100)
_SPARE = "z"  # an item outside the drawn catalogue, which therefore weighs 1

_Episode: TypeAlias = list[tuple[str, Rational, Delay]]  # item, time since it began, delay


class _Stage(NamedTuple):
    """What episodes are made from. The `steady` delay reaches sigma_1 in one unit of time."""

    draw: st.DrawFn
    ladder: Sequence[Level]
    weights: Mapping[str, Rational]
    items: Sequence[str]  # the heaviest first
    steady: Delay

    def item(self) -> str:
        return _pick(self.draw, self.items)

    def delay(self) -> Delay:
        delay = _pick(self.draw, _LINEAR_OR_NOT) or _draw_piecewise_delay(self.draw)
        return Delay(delay.shape, delay.times * self.steady.times)

    def often_steady(self) -> Delay:
        return _pick(self.draw, (self.steady, None)) or self.delay()


def _single(stage: _Stage) -> _Episode:
    return [(stage.item(), ZERO, stage.delay())]


def _burst(stage: _Stage) -> _Episode:
    """Every item at once, so that counters fill together."""
    delay = stage.delay()
    return [(item, ZERO, delay) for item in stage.items]


def _echo(stage: _Stage) -> _Episode:
    """The heaviest item is wanted again amid its chain, which is where an optimum then orders."""
    heavy = stage.items[0]
    return [(heavy, ZERO, stage.steady), (heavy, _pick(stage.draw, _ECHOES), stage.delay())]


def _overtaking(stage: _Stage) -> _Episode:
    """A fast request arrives while another waits, so that two chains interleave."""
    fast = stage.steady.scaled(_pick(stage.draw, _RUSHES))
    slow = stage.often_steady()
    return [(stage.items[0], ZERO, slow), (stage.item(), _pick(stage.draw, _GAPS), fast)]


def _encore(stage: _Stage) -> _Episode:
    """The heaviest item climbs the levels twice."""
    return [(stage.items[0], ZERO, stage.delay()), (stage.items[0], _LONG, stage.steady)]


def _relay(stage: _Stage) -> _Episode:
    """The heaviest item arrives at the instant when another is served, and carries on its chain."""
    sigma, delta = stage.ladder[0]
    last = 2 * ceil(stage.weights[stage.items[-1]] * delta / sigma) - 1
    return [
        (stage.items[-1], ZERO, stage.steady),
        (stage.items[0], max(ONE, ONE * last), stage.delay()),
    ]


def _prepaid(stage: _Stage) -> _Episode:
    """A unit item is wanted again just after its service, which is still paying ahead for it."""
    sigma, delta = stage.ladder[0]
    start = 2 * _LONG  # clear of the other episodes
    again = start + 1 + delta / sigma * _pick(stage.draw, _SHARES[:-2])
    patient = Delay.points([(3, 0)], sigma)
    return [
        (_SPARE, start, stage.steady),
        (stage.items[0], start, patient),
        (_SPARE, again, patient),
    ]


def _intruder(stage: _Stage) -> _Episode:
    """A request arrives while the upgrade of the heaviest item to level 2 is investing."""
    rise = stage.ladder[1].sigma / stage.ladder[0].sigma
    arrival = 3 + 2 * ceil(rise) + rise * _pick(stage.draw, _SHARES)
    return [(stage.items[0], ZERO, stage.steady), (stage.item(), arrival, stage.often_steady())]


def _episodes(ladder: Sequence[Level], weight: Rational) -> list[Callable[[_Stage], _Episode]]:
    """Those that suit the heaviest item, by how far it climbs."""
    episodes = [_single, _echo, _burst, _echo, _overtaking, _echo, _relay]
    if len(ladder) == 1 or weight * ladder[0].delta <= ladder[1].sigma:
        return [*episodes, _burst, *[_echo, _prepaid] * 4]
    if weight * ladder[1].delta <= ladder[1].sigma:
        return [*episodes, _encore, _echo, _relay, _encore, _echo]
    return [*episodes, *[_intruder, _echo, _intruder, _encore, _intruder] * 3, _relay]


_MORE_EPISODES = [0, 1, 0, 0, 1, 0, 2, 0, 1] * 6 + [3, 4, 9]

# Instances.

_STYLES = [
    "levels",
    "classic",
    "unit",
    "levels",
    "classic",
    "levels",
    "points",
    "levels",
    "classic",
    "dips",
    "levels",
    "dips",
    "dips",
]


def instances(
    *,
    max_requests: int = 20,
    arithmetic: Arithmetic = "rational",
    without: Assumption | None = None,
) -> st.SearchStrategy[Instance]:
    """Instances of one to `max_requests` requests, most of them of at most six.

    If `arithmetic` is "rational", the delays are linear or piecewise linear and the cost is levels
    or points. In an "algebraic" instance one delay is a polynomial. In an "enclosure" instance one
    delay, or the cost, is another expression. With `without`, the cost is `levels(without=...)`.
    """
    _require_among(arithmetic, ("rational", "algebraic", "enclosure"))
    _require_among(without, ASSUMPTIONS)
    if max_requests < 1:
        raise InputError(f"max_requests must be at least 1, not {max_requests}")
    rational = st.composite(_draw_instance)(max_requests, without)
    if arithmetic == "rational":
        return rational
    curved = _DELAYS["polynomial" if arithmetic == "algebraic" else "enclosure"]
    ways = [st.builds(_with_delay, rational, _below(max_requests), curved)]
    if arithmetic == "enclosure" and without is None:
        ways.append(st.builds(_with_cost, rational, _COSTS["expression"]))
    return st.one_of(ways)


def _draw_instance(draw: st.DrawFn, max_requests: int, without: Assumption | None) -> Instance:
    style = _pick(draw, _STYLES)
    if style == "dips" and without is None and max_requests >= 7:
        return draw(dip_instances())
    if style == "points" and without is None:
        cost = _draw_concave_cost(draw)
        ladder = levels_for(cost, {_ITEMS[0]: ONE})
    else:
        ladder = _draw_levels(draw, without, style == "classic" and without is None)
        cost = Cost(ladder, given_as_levels=True)
    if style == "unit":
        catalogue = dict.fromkeys(_ITEMS[: _pick(draw, (1, 6, 2, 5, 3, 4))], ONE)
    else:
        catalogue = _draw_weights(draw, ladder)
    items = sorted(catalogue, key=lambda item: -catalogue[item])
    stage = _Stage(draw, ladder, catalogue, items, Delay.linear(ladder[0].sigma))
    episodes = _episodes(ladder, catalogue[items[0]])
    start = ZERO
    requests: list[Request] = []
    for number in range(1 + _pick(draw, _MORE_EPISODES)):
        start += _pick(draw, _GAPS) if number else ZERO
        for item, after, delay in _pick(draw, episodes)(stage):
            requests.append(Request(item, start + after, delay, id=f"q{len(requests) + 1}"))
    return Instance(cost, requests[:max_requests], catalogue)


def _with_delay(instance: Instance, place: int, delay: Delay) -> Instance:
    requests = list(instance.requests)
    old = requests[place % len(requests)]
    requests[place % len(requests)] = Request(old.item, old.arrival, delay, id=old.id)
    return Instance(instance.cost, requests, instance.weights)


def _with_cost(instance: Instance, cost: Cost) -> Instance:
    """The weights were aimed at other levels, and could make a long run under this cost."""
    catalogue = {item: min(weight, Rational(16)) for item, weight in instance.weights.items()}
    return Instance(cost, instance.requests, catalogue)
