"""Where a table comes from: a path, bytes, an open file, or a pandas object."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, NamedTuple, Protocol, TypeAlias

from verified_jrp.files.disk import MEGABYTE, PathLike, label, read_bytes, require_size, unpacked
from verified_jrp.model.errors import InputError, at
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.tables.reader import read_table
from verified_jrp.tables.remarks import Remarks
from verified_jrp.tables.rows import Fit, Table


class OpenFile(Protocol):
    """A file that is open for reading, as text or as bytes."""

    def read(self, size: int, /) -> str | bytes: ...


class PandasObject(Protocol):
    """A DataFrame or a Series, described without importing pandas."""

    def to_csv(self, *args: Any, **kwargs: Any) -> Any: ...


class Named(NamedTuple):
    """The content of a file that has been read, and what messages call the file."""

    name: str
    data: bytes


Source: TypeAlias = "PathLike | bytes | OpenFile | PandasObject | Named"


class TableOptions(NamedTuple):
    """What holds for the log, the tariff and the weights alike."""

    decimal_comma: bool | None = None
    encoding: str | None = None
    limits: Limits = DEFAULT_LIMITS


def is_pandas(source: object, *classes: str) -> bool:
    """Whoever holds a pandas object has imported pandas already."""
    pandas = sys.modules.get("pandas")
    return any(isinstance(source, getattr(pandas, name, ())) for name in classes)


def is_source(source: object) -> bool:
    """Whether a table can be read from this."""
    plain = isinstance(source, str | os.PathLike | bytes | Named)
    return plain or is_pandas(source, "DataFrame", "Series") or hasattr(source, "read")


def table_in(source: Any, fit: Fit, options: TableOptions, sheet: str | None = None) -> Table:
    """The rows of a source that `opened` has given."""
    if isinstance(source, bytes):
        data = unpacked(source, options.limits)
        return read_table(data, fit, options.limits, options.encoding, sheet)
    if sheet is not None:
        raise InputError("a DataFrame has no sheets; drop the argument sheet")
    from verified_jrp.tables.frames import read_frame

    return read_frame(source)


@contextmanager
def opened(
    source: Source, limits: Limits, remarks: Remarks, unnamed: str = ""
) -> Iterator[tuple[object, Remarks]]:
    """The source's bytes or pandas object, and remarks of its own that end up in `remarks`.

    Each question names the file, and so does each notice unless it is about a log in Python.
    """
    name, content = _content(source, limits)
    name, own = name or unnamed, Remarks()
    with at(name) if name else nullcontext(), own.asking():
        yield content, own
    place = f"{name}: " if name else ""
    told = place if unnamed or isinstance(source, Named) else ""
    remarks.notices += [told + notice for notice in own.notices]
    remarks.questions += [place + question for question in own.questions]


def _content(source: Any, limits: Limits) -> tuple[str, object]:
    if not is_source(source):
        raise InputError(
            "a table is given as a path, bytes, an open file or a pandas DataFrame, "
            f"not as {type(source).__name__}"
        )
    if isinstance(source, Named):
        return source
    if isinstance(source, str | os.PathLike):
        return label(source), read_bytes(source, limits)
    if isinstance(source, bytes) or is_pandas(source, "DataFrame", "Series"):
        return "", source
    name = getattr(source, "name", None)
    name = label(name) if name and isinstance(name, str) else ""
    with at(name or "the open file"):
        return name, b"".join(_chunks(source, limits))


def _chunks(file: OpenFile, limits: Limits) -> Iterator[bytes]:
    size = 0
    try:
        while chunk := file.read(MEGABYTE):
            data = chunk.encode(errors="surrogateescape") if isinstance(chunk, str) else chunk
            require_size(size := size + len(data), limits)
            yield data
    except InputError:
        raise
    except UnicodeError as error:
        raise InputError(f"it is not text in its encoding ({error}); open it with 'rb'") from None
    except (EOFError, OSError, ValueError) as error:
        raise InputError(f"it cannot be read: {error}") from None
