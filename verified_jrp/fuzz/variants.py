"""Finding the code that `--mutant`, `--policy` or `--claim` names."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from contextlib import redirect_stdout
from importlib import import_module
from typing import TypeVar, cast

from invariants.checker import CLAIMS, DEADLINE_CLAIMS
from invariants.other_policies import POLICY_CLAIMS
from invariants.schedule import Order
from invariants.user_claims import UserClaim, describe
from verified_jrp.fuzz.mutants import every_mutant
from verified_jrp.model.errors import InputError, at, nearest, quote
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.policy import Policy
from verified_jrp.runs.overrides import warn_of_misspelt_overrides
from verified_jrp.runs.playing import Maker

T = TypeVar("T")


def find_policy(mutant: str | None, policy: str | None) -> Maker | str:
    """What `run` takes as its policy: a mutant, a bundled policy's name, or the user's class."""
    if mutant is not None:
        if mutant not in (known := every_mutant()):
            raise InputError(
                f"there is no mutant {quote(mutant)}; the nearest is {nearest(mutant, known)!r}, "
                "and `vjrp mutants` lists them all"
            )
        return known[mutant].algorithm
    if policy is None or policy == "paper":
        return Algorithm
    if ":" in policy:
        return import_class(policy, cast("type[Policy[Order]]", Policy))
    from verified_jrp.runs.bundled import require_bundled

    with at("--policy"):
        require_bundled(policy)
    return policy


def find_variant(mutant: str | None, policy: str | None) -> type[Algorithm]:
    """A mutant by name, or a user's subclass as `module:name`. With neither, the algorithm."""
    if mutant is None and policy is not None:
        return import_class(policy, Algorithm)
    found = find_policy(mutant, None)
    if not isinstance(found, type) or not issubclass(found, Algorithm):
        raise InputError(f"{quote(mutant)} is not a variant of the paper's algorithm")
    return found


def find_claims(specs: Iterable[str]) -> tuple[UserClaim, ...]:
    """The functions that `--claim module:name` names."""
    claims = []
    for spec in dict.fromkeys(specs):
        with at(f"--claim {quote(spec)}"):
            found = _import_name(spec)
            if not callable(found) or isinstance(found, type):
                raise InputError("it is not a function")
        claims.append(cast("UserClaim", found))
    describe(claims, (*CLAIMS, *DEADLINE_CLAIMS, *POLICY_CLAIMS))
    return tuple(claims)


def import_class(spec: str, base: type[T]) -> type[T]:
    """The subclass of `base` that `--policy module:name` names.

    The module is looked for in the current folder, and then wherever Python looks.
    """
    with at(f"--policy {quote(spec)}"):
        found = _import_name(spec)
        if not isinstance(found, type) or not issubclass(found, base):
            raise InputError(f"it is not a subclass of verified_jrp.{base.__name__}")
    warn_of_misspelt_overrides(cast(type, found))
    return found


def _import_name(spec: str) -> object:
    module_name, _, name = spec.partition(":")
    module_name = module_name.removesuffix(".py")
    if not all(word.isidentifier() for word in (*module_name.split("."), name)):
        raise InputError("expected MODULE:NAME, such as mine:Eager for Eager in mine.py")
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
