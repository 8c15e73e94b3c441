"""FLINT's working precision, which is one setting for the whole process."""

from __future__ import annotations

from contextlib import ContextDecorator
from threading import RLock

from flint import __version__, arb, ctx, fmpq

_lock = RLock()
_before: list[int] = []


class precision(ContextDecorator):
    """Work with this many bits, and then put the setting back.

    Threads take turns: two that overlapped would each put back the other's setting.
    """

    def __init__(self, bits: int) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        _lock.acquire()
        _before.append(ctx.prec)
        ctx.prec = self._bits

    def __exit__(self, *error: object) -> None:
        ctx.prec = _before.pop()
        _lock.release()


def require_sound_balls() -> None:
    """Raises `RuntimeError` unless FLINT follows the setting, and its bounds round outwards."""
    with precision(200):
        for ball, truth in ((arb(40) / 7, fmpq(40, 7)), (arb(3).log().exp(), fmpq(3))):
            low, high = ball.lower(), ball.upper()
            exact = low.is_exact() and high.is_exact()
            if not (exact and low.fmpq() < truth < high.fmpq() < low.fmpq() + fmpq(1, 2**190)):
                raise RuntimeError(f"python-flint {__version__} gives wrong bounds on {truth}")


require_sound_balls()
