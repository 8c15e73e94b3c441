"""Finding the variant of the algorithm that `--mutant` or `--policy` names."""

from __future__ import annotations

import os
import sys
from contextlib import redirect_stdout
from importlib import import_module
from typing import TypeVar

from verified_jrp.fuzz.mutants import MUTANTS
from verified_jrp.model.errors import InputError, at, nearest, quote
from verified_jrp.online.paper.algorithm import Algorithm

T = TypeVar("T")


def find_variant(mutant: str | None, policy: str | None) -> type[Algorithm]:
    """A mutant by name, or a user's subclass as `module:name`. With neither, the algorithm."""
    if mutant is not None:
        if mutant not in MUTANTS:
            raise InputError(
                f"there is no mutant {quote(mutant)}; the nearest is {nearest(mutant, MUTANTS)!r}, "
                "and `vjrp mutants` lists them all"
            )
        return MUTANTS[mutant].algorithm
    return Algorithm if policy is None else import_class(policy, Algorithm)


def import_class(spec: str, base: type[T]) -> type[T]:
    """The subclass of `base` that `--policy module:name` names.

    The module is looked for in the current folder, and then wherever Python looks.
    """
    with at(f"--policy {quote(spec)}"):
        found = _import_name(spec)
        if not isinstance(found, type) or not issubclass(found, base):
            raise InputError(f"it is not a subclass of verified_jrp.{base.__name__}")
    return found


def _import_name(spec: str) -> object:
    module_name, _, name = spec.partition(":")
    module_name = module_name.removesuffix(".py")
    if not all(word.isidentifier() for word in (*module_name.split("."), name)):
        raise InputError("expected MODULE:NAME, such as mine:Eager for the class Eager in mine.py")
    if os.getcwd() not in sys.path:
        sys.path.insert(0, os.getcwd())
    try:
        with redirect_stdout(sys.stderr):
            module = import_module(module_name)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot import the module: {error!r}") from None
    found: object = getattr(module, name, None)
    if found is None:
        raise InputError(f"the module has no {name!r}")
    return found
