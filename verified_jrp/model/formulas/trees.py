"""The typed door to sympy, and expressions that sympy has not evaluated.

sympy's constructors simplify as they build: t/t becomes 1, which hides a division by zero, and
9**9**9**9 is computed. So a formula is built with none of that, until it is known to be valid.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Protocol, cast

import sympy as sympy

from invariants.numbers import Rational

RELATIONS = {
    "<": "StrictLessThan",
    "<=": "LessThan",
    ">": "StrictGreaterThan",
    ">=": "GreaterThan",
    "==": "Equality",
    "!=": "Unequality",
}
_CONDITIONS = {*RELATIONS.values(), "And", "Or", "Not", "ITE", "BooleanTrue", "BooleanFalse"}
_CLASSES = {"ExprCondPair": sympy.functions.elementary.piecewise.ExprCondPair} | {
    name: sympy.Function(name) for name in ("choice", "kink")
}


class Expr(Protocol):
    """A sympy expression or condition."""

    def __hash__(self) -> int: ...
    @property
    def args(self) -> tuple[Expr, ...]: ...


def kind(tree: Expr) -> str:
    """The name of its sympy class, such as "Add" or "exp"."""
    return type(tree).__name__


@lru_cache(maxsize=1 << 16)
def build(name: str, *arguments: Expr) -> Expr:
    """The sympy class of this name on these arguments, exactly as they are."""
    tree = sympy.Basic.__new__(_CLASSES.get(name) or getattr(sympy, name), *arguments)
    if name in ("Add", "Mul", "Pow"):
        tree.is_commutative = True
    return cast(Expr, tree)


def number(value: Rational | int) -> Expr:
    return cast(Expr, sympy.Rational(int(value.numerator), int(value.denominator)))


def value_of(tree: Expr) -> Rational | None:
    """Its value, if it is a rational number."""
    return Rational(int(tree.p), int(tree.q)) if isinstance(tree, sympy.Rational) else None


def is_condition(tree: Expr) -> bool:
    return kind(tree) in _CONDITIONS
