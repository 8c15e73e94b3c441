"""Numbers that depend on unknowns, on which the real code runs one region at a time.

Such a number is compared by its value at one sample point, and its trace notes where the answer
would be the same. Code that learns about these numbers only by comparing them therefore does the
same on the whole region that the trace describes. `proving` does this with linear forms in the
arrival times, and `sweeping` with quotients of polynomials in one parameter.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Protocol, cast

from invariants.numbers import Number


class SignTrace(Protocol):
    def positive(self, number: Number, strict: bool) -> bool:
        """Whether a number is above 0 or, unless `strict`, at 0. Notes where that answer holds."""


class Traced(ABC):
    """Turns every comparison into a question to the trace."""

    __slots__ = ()
    _trace: SignTrace

    @abstractmethod
    def __sub__(self, other: Number | int, /) -> Number: ...

    @abstractmethod
    def __neg__(self) -> Number: ...

    def __abs__(self) -> Number:
        return cast(Number, self) if self >= 0 else -self

    def __gt__(self, other: Number | int, /) -> bool:
        return self._trace.positive(self - other, strict=True)

    def __ge__(self, other: Number | int, /) -> bool:
        return self._trace.positive(self - other, strict=False)

    def __lt__(self, other: Number | int, /) -> bool:
        return not self >= other

    def __le__(self, other: Number | int, /) -> bool:
        return not self > other

    def __eq__(self, other: object, /) -> bool:
        if other is None or other is self:
            return other is self
        number = cast(Number, other)
        return self >= number and self <= number
