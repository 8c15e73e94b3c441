"""The limits on an expression. All count sizes or steps, so a refusal never depends on a clock."""

from __future__ import annotations

from verified_jrp.model.errors import LimitError
from verified_jrp.model.limits import formula_nesting

MAX_LENGTH = 4_000  # characters
MAX_DEGREE = 64  # of a polynomial, and the size of an exponent on the variable
MAX_DIGITS = 1_000  # of a constant, also one that is computed
MAX_STEPS = 400_000  # the work of validating one expression


def require_shallow(depth: int) -> None:
    if depth > (limit := formula_nesting.get()):
        raise LimitError(
            f"an expression may be nested at most {limit} deep; --max-nesting raises the limit"
        )


class Budget:
    """Counts steps of work, and refuses with `message` once there have been too many."""

    def __init__(self, steps: int, message: str) -> None:
        self._left = steps
        self._message = message

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise LimitError(self._message)
