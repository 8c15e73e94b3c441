"""Reading a file within the size limit, and writing one so that it is never left half written."""

from __future__ import annotations

import codecs
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, NamedTuple, TypeAlias

from verified_jrp.model.errors import InputError, LimitError, at, quote
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits

PathLike: TypeAlias = "str | os.PathLike[str]"

STREAM = "-"  # in place of a file's name, standard input or output
MEGABYTE = 1_000_000
_CHUNK = 32 * MEGABYTE
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Decoded(NamedTuple):
    """A file's text, and a notice if its encoding had to be assumed."""

    text: str
    notices: tuple[str, ...] = ()


def label(path: PathLike) -> str:
    """The path as a message shows it."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    name = os.fspath(path)
    return name if name and name.isprintable() else repr(name)


def read_bytes(path: PathLike, limits: Limits = DEFAULT_LIMITS) -> bytes:
    """The content of a file or a pipe, unpacked if it is gzipped."""
    with _trying("read", path), _opened(path, limits) as file, at(label(path)):
        return unpacked(b"".join(_chunks(file, limits)), limits)


def unpacked(data: bytes, limits: Limits) -> bytes:
    """The content itself, or what it unpacks to if it is gzipped."""
    return _gunzip(data, limits) if data.startswith(b"\x1f\x8b") else data


def read_text(path: PathLike, limits: Limits = DEFAULT_LIMITS) -> str:
    """The text of a file, unpacked and decoded."""
    data = read_bytes(path, limits)
    with at(label(path)):
        return decode(data).text


def require_size(size: int, limits: Limits) -> None:
    """Refuse content of `size` bytes if that is past the limit."""
    if size > limits.megabytes * MEGABYTE:
        raise LimitError(
            f"the content is larger than {limits.megabytes} MB; --max-megabytes raises the limit"
        )


def decode(data: bytes, code_page: str | None = None) -> Decoded:
    """Decode any form of Unicode. What is not Unicode is in `code_page`, or in a likely one."""
    if code_page is not None:
        _require_known(code_page)
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or _wide_encoding(data[:4096]) or "utf-8"
    try:
        return Decoded(data.decode(encoding).lstrip("\ufeff"))
    except UnicodeError:
        if encoding != "utf-8":
            raise InputError(f"the {encoding.upper()} text is damaged or cut short") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    if code_page is None:
        from verified_jrp.files.code_pages import decode_likely

        text, name = decode_likely(data)
        return Decoded(text, (f"not valid UTF-8, so read as {name}; --encoding names another",))
    try:
        return Decoded(data.decode(code_page))
    except UnicodeError as error:
        raise InputError(f"the text is not in the encoding {quote(code_page)}: {error}") from None


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file in one step: a reader, or a crash, sees the old content or the new.

    Text is written as UTF-8, and a name that ends in .gz is gzipped. A file keeps its permissions,
    and a symbolic link its target. A device or a pipe, such as /dev/stdout, is simply written to.
    """
    require_writable(path)
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    if os.fspath(path).lower().endswith(".gz"):
        import gzip

        data = gzip.compress(data, compresslevel=6, mtime=0)
    with _trying("write", path):
        if path == STREAM:
            sys.stdout.flush()
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()
        elif _is_stream(path):
            sys.stdout.flush()
            # Opened anew, a redirected stream would have its own position, and be written over.
            descriptor = _descriptor(path)
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)


def require_writable(path: PathLike, *inputs: PathLike) -> None:
    """Fail now, before any long work, if `path` cannot be written or is one of the `inputs`."""
    with _trying("write", path):
        if path != STREAM and (obstacle := _obstacle(path, inputs)):
            raise InputError(f"cannot write {label(path)}: {obstacle}")


@contextmanager
def _trying(action: str, path: PathLike) -> Iterator[None]:
    name = label(path)
    try:
        yield
    except (BrokenPipeError, InputError):
        raise
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else None
        raise InputError(f"cannot {action} {name}: {reason or error}") from None


@contextmanager
def _opened(path: PathLike, limits: Limits) -> Iterator[IO[bytes]]:
    if path == STREAM:
        if sys.stdin is None:
            raise OSError(0, "standard input is closed")
        yield sys.stdin.buffer
        return
    with open(path, "rb") as file:
        with at(label(path)):
            require_size(os.fstat(file.fileno()).st_size, limits)
        yield file


def _chunks(file: IO[bytes] | io.BufferedIOBase, limits: Limits) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        require_size(size, limits)
        yield chunk


def _gunzip(data: bytes, limits: Limits) -> bytes:
    """Large content is measured before it is kept, so a bomb never fills the memory."""
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            chunks = _chunks(file, limits)
            first = next(chunks, b"")
            return gzip.decompress(data) if sum(map(len, chunks)) else first
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"the gzip data is damaged or cut short ({error})") from None


def _require_known(encoding: str) -> None:
    try:
        b"    ".decode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"--encoding {quote(encoding)} is unknown; cp1252 is an example") from None


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 and UTF-32 without a mark show in where the zero bytes of digits and commas fall."""
    zeros = tuple(start[i::4].count(0) > 2 + len(start) // 16 for i in range(4))
    layouts: dict[tuple[bool, ...], str] = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }
    return layouts.get(zeros)


def _is_stream(path: PathLike) -> bool:
    """Whether the path is a device, a pipe or an open descriptor, which cannot be replaced."""
    return _descriptor(path) is not None or (os.path.exists(path) and not os.path.isfile(path))


def _descriptor(path: PathLike) -> int | None:
    name = os.path.abspath(path)
    if numbered := re.fullmatch("/(?:dev|proc/self)/fd/([0-9]{1,9})", name):
        return int(numbered[1])
    return {"/dev/stdout": 1, "/dev/stderr": 2}.get(name)


def _obstacle(path: PathLike, inputs: tuple[PathLike, ...]) -> str | None:
    target = os.path.realpath(path)
    folder = os.path.dirname(target)
    if os.path.isdir(target) or os.fspath(path).endswith(("/", os.sep)):
        return "it is a folder; give the name of a file"
    if os.path.isfile(path) and any(
        os.path.exists(other) and os.path.samefile(path, other) for other in inputs
    ):
        return "it is an input of this command; choose another name"
    if _is_stream(path):
        return None
    if os.path.exists(path) and not os.access(path, os.W_OK):
        return "it is read-only"
    if not os.path.isdir(folder):
        return f"there is no folder {label(os.path.dirname(path) or folder)}"
    return None if os.access(folder, os.W_OK | os.X_OK) else "its folder is read-only"


def _replace(target: str, data: bytes) -> None:
    temporary = os.path.join(os.path.dirname(target), f".vjrp-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            with suppress(FileNotFoundError):
                os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(temporary)
