"""What sympy proposes about a small formula, as trees. The caller must confirm each proposal.

sympy can be wrong, and no count of steps can stop it. So it is asked only about a few operations,
with a symbol in the place of each number: 2**(2**64) and t**0.123456789 would both stall it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import cast

from sympy.solvers.solveset import invert_real

from invariants.numbers import ONE, Number
from verified_jrp.model.formulas import smooth
from verified_jrp.model.formulas.polynomials import sign
from verified_jrp.model.formulas.smooth import UNITY, Exact, coefficients, constant
from verified_jrp.model.formulas.syntax import EULER
from verified_jrp.model.formulas.trees import Expr, build, kind, sympy

_MAX_PARTS = 12
_KINDS = {"Exact", "Pi", "Add", "Mul", "Pow", "exp", "log"}
_VARIABLE = sympy.Symbol("t", positive=True)
_HALF = constant(ONE / 2)


def zeros(formula: Expr) -> list[Expr]:
    """Trees that are simpler and may have the formula's zeros, such as t - 4 for sqrt(t) - 2."""

    def solved(outline: Expr) -> Iterator[Expr]:
        for factor in sympy.Mul.make_args(sympy.numer(sympy.factor(outline))):
            if factor.has(_VARIABLE):
                inner, values = invert_real(factor.as_base_exp()[0], 0, _VARIABLE)
                for value in values.replace(sympy.Intersection, _finite_set).doit().args:
                    yield inner - sympy.powdenest(value, force=True)

    return _ask(solved, formula, max_degree=3) if smooth.varies(formula) else []


def limits(formula: Expr) -> list[Expr]:
    """The finite number to which the formula may tend, if sympy finds one."""
    return _ask(lambda outline: [sympy.limit(outline, _VARIABLE, sympy.oo)], formula, max_degree=1)


def _ask(question: Callable[[Expr], Iterable[Expr]], formula: Expr, max_degree: int) -> list[Expr]:
    parts = [part for part, _ in smooth.steps(formula)]
    if len(parts) > _MAX_PARTS or any(
        kind(part) not in _KINDS or len(coefficients(part)) > max_degree + 1 for part in parts
    ):
        return []
    symbols = _Symbols()
    try:
        outline = smooth.fold(formula, symbols.outline)
        return [symbols.restored(answer) for answer in question(outline)]
    except Exception:  # sympy gives up with errors of many kinds
        return []


def _finite_set(*sets: Expr) -> Expr:
    """Drops a side condition, such as c >= 1, that sympy cannot decide on symbols."""
    return next(each for each in sets if kind(each) == "FiniteSet")


class _Symbols:
    """One positive symbol for the size of each exact number, except 1 and a square root's 1/2."""

    def __init__(self) -> None:
        self._of = {UNITY: sympy.S.One}

    def outline(self, part: Expr, arguments: list[Expr]) -> Expr:
        if isinstance(part, Exact):
            hidden = enumerate(map(self._hidden, part.coefficients))
            return cast(Expr, sympy.Add(*(c * _VARIABLE**n for n, c in hidden)))
        if kind(part) == "Pow" and part.args[1] == _HALF:
            return cast(Expr, sympy.sqrt(arguments[0]))
        return type(part)(*arguments)

    def restored(self, answer: Expr) -> Expr:
        """With the numbers put back and nothing computed. Raises `KeyError` on a strange part."""
        if answer == _VARIABLE or isinstance(answer, sympy.Rational):
            return answer
        if kind(answer) in _KINDS:
            return build(kind(answer), *map(self.restored, answer.args)) if answer.args else answer
        return ({sympy.E: EULER} | {symbol: size for size, symbol in self._of.items()})[answer]

    def _hidden(self, number: Number) -> Expr:
        # sympy inverts a power only if it knows whether the exponent is rational. A guess will do.
        fresh = sympy.Symbol(f"c{len(self._of)}", positive=True, irrational=True)
        size = constant(number * sign(number))
        return cast(Expr, sign(number) * self._of.setdefault(size, fresh))
