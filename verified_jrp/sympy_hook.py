"""Makes `sympy.sympify` exact on the numbers of a result, without importing sympy.

sympy rounds a gmpy2 rational to a `Float` when it uses FLINT for its own arithmetic, and FLINT is
always installed here. So exact converters are registered as soon as somebody imports sympy.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import ModuleType

    from invariants.numbers import Number


def install() -> None:
    if sys.modules.get("sympy") is not None:
        _register()
    else:
        sys.meta_path.insert(0, _AfterSympy())


class _AfterSympy:
    """Leaves the finding of sympy to the other finders, and registers once it has been loaded."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != "sympy":
            return None
        finders = (finder for finder in sys.meta_path if not isinstance(finder, _AfterSympy))
        spec = next(
            filter(None, (finder.find_spec(name, path, target) for finder in finders)), None
        )
        if spec is not None and spec.loader is not None:
            execute = spec.loader.exec_module

            def execute_and_register(module: ModuleType) -> None:
                execute(module)
                if module.__name__ == name:
                    _register()

            vars(spec.loader)["exec_module"] = execute_and_register
        return spec


def _register() -> None:
    from invariants.algebraic.numbers import Algebraic
    from invariants.intervals import Interval
    from invariants.numbers import Rational

    sympy, converter = sys.modules["sympy"], import_module("sympy.core.sympify").converter
    converter[Rational] = lambda x: sympy.Rational(int(x.numerator), int(x.denominator))
    converter[type(Rational(0).numerator)] = lambda x: sympy.Integer(int(x))
    converter[Interval] = lambda x: sympy.Interval(*map(sympy.sympify, x))
    converter[Algebraic] = _algebraic


def _algebraic(number: Number) -> object:
    from verified_jrp.model.formulas.closed_forms import number_form

    return number_form(number)
