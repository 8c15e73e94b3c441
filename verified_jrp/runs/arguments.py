"""The arguments that whole jobs share, read as a Python caller may give them."""

from __future__ import annotations

import numbers
import os
from decimal import Decimal
from typing import Protocol, TypeAlias

from verified_jrp.model.errors import InputError, quote
from verified_jrp.model.instance import Instance


class HasInstance(Protocol):
    """A `Log` or a `Result`."""

    @property
    def instance(self) -> Instance: ...


InstanceLike: TypeAlias = Instance | HasInstance


def as_instance(given: object) -> Instance:
    instance = getattr(given, "instance", given)
    if isinstance(instance, Instance):
        return instance
    if isinstance(given, str | os.PathLike):
        name = quote(os.fspath(given))
        raise InputError(
            f"expected an Instance, not the path {name}; read the file with load_instance({name}), "
            "or an order log with read_log"
        )
    raise InputError(f"expected an Instance or a Log, not a {type(given).__name__}")


def as_seconds(given: object, name: str = "seconds") -> float:
    if isinstance(given, bool) or not isinstance(given, numbers.Real | Decimal):
        raise InputError(f"{name} must be a number, not a {type(given).__name__}")
    if not float(given) >= 0:
        raise InputError(f"{name} must be a number that is not negative, not {quote(given)}")
    return float(given)
