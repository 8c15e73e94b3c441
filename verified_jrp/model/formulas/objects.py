"""A user's sympy object as a tree of the whitelist."""

from __future__ import annotations

from typing import cast

from verified_jrp.model.errors import InputError, LimitError, quote
from verified_jrp.model.formulas.sizes import MAX_DIGITS, MAX_LENGTH, require_shallow
from verified_jrp.model.formulas.syntax import EULER, as_value, call, decimal, inverse, joined
from verified_jrp.model.formulas.trees import RELATIONS, Expr, kind, sympy, value_of

_OPERATORS = {"Add", "Pow", "And", "Or", "Not", "ExprCondPair", *RELATIONS.values()}
_CONSTANTS = {"Pi", "Infinity", "NegativeInfinity", "BooleanTrue", "BooleanFalse"}


class Walk:
    """`tree` is the object with its one symbol renamed, and `text` names it in files.

    `rounded` is a Float in it whose digits do not end, if it has one.
    """

    def __init__(self, formula: Expr, variable: str) -> None:
        self._variable, self._left = variable, 2 * MAX_LENGTH
        self._symbols: set[Expr] = set()
        self.rounded: Expr | None = None
        if isinstance(formula, sympy.Lambda):
            self._symbols, formula = set(formula.variables), formula.expr
        formula = formula.as_expr() if isinstance(formula, sympy.Poly) else formula
        self.tree = as_value(self._walk(formula, 0))
        if len(names := sorted(map(str, self._symbols))) > 1:
            others = [name for name in names if name != variable]
            if others and variable in names:
                raise InputError(f"unknown symbol {quote(others[0])}; the variable is {variable}")
            raise InputError(f"the formula has two different symbols among {quote(names)}")
        printer = sympy.StrPrinter()
        printer._print_Symbol = printer._print_Dummy = lambda _: variable
        self.text: str = printer.doprint(formula)

    def _walk(self, formula: Expr, depth: int) -> Expr:
        self._left -= 1
        if self._left < 0:
            raise LimitError(f"an expression may have at most {MAX_LENGTH:,} characters")
        require_shallow(depth // 4 - 1)  # a bracket can hold a sum of products of powers of calls
        if not formula.args:
            return self._leaf(formula)
        if isinstance(formula, sympy.Mul):
            return self._product(formula.args, depth)
        name, parts = kind(formula), [self._walk(part, depth + 1) for part in formula.args]
        if name == "UnevaluatedExpr":
            return parts[0]
        return joined(name, *parts) if name in _OPERATORS else call(name, parts)

    def _product(self, factors: tuple[Expr, ...], depth: int) -> Expr:
        """One numerator over one denominator, as the text will have it."""
        above, below = [], []
        for factor in factors:
            if kind(factor) == "Pow" and (value_of(factor.args[1]) or 0) < 0:
                size = -cast(sympy.Rational, factor.args[1])
                below.append(joined("Pow", self._walk(factor.args[0], depth + 2), self._leaf(size)))
            else:
                above.append(self._walk(factor, depth + 1))
        if below:
            above.append(inverse(joined("Mul", *below)))
        return joined("Mul", *above)

    def _leaf(self, leaf: Expr) -> Expr:
        if isinstance(leaf, sympy.Symbol):
            self._symbols.add(leaf)
            return cast(Expr, sympy.Symbol(self._variable))
        if isinstance(leaf, sympy.Float):
            digits = sympy.sstr(leaf, full_prec=False)
            if len(digits.partition("e")[0].replace(".", "").strip("-0")) > 11:
                self.rounded = leaf
            return decimal(digits)
        if (size := value_of(leaf)) is not None:
            if max(abs(size.numerator), size.denominator) > 10**MAX_DIGITS:
                raise LimitError(f"a constant is too large: it has over {MAX_DIGITS:,} digits")
        elif kind(leaf) not in (*_CONSTANTS, "Exp1"):
            raise InputError(f"unknown symbol {quote(str(leaf))}; the variable is {self._variable}")
        return EULER if kind(leaf) == "Exp1" else leaf
