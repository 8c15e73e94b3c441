"""One checker for each statement of the paper's Section 3.3.

Importing this package registers them all.
"""

from invariants.lemmas import (
    charging,
    costs,
    intervals,
    normal,
    primary,
    structure,
    theorems,
)

__all__ = [
    "charging",
    "costs",
    "intervals",
    "normal",
    "primary",
    "structure",
    "theorems",
]
