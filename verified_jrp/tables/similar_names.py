"""Item names that a person may have meant as one."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable

from verified_jrp.model.errors import quote


def lookalike_warnings(names: Iterable[str]) -> list[str]:
    """A warning if names differ only in case, spaces, the form of letters or a final period."""
    seen: dict[str, str] = {}
    pairs = []
    for name in dict.fromkeys(names):
        key = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        if (first := seen.setdefault(key, name)) != name:
            pairs.append(f"{quote(first)} and {quote(name)}")
    if not pairs:
        return []
    shown = ", ".join(pairs[:3]) + f", and {len(pairs) - 3:,} more" * (len(pairs) > 3)
    return [f"warning: names that differ only in case or typing are different items: {shown}"]
