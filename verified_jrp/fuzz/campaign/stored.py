"""A campaign's state as JSON, the way its folder stores it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import asdict
from typing import TypeVar

from verified_jrp.documents.json_values import (
    as_integer,
    as_list,
    as_mapping,
    as_object,
    as_rational,
    as_text,
    field,
)
from verified_jrp.fuzz.broken_assumptions import ASSUMPTIONS
from verified_jrp.fuzz.campaign.loop import Campaign
from verified_jrp.fuzz.campaign.results import Example, Results, Tightest, Violation, unpack
from verified_jrp.fuzz.campaign.settings import Settings

T = TypeVar("T")
_COUNTS = ("arithmetic", "exercised", "undecided", "violated")


def campaign_to_json(campaign: Campaign) -> dict[str, object]:
    results = campaign.results
    return {
        "settings": asdict(campaign.settings) | {"seed": str(campaign.settings.seed)},
        "seconds": campaign.seconds,
        "shards": campaign.shards,
        "unfinished": campaign.unfinished,
        **{name: getattr(results, name) for name in _COUNTS},
        "tightest": {
            check: {"tightness": None if ratio is None else str(ratio), "example": case._asdict()}
            for check, (ratio, case) in results.tightest.items()
        },
        "violations": {
            check: {"found": found._asdict(), "note": note, "shrunk": shrunk and shrunk._asdict()}
            for check, (found, note, shrunk) in results.violations.items()
        },
    }


def campaign_from_json(data: object) -> Campaign:
    """Raises `ValueError`, or its subclass `InputError`, where the data is damaged."""
    keys = ("settings", "seconds", "shards", "unfinished", *_COUNTS, "tightest", "violations")
    fields = as_object(data, keys)
    counts = {name: Counter(field(fields, name, _each(as_integer))) for name in _COUNTS}
    unfinished = field(fields, "unfinished", _each(lambda row: tuple(map(_float, as_list(row)))))
    return Campaign(
        field(fields, "settings", _settings),
        Results(
            **counts,
            tightest=field(fields, "tightest", _each(_tightest)),
            violations=field(fields, "violations", _each(_violation)),
        ),
        field(fields, "shards", as_integer),
        {int(number): scores for number, scores in unfinished.items()},
        field(fields, "seconds", _float),
    )


def _settings(data: object) -> Settings:
    fields = as_object(data, ("seed", "mutant", "policy", "drop", "source"))
    seed = int(field(fields, "seed", as_text))
    mutant, policy, drop, source = (
        field(fields, key, _or_null(as_text)) for key in ("mutant", "policy", "drop", "source")
    )
    assumption = None if drop is None else ASSUMPTIONS[ASSUMPTIONS.index(drop)]
    return Settings(seed, mutant, policy, assumption, source)


def _tightest(data: object) -> Tightest:
    fields = as_object(data, ("tightness", "example"))
    tightness = field(fields, "tightness", _or_null(as_rational))
    return Tightest(tightness, field(fields, "example", _example))


def _violation(data: object) -> Violation:
    fields = as_object(data, ("found", "note", "shrunk"))
    shrunk = field(fields, "shrunk", _or_null(_example))
    return Violation(field(fields, "found", _example), str(fields["note"]), shrunk)


def _example(data: object) -> Example:
    fields = as_object(data, Example._fields)
    text = field(fields, "instance", as_text)
    return Example(len(unpack(text).requests), field(fields, "position", as_integer), text)


def _float(data: object) -> float:
    return float(str(data))


def _each(read: Callable[[object], T]) -> Callable[[object], dict[str, T]]:
    return lambda data: {key: read(value) for key, value in as_mapping(data).items()}


def _or_null(read: Callable[[object], T]) -> Callable[[object], T | None]:
    return lambda data: None if data is None else read(data)
