"""Linear forms in unknown arrival times, as numbers that the algorithm and the checkers run on.

Each comparison cuts off a half-space: see `tracing`. Every other way to learn about a form is
refused.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from operator import add, mul, neg, sub
from typing import NamedTuple, NoReturn, TypeAlias

from invariants.numbers import ONE, ZERO, Number, Rational
from verified_jrp.explore.tracing import Traced

Vector: TypeAlias = tuple[Rational, ...]
_Slack: TypeAlias = tuple[Rational, bool]  # a side's value, and whether 0 would do


class NotLinear(TypeError):
    """Code did something to a form that one run cannot vouch for over a whole region."""


class Linear(NamedTuple):
    """The function `slopes . x + constant` of the arrival times x, as plain data."""

    slopes: Vector
    constant: Rational

    def at(self, point: Vector) -> Rational:
        return sum(map(mul, self.slopes, point), self.constant)

    def minus(self, factor: Rational, other: Linear) -> Linear:
        slopes = tuple(a - factor * b for a, b in zip(self.slopes, other.slopes, strict=True))
        return Linear(slopes, self.constant - factor * other.constant)


class HalfSpace(NamedTuple):
    """The points at which `side` is positive or, unless this is `strict`, zero."""

    side: Linear
    strict: bool

    def holds_at(self, point: Vector) -> bool:
        return self.side.at(point) > 0 if self.strict else self.side.at(point) >= 0

    def complement(self) -> HalfSpace:
        slopes, constant = self.side
        return HalfSpace(Linear(tuple(map(neg, slopes)), -constant), not self.strict)


class Trace:
    """One run at `point`, which lies in `cell`. `steps` are the half-spaces that it cut off.

    `tick` is called at each comparison, and may raise to end the run.
    """

    def __init__(
        self, point: Vector, cell: Iterable[HalfSpace] = (), tick: Callable[[], None] = lambda: None
    ) -> None:
        self.point = point
        self.steps: list[HalfSpace] = []
        self.may_peek = False
        self._tick = tick
        # Of parallel half-spaces, only the one with the least slack at the point matters.
        self._tightest: dict[Vector, tuple[_Slack, HalfSpace]] = {}
        for half in cell:
            if not half.holds_at(point):
                raise ValueError("the sample point is outside its cell")
            self._tighten(half.side.slopes, half.side.at(point), half.strict)

    def unknowns(self) -> list[Form]:
        """The arrival times x_1, x_2, ..."""
        indices = range(len(self.point))
        axes = (tuple(ONE if i == k else ZERO for i in indices) for k in indices)
        return [Form(self, axis, value) for axis, value in zip(axes, self.point, strict=True)]

    def region(self) -> tuple[HalfSpace, ...]:
        """The part of the cell in which every comparison so far has the same answer."""
        return tuple(half for _, half in self._tightest.values())

    def linear(self, number: Number) -> Linear:
        if isinstance(number, Form):
            return self._through(number._slopes, number._value)
        return Linear((ZERO,) * len(self.point), _constant(number))

    @contextmanager
    def peeking(self) -> Iterator[None]:
        """Allow `nearby`, for code that is known to decide nothing by it."""
        self.may_peek = True
        try:
            yield
        finally:
            self.may_peek = False

    def positive(self, number: Number, strict: bool) -> bool:
        """Whether a number is above 0 or, unless `strict`, at 0. Notes where that answer holds."""
        self._tick()
        value = number._value if isinstance(number, Form) else _constant(number)
        answer = value > 0 if strict else value >= 0
        if isinstance(number, Form):
            scale = abs(next(filter(None, number._slopes)))
            scale = scale if answer else -scale
            slopes = tuple([slope / scale for slope in number._slopes])
            if step := self._tighten(slopes, value / scale, strict == answer):
                self.steps.append(step)
        return answer

    def _tighten(self, slopes: Vector, value: Rational, strict: bool) -> HalfSpace | None:
        """Keep and return a half-space, unless a parallel one that is kept lies inside it."""
        slack, known = (value, not strict), self._tightest.get(slopes)
        if known is not None and known[0] <= slack:
            return None
        half = HalfSpace(self._through(slopes, value), strict)
        self._tightest[slopes] = slack, half
        return half

    def _through(self, slopes: Vector, value: Rational) -> Linear:
        return Linear(slopes, value - sum(map(mul, slopes, self.point), ZERO))


class Form(Traced):
    """A linear function of the arrival times that is not constant: one that is, is a `Rational`.

    It is kept as its slopes and its value at the trace's point.
    """

    __slots__ = ("_slopes", "_trace", "_value")
    _trace: Trace

    def __init__(self, trace: Trace, slopes: Vector, value: Rational) -> None:
        self._trace, self._slopes, self._value = trace, slopes, value

    def __add__(self, other: Number | int, /) -> Number:
        return self._combine(add, other)

    def __radd__(self, other: Number | int, /) -> Number:
        return self._combine(add, other)

    def __sub__(self, other: Number | int, /) -> Number:
        return self._combine(sub, other)

    def __rsub__(self, other: Number | int, /) -> Number:
        return Form(self._trace, tuple(map(neg, self._slopes)), _constant(other) - self._value)

    def __neg__(self) -> Number:
        return self.__rsub__(ZERO)

    def __mul__(self, other: Number | int, /) -> Number:
        factor = _constant(other)
        if factor == 0:
            return ZERO
        slopes = tuple([slope * factor for slope in self._slopes])
        return Form(self._trace, slopes, self._value * factor)

    def __rmul__(self, other: Number | int, /) -> Number:
        return self * other

    def __truediv__(self, other: Number | int, /) -> Number:
        return self * (1 / _constant(other))

    def __rtruediv__(self, other: object, /) -> NoReturn:
        raise NotLinear("a division by a time is not linear")

    def nearby(self) -> Rational:
        """The value at the sample point."""
        if not self._trace.may_peek:
            raise NotLinear("a time's approximate value holds at one point only")
        return self._value

    def __bool__(self) -> NoReturn:
        raise NotLinear("a time has no truth value; compare it with 0")

    def __hash__(self) -> NoReturn:
        raise NotLinear("a time cannot be hashed, as times are equal at some points only")

    def __float__(self) -> NoReturn:
        raise NotLinear("a time cannot become a float")

    def __str__(self) -> NoReturn:
        raise NotLinear("a time cannot become text")

    def _combine(
        self, operation: Callable[[Rational, Rational], Rational], other: Number | int
    ) -> Number:
        if not isinstance(other, Form):
            return Form(self._trace, self._slopes, operation(self._value, _constant(other)))
        if other._trace is not self._trace:
            raise NotLinear("a time was kept from an earlier run")
        slopes = tuple(map(operation, self._slopes, other._slopes))
        value = operation(self._value, other._value)
        return Form(self._trace, slopes, value) if any(slopes) else value


def _constant(number: object) -> Rational:
    if isinstance(number, Rational):
        return number
    if isinstance(number, int | Fraction):
        return Rational(number)
    if isinstance(number, Form):
        raise NotLinear("a product or a quotient of two times is not linear")
    raise NotLinear(f"a time cannot be combined with a {type(number).__name__}")
