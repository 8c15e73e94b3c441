"""Reading a formula by a whitelist. Nothing in the text is ever evaluated as code."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

from invariants.numbers import ONE, ZERO, Rational
from verified_jrp.model.errors import InputError, LimitError, quote
from verified_jrp.model.formulas.sizes import MAX_DIGITS, MAX_LENGTH, require_shallow
from verified_jrp.model.numbers import rational

T = TypeVar("T")


class Tree(NamedTuple):
    """A formula as written. A condition is a formula whose value is 1 where it holds, else 0."""

    operation: str
    arguments: tuple[Tree, ...] = ()
    value: Rational = ZERO
    is_condition: bool = False

    def uses(self, *operations: str) -> bool:
        return self.operation in operations or any(a.uses(*operations) for a in self.arguments)


_ONE_ARGUMENT = "abs sqrt cbrt exp expm1 ln log1p log2 log10 sin cos tan atan sinh cosh tanh"
_ARGUMENTS = dict.fromkeys(_ONE_ARGUMENT.split(), (1, 1)) | {
    "log": (1, 2),
    "pow": (2, 2),
    "eq": (2, 2),
    "ne": (2, 2),
    "min": (2, MAX_LENGTH),
    "max": (2, MAX_LENGTH),
    "heaviside": (1, 1),
    "piecewise": (1, MAX_LENGTH),
}
_STAIRCASES = ("floor", "ceil", "ceiling", "round", "int", "mod", "frac")
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_RELATIONS = {"eq": "==", "ne": "!="}  # as sympy prints them
_SYNONYMS = {
    "^": "**",
    "&": "and",
    "|": "or",
    "~": "not",
    "arctan": "atan",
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
_CONSTANTS = {
    "pi": Tree("pi"),
    "e": Tree("exp", (Tree("number", value=ONE),)),
    "E": Tree("exp", (Tree("number", value=ONE),)),
    "True": Tree("number", value=ONE, is_condition=True),
    "False": Tree("number", value=ZERO, is_condition=True),
}
_KEYWORDS = ("and", "or", "not", "if", "else")
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|[A-Za-z_][A-Za-z_0-9]*|\*\*|[<>=!]=|[{_RAISED}]+|(\S)")


def parse(text: str, variable: str) -> Tree:
    """Read a formula in one variable.

    >>> parse("2t^2", "t") == parse("2 * t**2", "t")
    True
    """
    if len(text) > MAX_LENGTH:
        raise LimitError(f"an expression may have at most {MAX_LENGTH:,} characters")
    parser = _Parser(text, variable)
    tree = parser.formula()
    parser.expect("")
    return _value(tree)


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
        self._depth = 0
        self._tokens = list(_tokens(text))[::-1]  # the next one is last

    def expect(self, token: str) -> None:
        if not self._take(token):
            raise self._unexpected(quote(token) if token else "an operator")

    def formula(self) -> Tree:
        tree = self._joined("or", lambda: self._joined("and", self._negation))
        if not self._take("if"):
            return tree
        condition = _condition(self._nested(self.formula))
        self.expect("else")
        otherwise = _value(self._nested(self.formula))
        return Tree("piecewise", (_value(tree), condition, otherwise, _CONSTANTS["True"]))

    def _joined(self, word: str, part: Callable[[], Tree]) -> Tree:
        parts = [part()]
        while self._take(word):
            parts.append(part())
        return _logic(word, *parts) if parts[1:] else parts[0]

    def _negation(self) -> Tree:
        if self._take("not"):
            return _logic("not", self._nested(self._negation))
        left, tests = self._sum(), []
        while (relation := self._next) in _COMPARISONS:
            self._tokens.pop()
            right = self._sum()
            tests.append(Tree(relation, (_value(left), _value(right)), is_condition=True))
            left = right
        return _logic("and", *tests) if tests else left

    def _sum(self) -> Tree:
        terms = [self._product()]
        while (sign := self._next) in ("+", "-"):
            self._tokens.pop()
            term = self._product()
            terms.append(term if sign == "+" else _apply("negative", term))
        return _apply("+", *terms) if terms[1:] else terms[0]

    def _product(self) -> Tree:
        factors = [self._signed()]
        while True:
            if self._take("/"):
                factors.append(_apply("reciprocal", self._signed()))
            elif self._take("*") or self._next == "(" or _is_name(self._next):
                factors.append(self._signed())
            else:
                return _apply("*", *factors) if factors[1:] else factors[0]

    def _signed(self) -> Tree:
        if self._take("-"):
            return _apply("negative", self._nested(self._signed))
        if self._take("+"):
            return _value(self._nested(self._signed))
        base = self._atom()
        return _apply("pow", base, self._nested(self._signed)) if self._take("**") else base

    def _atom(self) -> Tree:
        token = self._next
        if self._take("("):
            tree = self._nested(self.formula)
            self.expect(")")
            return tree
        if re.fullmatch(_NUMBER, token):
            self._tokens.pop()
            return Tree("number", value=_number(token))
        if not _is_name(token):
            raise self._unexpected("a number, a name or '('")
        self._tokens.pop()
        if token == self._variable:
            return Tree("variable")
        return _CONSTANTS[token] if token in _CONSTANTS else self._call(token)

    def _call(self, written: str) -> Tree:
        name = written.lower()
        if name not in _ARGUMENTS:
            raise self._unknown(written)
        self.expect("(")
        read = self._case if name == "piecewise" else lambda: (_value(self.formula()),)
        arguments = [self._nested(read)]
        while self._take(","):
            arguments.append(self._nested(read))
        self.expect(")")
        least, most = _ARGUMENTS[name]
        if not least <= len(arguments) <= most:
            raise InputError(f"{written} cannot take {len(arguments)} argument(s)")
        flat = tuple(tree for group in arguments for tree in group)
        return Tree(_RELATIONS.get(name, name), flat, is_condition=name in _RELATIONS)

    def _case(self) -> tuple[Tree, ...]:
        self.expect("(")
        value = _value(self.formula())
        self.expect(",")
        condition = _condition(self.formula())
        self.expect(")")
        return value, condition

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

    def _unknown(self, name: str) -> InputError:
        if self._next != "(":
            return InputError(f"unknown symbol {quote(name)}; the variable is {self._variable}")
        if name.lower() in _STAIRCASES:
            return InputError(f"{name} jumps, and the function must be continuous")
        return InputError(f"unknown function {quote(name)}; known are {', '.join(_ARGUMENTS)}")


def _is_name(token: str) -> bool:
    return token.isidentifier() and token not in _KEYWORDS


def _number(token: str) -> Rational:
    try:
        return rational(token, MAX_DIGITS)
    except LimitError:
        raise LimitError(f"the constant {quote(token)} has over {MAX_DIGITS:,} digits") from None


def _apply(operation: str, *arguments: Tree) -> Tree:
    return Tree(operation, tuple(map(_value, arguments)))


def _logic(operation: str, *arguments: Tree) -> Tree:
    return Tree(operation, tuple(map(_condition, arguments)), is_condition=True)


def _value(tree: Tree) -> Tree:
    if tree.is_condition:
        raise InputError("a condition stands where a number is needed; put it in a Piecewise")
    return tree


def _condition(tree: Tree) -> Tree:
    if not tree.is_condition:
        raise InputError("a number stands where a condition, such as a comparison, is needed")
    return tree
