"""Where algebraic numbers stop. Each limit is on a size, so a refusal never depends on a clock."""

from contextvars import ContextVar

MAX_DEGREE = 64  # of the polynomial that defines one root
MAX_NESTED = 32  # the earlier roots on which one root depends
MAX_DEFINITION = 100_000  # the bits in the polynomial that defines one root
MAX_TERMS = 5_000  # of one number, or formed by one product
MAX_FIELD = 32  # the degree of the field in which a divisor lies
MAX_PRECISION = 1 << 16  # the bits spent on one comparison

nesting = ContextVar("nesting", default=MAX_NESTED)  # a caller may give up sooner


class TooComplex(ArithmeticError):
    """An exact result is past one of these limits. Nothing is ever guessed instead."""
