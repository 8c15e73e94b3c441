"""Exact numbers, delays and costs as ordinary sympy expressions."""

from __future__ import annotations

from collections.abc import Container, Sequence
from functools import cache
from typing import cast

from flint import fmpq_poly

from invariants.algebraic.limits import TooComplex
from invariants.algebraic.nested_roots import Root, as_fmpq, from_fmpq
from invariants.algebraic.numbers import Algebraic, bounds, evaluate, terms_of
from invariants.numbers import ONE, ZERO, Number
from invariants.problem import Level, Piece
from verified_jrp.model.errors import LimitError
from verified_jrp.model.formulas.trees import Expr, kind, number, sympy

_LARGEST_FIELD = 128  # in which a root that is no radical is looked for
_LONGEST_POWER = 14_000  # the bits of a power that sympy is left to work out
_MOST_COMPARED = 6  # the arguments of a Min or Max, each pair of which sympy would compare


def number_form(value: Number) -> Expr:
    """In radicals where its roots are square roots or n-th roots, and else with `CRootOf`."""

    @cache
    def form(root: Root) -> Expr:
        itself = Algebraic({frozenset([(root, 1)]): ONE})
        if any(root.tail[1:]):
            return _indexed_root(itself)
        sign = 1 if itself > 0 else -1
        radicand = written(Algebraic(root.tail[0]) * -(sign**root.degree))
        return cast(Expr, sign * sympy.root(radicand, root.degree))

    def written(value: Number) -> Expr:
        terms = (
            sympy.Mul(number(factor), *(sympy.Pow(form(root), n) for root, n in monomial))
            for monomial, factor in terms_of(value).items()
        )
        return cast(Expr, sympy.Add(*terms))

    return written(value)


def tree_form(tree: Expr, reached: Container[Expr]) -> Expr:
    """A valid tree as sympy would have built it. Cases that were never `reached` are left out."""
    if not tree.args:
        return tree
    kept = (a for a in tree.args if kind(a) != "ExprCondPair" or a.args[0] in reached)
    parts = [tree_form(part, reached) if _applies(part, reached) else sympy.false for part in kept]
    if kind(tree) in ("Pow", "exp") and _is_long_power(*parts):
        parts[-1] = sympy.UnevaluatedExpr(parts[-1])
    if kind(tree) in ("Min", "Max"):
        return _extreme(kind(tree), parts)
    return cast(Expr, cast(sympy.Basic, tree).func(*parts))


def pieces_form(pieces: Sequence[Piece]) -> Expr:
    t = sympy.Symbol("t")
    sums = (sum(number_form(c) * t**n for n, c in enumerate(p.coefficients)) for p in pieces)
    conditions = [*(t < number_form(piece.start) for piece in pieces[1:]), True]
    return cast(Expr, sympy.Piecewise(*zip(sums, conditions, strict=True)))


def lines_form(lines: Sequence[Level]) -> Expr:
    x = sympy.Symbol("x")
    return _extreme("Min", [number(delta) * x + number(sigma) for sigma, delta in lines])


def scaled_form(form: Expr, factor: Number) -> Expr:
    return cast(Expr, sympy.Mul(number_form(factor), form))


def latex(name: str, form: Expr) -> str:
    """An equation for a notebook."""
    return rf"$\displaystyle {name} = {sympy.latex(form)}$"


def _indexed_root(root: Algebraic) -> Expr:
    """The root of its least rational polynomial that has the right number of roots below it."""
    try:
        relation = root.relation(_LARGEST_FIELD)
    except TooComplex as error:
        raise LimitError(f"the number has no sympy form of a useful size: {error}") from None
    factors = fmpq_poly([as_fmpq(c) for c in relation]).factor()[1]
    candidates = ([from_fmpq(c) for c in factor.coeffs()] for factor, _ in factors)
    least = next(factor for factor in candidates if evaluate(factor, root) == ZERO)
    polynomial, bits = sympy.Poly(map(number, least[::-1]), sympy.Symbol("x")), 64
    while polynomial.count_roots(*(ends := [number(end) for end in bounds(root, bits)])) > 1:
        bits *= 2
    return cast(Expr, sympy.CRootOf(polynomial, polynomial.count_roots(None, ends[1]) - 1))


def _extreme(name: str, parts: Sequence[Expr]) -> Expr:
    return cast(Expr, getattr(sympy, name)(*parts, evaluate=len(parts) <= _MOST_COMPARED))


def _is_long_power(*parts: sympy.Basic) -> bool:
    """sympy raises the numbers in a base to an exponent's numerator or denominator.

    It reads exp(k * log(b)) as a power of b.
    """
    *bases, exponent = parts
    numbers = (n for base in bases or exponent.atoms(sympy.log) for n in base.atoms(sympy.Rational))
    order = max((max(abs(n.p), n.q) for n in exponent.atoms(sympy.Rational)), default=0)
    return bool(order * sum((n.p * n.q).bit_length() for n in numbers) > _LONGEST_POWER)


def _applies(part: Expr, reached: Container[Expr]) -> bool:
    return part in reached or kind(part) == "ExprCondPair" or not part.args
