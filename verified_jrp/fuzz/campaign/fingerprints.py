"""Which code judged an instance. A result counts only if its worker ran the driver's code.

A fingerprint maps each source file, named as it is imported, to a hash of its bytes, and each
library that bears on instances or verdicts to its version.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from hashlib import sha256
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import NamedTuple

from verified_jrp.model.errors import InputError, plain

_PACKAGES = ("invariants", "verified_jrp")
_LIBRARIES = ("Python", "Hypothesis", "gmpy2", "python-flint")
# What this package itself imports in the middle of a campaign. Their files differ by platform.
_DEPENDENCIES = ("attr", "flint", "gmpy2", "highspy", "hypothesis", "mpmath", "numpy", "sympy")
_NAMED = 4  # differences in one message


class Source(NamedTuple):
    """A file that a worker has loaded, and where it found that file."""

    name: str
    digest: str
    path: str


@cache
def own_fingerprint() -> Mapping[str, str]:
    """That of this package and its libraries, as they were when this process first asked."""
    from importlib.metadata import version

    import hypothesis

    python = "{}.{}".format(*sys.version_info)
    versions = python, hypothesis.__version__, *map(version, _LIBRARIES[2:])
    fingerprint = dict(zip(_LIBRARIES, versions, strict=True))
    for package in _PACKAGES:
        folder = Path(sys.modules[package].__path__[0])
        for file in sorted(folder.rglob("[!.]*.py")):
            fingerprint[file.relative_to(folder.parent).as_posix()] = digest_of(file)
    return fingerprint


def is_own(name: str) -> bool:
    return name in _LIBRARIES or name.partition("/")[0] in _PACKAGES


def digest_of(path: str | Path) -> str:
    """It is empty for a file that cannot be read."""
    try:
        return _digest(Path(path).read_bytes())
    except OSError:
        return ""


def local_digest(name: str, elsewhere: str = "") -> str:
    """That of the file as this process would find it now, or else of the file `elsewhere`."""
    loaded = sys.modules.get(name.removesuffix(".py").removesuffix("/__init__").replace("/", "."))
    places = [getattr(loaded, "__file__", None) or "", name]
    places += (os.path.join(folder, name) for folder in sys.path)
    return next(filter(None, map(digest_of, [*places, elsewhere])), "")


def differences(ours: Mapping[str, str], theirs: Mapping[str, str]) -> str:
    """What `theirs` has that `ours` does not, as a phrase. It is empty if they are the same."""
    names = [name for name in {**ours, **theirs} if ours.get(name) != theirs.get(name)]
    phrases = [
        f"{name} {theirs.get(name)} in place of {ours.get(name)}"
        if name in _LIBRARIES
        else f"{'another' if theirs.get(name) else 'no'} {plain(name)}"
        for name in names[:_NAMED]
    ]
    more = [f"{len(names) - _NAMED} more differences"] if len(names) > _NAMED else []
    return ", ".join(phrases + more)


def require_same(ours: Mapping[str, str], theirs: Mapping[str, str]) -> None:
    if found := differences(ours, theirs):
        raise InputError(
            f"a worker does not run this campaign's code: it has {found}. Its results were not "
            "counted. Give every worker the same code, and edit none while a campaign runs"
        )


def admit(fingerprint: dict[str, str], sources: Iterable[Source]) -> None:
    """Add a worker's files to a campaign's fingerprint. They must be as the driver has them."""
    for name, digest, path in sorted(sources):
        ours = {name: fingerprint.get(name) or local_digest(name, path)}
        require_same(ours, {name: digest})
        fingerprint.update(ours)


def report_imports(report: Callable[[Source], None]) -> None:
    """From now on, report each module as it is imported, even in the middle of a run."""
    sys.meta_path.insert(0, _Reporter(report))


class _Reporter:
    def __init__(self, report: Callable[[Source], None]) -> None:
        self._report = report
        self._seeking: set[str] = set()  # another finder may ask all the others in its turn

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.partition(".")[0] in _DEPENDENCIES or name in self._seeking:
            return None
        self._seeking.add(name)
        try:
            specs = (finder.find_spec(name, path, target) for finder in sys.meta_path)
            spec = next(filter(None, specs), None)
        finally:
            self._seeking.discard(name)
        if spec is None or not spec.has_location or spec.origin is None:
            return spec
        folder = os.path.dirname(spec.origin)
        installed = "-packages" in folder
        if folder.startswith(os.path.dirname(os.__file__)) and not installed:
            return spec
        is_source = type(spec.loader) is SourceFileLoader
        if is_source or not installed:
            parents = name.split(".")[: None if spec.submodule_search_locations else -1]
            file = "/".join([*parents, os.path.basename(spec.origin)])
            self._report(Source(file, digest_of(spec.origin), spec.origin))
            if is_source and not installed and not is_own(file):
                spec.loader = _Uncached(name, spec.origin)
        return spec


class _Uncached(SourceFileLoader):
    """Python's cache misses an edit that keeps a file's size and comes within the same second."""

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


def _digest(content: bytes) -> str:
    return sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]
