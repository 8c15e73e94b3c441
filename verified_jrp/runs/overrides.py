"""Noticing a method of a user's policy that was meant to replace one of ours, but does not."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from difflib import get_close_matches
from functools import lru_cache
from types import CodeType

from verified_jrp.model.errors import InputWarning

_DRIVING = {"arrive", "advance", "finish"}


@lru_cache(maxsize=64)
def warn_of_misspelt_overrides(policy: type) -> None:
    """Warn of a new method that the class never calls, if it resembles a decision.

    If the class replaces no decision at all, any such method is suspect.
    """
    ours = [cls for cls in policy.__mro__ if cls.__module__.startswith("verified_jrp.")]
    own = {
        name: member
        for cls in reversed(policy.__mro__[: policy.__mro__.index(ours[0])] if ours else ())
        for name, member in vars(cls).items()
        if not name.startswith("__") and (callable(member) or hasattr(member, "__func__"))
    }
    methods = {name for cls in ours for name, member in vars(cls).items() if callable(member)}
    decisions = sorted(name for name in methods - _DRIVING if not name.startswith("_"))
    called = {
        name
        for cls in policy.__mro__
        for caller, member in vars(cls).items()
        for name in _names(getattr(member, "__code__", None))
        if cls not in ours and name != caller
    }
    cutoff = 0.7 if own.keys() & methods else 0
    for name in sorted(own.keys() - methods):
        for meant in get_close_matches(name.lower(), decisions, n=1, cutoff=cutoff):
            if name not in called:
                warnings.warn(
                    f"{policy.__name__}.{name} replaces nothing and is never called; "
                    f"the nearest decision is {meant}",
                    InputWarning,
                    stacklevel=2,
                )


def _names(code: object) -> Iterator[str]:
    if isinstance(code, CodeType):
        yield from code.co_names
        for constant in code.co_consts:
            yield from _names(constant)
