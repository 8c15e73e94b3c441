"""Reading a formula by a whitelist into a sympy tree. No text reaches `sympify` or `eval`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from invariants.numbers import ONE
from verified_jrp.model.errors import InputError, LimitError, quote
from verified_jrp.model.formulas.sizes import MAX_DIGITS, MAX_LENGTH, require_shallow
from verified_jrp.model.formulas.trees import RELATIONS, Expr, build, is_condition, number, sympy
from verified_jrp.model.numbers import rational

T = TypeVar("T")

_ANY = range(1, MAX_LENGTH)
_PLAIN = "Abs sign exp sin cos tan atan sinh cosh tanh asinh erf"
# For each name, the numbers of arguments that it takes, and a sympy class or a tree to build.
FUNCTIONS: dict[str, tuple[Sequence[int], str | Callable[..., Expr]]] = {
    **{name.lower(): ([1], name) for name in _PLAIN.split()},
    "sqrt": ([1], lambda a: build("Pow", a, number(ONE / 2))),
    "cbrt": ([1], lambda a: build("Pow", a, number(ONE / 3))),
    "pow": ([2], "Pow"),
    "expm1": ([1], lambda a: build("Add", build("exp", a), number(-1))),
    "ln": ([1], "log"),
    "log": ([1, 2], lambda a, base=None: build("log", a) if base is None else _log(a, base)),
    "log1p": ([1], lambda a: build("log", build("Add", a, number(1)))),
    "log2": ([1], lambda a: _log(a, number(2))),
    "log10": ([1], lambda a: _log(a, number(10))),
    "min": (_ANY[1:], "Min"),
    "max": (_ANY[1:], "Max"),
    "heaviside": ([1, 2], lambda a, at=sympy.S.Half: build("Heaviside", a, at)),
    "piecewise": (_ANY, "Piecewise"),
    "eq": ([2], "Equality"),
    "ne": ([2], "Unequality"),
    "ite": ([3], "ITE"),
}
_STAIRCASES = ("floor", "ceil", "ceiling", "round", "int", "mod", "frac")
_SYNONYMS = {
    "^": "**",
    "&": "and",
    "|": "or",
    "~": "not",
    "arctan": "atan",
    "arcsinh": "asinh",
    "∞": "oo",
    "\N{MINUS SIGN}": "-",
    "\N{MULTIPLICATION SIGN}": "*",
    "\N{MIDDLE DOT}": "*",
    "≤": "<=",
    "≥": ">=",
    "π": "pi",
    "√": "sqrt",
}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED, "0123456789")
_HINTS = {
    "|": "; write abs(a) for |a|",
    ".": "; write a function without its module, such as exp for math.exp",
    "=": "; give the right-hand side alone, and compare with ==",
}
EULER = build("exp", number(1))
_CONSTANTS: dict[str, Expr] = {
    "pi": sympy.pi,
    "e": EULER,
    "E": EULER,
    "oo": sympy.oo,
    "-oo": -sympy.oo,
    "True": sympy.true,
    "False": sympy.false,
}
_KEYWORDS = ("and", "or", "not", "if", "else")
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|[A-Za-z_][A-Za-z_0-9]*|\*\*|[<>=!]=|[{_RAISED}]+|(\S)")


def parse(text: str, variable: str) -> Expr:
    """Read a formula in one variable.

    >>> parse("2t^2", "t") == parse("2 * t**2", "t")
    True
    """
    if len(text) > MAX_LENGTH:
        raise LimitError(f"an expression may have at most {MAX_LENGTH:,} characters")
    parser = _Parser(text, variable)
    tree = parser.formula()
    parser.expect("")
    return as_value(tree)


def call(written: str, arguments: Sequence[Expr]) -> Expr:
    """A function of the whitelist, in either case, on these arguments."""
    counts, maker = FUNCTIONS[require_known(written)]
    if len(arguments) not in counts:
        raise InputError(f"{written} cannot take {len(arguments)} argument(s)")
    return joined(maker, *arguments) if isinstance(maker, str) else maker(*map(as_value, arguments))


def require_known(written: str) -> str:
    if (name := written.lower()) in _STAIRCASES:
        raise InputError(f"{written} jumps, and the function must be continuous")
    if name not in FUNCTIONS:
        raise InputError(f"unknown function {quote(written)}; known are {', '.join(FUNCTIONS)}")
    return name


def joined(name: str, *arguments: Expr) -> Expr:
    """A sympy class on arguments that are numbers, or conditions where it needs those."""
    for place, argument in enumerate(arguments):
        if name not in ("And", "Or", "Not", "ITE") and (name, place) != ("ExprCondPair", 1):
            as_value(argument)
        elif not is_condition(argument):
            raise InputError("a number stands where a condition, such as a comparison, is needed")
    return build(name, *arguments)


def as_value(tree: Expr) -> Expr:
    if is_condition(tree):
        raise InputError("a condition stands where a number is needed; put it in a Piecewise")
    return tree


def decimal(digits: str) -> Expr:
    try:
        return number(rational(digits, MAX_DIGITS))
    except LimitError:
        raise LimitError(f"the constant {quote(digits)} has over {MAX_DIGITS:,} digits") from None


def inverse(tree: Expr) -> Expr:
    return joined("Pow", tree, number(-1))


class _Token(NamedTuple):
    meaning: str
    written: str
    position: int

    def __str__(self) -> str:
        if not self.written:
            return "the end"
        return f"{quote(self.written)} at character {self.position}{_HINTS.get(self.written, '')}"


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text):
        token = _Token(_SYNONYMS.get(match[0], match[0]), match[0], match.start() + 1)
        if match[1] and match[1] not in (*"+-*/(),<>", *_SYNONYMS):
            raise InputError(f"unexpected {token}")
        if token.written[0] in _RAISED:
            yield token._replace(meaning="**")
        yield token._replace(meaning=token.meaning.translate(_LOWERED))
    yield _Token("", "", len(text) + 1)


class _Parser:
    """Recursive descent, one method for each level of precedence, loosest first."""

    def __init__(self, text: str, variable: str) -> None:
        self._variable = variable
        self._names = _CONSTANTS | {variable: sympy.Symbol(variable)}
        self._depth = 0
        self._tokens = list(_tokens(text))[::-1]  # the next one is last

    def expect(self, token: str) -> None:
        if not self._take(token):
            raise self._unexpected(quote(token) if token else "an operator")

    def formula(self) -> Expr:
        tree = self._chain("Or", lambda: self._chain("And", self._negation))
        if not self._take("if"):
            return tree
        first = joined("ExprCondPair", tree, self._nested(self.formula))
        self.expect("else")
        otherwise = joined("ExprCondPair", self._nested(self.formula), sympy.true)
        return build("Piecewise", first, otherwise)

    def _chain(self, name: str, part: Callable[[], Expr]) -> Expr:
        parts = [part()]
        while self._take(name.lower()):
            parts.append(part())
        return _all_of(name, parts)

    def _negation(self) -> Expr:
        if self._take("not"):
            return joined("Not", self._nested(self._negation))
        left, tests = self._sum(), []
        while self._next in RELATIONS:
            tests.append(joined(RELATIONS[self._tokens.pop().meaning], left, left := self._sum()))
        return _all_of("And", tests or [left])

    def _sum(self) -> Expr:
        terms = [self._product()]
        while self._next in ("+", "-"):
            sign, term = self._tokens.pop().meaning, self._product()
            terms.append(term if sign == "+" else _negative(term))
        return _all_of("Add", terms)

    def _product(self) -> Expr:
        factors = [self._signed()]
        while True:
            if self._take("/"):
                factors.append(inverse(self._signed()))
            elif self._take("*") or self._next == "(" or _is_name(self._next):
                factors.append(self._signed())
            else:
                return _all_of("Mul", factors)

    def _signed(self) -> Expr:
        if self._take("-"):
            return _negative(self._nested(self._signed))
        if self._take("+"):
            return as_value(self._nested(self._signed))
        base = self._atom()
        return joined("Pow", base, self._nested(self._signed)) if self._take("**") else base

    def _atom(self) -> Expr:
        if self._take("("):
            tree = self._nested(self.formula)
            self.expect(")")
            return tree
        if not (_is_name(self._next) or re.fullmatch(_NUMBER, self._next)):
            raise self._unexpected("a number, a name or '('")
        if not _is_name(token := self._tokens.pop().meaning):
            return decimal(token)
        if token in self._names:
            return self._names[token]
        if self._next != "(" and token.lower() not in FUNCTIONS:
            raise InputError(f"unknown symbol {quote(token)}; the variable is {self._variable}")
        read = self._case if require_known(token) == "piecewise" else self.formula
        self.expect("(")
        arguments = [self._nested(read)]
        while self._take(","):
            arguments.append(self._nested(read))
        self.expect(")")
        return call(token, arguments)

    def _case(self) -> Expr:
        self.expect("(")
        value = self.formula()
        self.expect(",")
        pair = joined("ExprCondPair", value, self.formula())
        self.expect(")")
        return pair

    def _nested(self, read: Callable[[], T]) -> T:
        self._depth += 1
        require_shallow(self._depth)
        result = read()
        self._depth -= 1
        return result

    @property
    def _next(self) -> str:
        return self._tokens[-1].meaning

    def _take(self, token: str) -> bool:
        if self._next != token:
            return False
        self._tokens.pop()
        return True

    def _unexpected(self, wanted: str) -> InputError:
        return InputError(f"expected {wanted}, but found {self._tokens[-1]}")


def _is_name(token: str) -> bool:
    return token.isidentifier() and token not in _KEYWORDS


def _all_of(name: str, parts: Sequence[Expr]) -> Expr:
    return joined(name, *parts) if parts[1:] else parts[0]


def _negative(tree: Expr) -> Expr:
    return _CONSTANTS["-oo"] if tree is sympy.oo else joined("Mul", number(-1), tree)


def _log(argument: Expr, base: Expr) -> Expr:
    return build("Mul", build("log", argument), inverse(build("log", base)))
