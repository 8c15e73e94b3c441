"""The errors that a user can cause. The command line prints them and exits with status 2."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from invariants.algebraic.limits import TooComplex


class InputError(ValueError):
    """Bad input. The message names the place and the cause."""


class LimitError(InputError):
    """The input may be valid, but is past a stated limit."""


class TooManyServices(LimitError):
    """The run has passed its limit on services, or is certain to."""


class TooComplexError(LimitError, TooComplex):
    """The algebraic numbers have outgrown their limit."""


class InputWarning(UserWarning):
    """The input is usable, but is probably not what was meant."""


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put `place` in front of the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def quote(value: object) -> str:
    """A user's value for a message: escaped, and cut if it is long."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else f"{text[:45]}...{text[-12:]}"


def plain(text: str) -> str:
    """A user's text with its control characters escaped, so that they are only shown."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def crash_note(error: BaseException) -> str:
    """An exception in one line, with the file and line that raised it."""
    import traceback
    from os.path import basename

    place = traceback.extract_tb(error.__traceback__)[-1]
    what = traceback.format_exception_only(error)[-1].strip()[:300]
    return f"{what} ({basename(place.filename)}, line {place.lineno})"


def nearest(word: str, known: Iterable[str]) -> str:
    """The known word that is spelled most like `word`."""
    from difflib import get_close_matches

    return get_close_matches(word, list(known), n=1, cutoff=0)[0]
