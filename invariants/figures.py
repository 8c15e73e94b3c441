"""The figures in a rejection: what was expected, and what was found. They decide nothing.

Only `nearby` values are read, so writing a message never compares two numbers of a run.
"""

from __future__ import annotations

from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

from invariants.numbers import Number, Rational, nearby

_LONGEST = 10**9  # a fraction whose two parts are below this is written in full
_CLOSE = Rational(1, 10**6)  # a relative difference that rounding could explain
_MOST_NAMES = 6


def figure(number: Number) -> str:
    """A short fraction as it is, and any other number to 10 digits, marked with ~.

    >>> figure(Rational(-2, 3)), figure(Rational(10**400, 3))
    ('-2/3', '~3.333333333e+399')
    """
    near = nearby(number)
    if near is number and max(abs(near.numerator), near.denominator) < _LONGEST:
        return str(near)
    return _rounded(near, 10)


def versus(expected: Number, found: Number, relation: str = "") -> str:
    """Both figures, and a hint if they differ by no more than rounding would explain.

    >>> versus(Rational(1), Rational(3, 2), "at most ")
    'expected at most 1, found 3/2'
    """
    text = f"expected {relation}{figure(expected)}, found {figure(found)}"
    gap = abs(nearby(found - expected))
    if 0 < gap <= _CLOSE * abs(nearby(expected)):
        text += (
            f". They differ by only {_rounded(gap, 2)}, which looks like rounding:"
            " try `vjrp check --within 1e-6`"
        )
    return text


def listed(names: Iterable[object]) -> str:
    """The first few names or numbers of services.

    >>> listed([]), listed(["q1"]), listed(range(8))
    ('none', "'q1'", '0, 1, 2, 3, 4, 5 and 2 more')
    """
    every = list(names)
    shown = ", ".join(map(repr, every[:_MOST_NAMES])) or "none"
    return shown + (f" and {len(every) - _MOST_NAMES} more" if every[_MOST_NAMES:] else "")


def difference(expected: Iterable[str], found: Iterable[str]) -> str:
    """How two sets of names differ.

    >>> difference(["a", "b"], ["b", "c", "d"])
    "expected 2, found 3; missing 'a'; extra 'c', 'd'"
    """
    wanted, given = set(expected), set(found)
    missing, extra = listed(sorted(wanted - given)), listed(sorted(given - wanted))
    return f"expected {len(wanted)}, found {len(given)}; missing {missing}; extra {extra}"


def _rounded(number: Rational, digits: int) -> str:
    """Only the leading bits are converted, so a number of a million digits takes no longer."""
    wide = Context(prec=30, Emin=MIN_EMIN, Emax=MAX_EMAX)
    parts = []
    for part in (number.numerator, number.denominator):
        dropped = max(0, part.bit_length() - 128)
        parts.append(wide.multiply(Decimal(int(part >> dropped)), wide.power(2, dropped)))
    return f"~{wide.divide(*parts):.{digits}g}"
