"""A campaign's state as JSON, the way its folder stores it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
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
from verified_jrp.fuzz.campaign.corpus import Corpus, Member
from verified_jrp.fuzz.campaign.loop import Campaign, Earlier
from verified_jrp.fuzz.campaign.results import Refusals, Results, Tightest, Violation, unpack
from verified_jrp.fuzz.campaign.settings import Example, Settings

T = TypeVar("T")
FORMAT = 2
_SINCE_FORMAT_2: dict[str, object] = {
    "statements": {},
    "refusals": None,
    "corpus": {},
    "niches": {},
    "fingerprint": {},
    "earlier": [],
    "skipped": 0,
}
_COUNTS = ("arithmetic", "exercised", "undecided", "violated")


def campaign_to_json(campaign: Campaign) -> dict[str, object]:
    results, niches = campaign.results, campaign.corpus.niches
    members = {m.example.position: m.example.instance for row in niches.values() for m in row}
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
        "statements": results.statements,
        "refusals": results.refusals and results.refusals._asdict(),
        "corpus": members,
        "niches": {niche: {m.example.position: m.rank for m in niches[niche]} for niche in niches},
        "fingerprint": campaign.fingerprint,
        "earlier": [part._asdict() for part in campaign.earlier],
        "skipped": campaign.skipped,
    }


def campaign_from_json(data: object) -> Campaign:
    """Raises `ValueError`, or its subclass `InputError`, where the data is damaged."""
    keys = ("settings", "seconds", "shards", "unfinished", *_COUNTS, "tightest", "violations")
    fields = as_object(data, (*keys, *_SINCE_FORMAT_2))
    counts = {name: Counter(field(fields, name, _each(as_integer))) for name in _COUNTS}
    unfinished = field(fields, "unfinished", _each(_listed(_or_null(_float))))
    return Campaign(
        field(fields, "settings", _settings),
        Results(
            **counts,
            tightest=field(fields, "tightest", _each(_tightest)),
            violations=field(fields, "violations", _each(_violation)),
            statements=field(fields, "statements", _each(as_text)),
            refusals=field(fields, "refusals", _or_null(_refusals)),
        ),
        field(fields, "shards", as_integer),
        {int(number): scores for number, scores in unfinished.items()},
        field(fields, "seconds", _float),
        _corpus(
            field(fields, "corpus", _each(as_text)), field(fields, "niches", _each(_each(_float)))
        ),
        field(fields, "fingerprint", _each(as_text)),
        list(field(fields, "earlier", _listed(_earlier))),
        field(fields, "skipped", as_integer),
    )


def from_format_1(data: object) -> tuple[object, str | None]:
    """The same state in format 2, and the SHA-256 of the file that defined its policy.

    Format 1 has no corpus, and no fingerprint but that hash.
    """
    fields = dict(as_mapping(data))
    settings = dict(as_mapping(fields.get("settings")))
    source = _or_null(as_text)(settings.pop("source", None))
    settings |= {"claims": [], "program": None, "within": None}
    return fields | _SINCE_FORMAT_2 | {"settings": settings}, source


def _settings(data: object) -> Settings:
    fields = as_object(data, ("seed", "mutant", "policy", "drop", "claims", "program", "within"))
    seed = int(field(fields, "seed", as_text))
    mutant, policy, drop, program, within = (
        field(fields, key, _or_null(as_text))
        for key in ("mutant", "policy", "drop", "program", "within")
    )
    assumption = None if drop is None else ASSUMPTIONS[ASSUMPTIONS.index(drop)]
    claims = field(fields, "claims", _listed(as_text))
    return Settings(seed, mutant, policy, assumption, claims, program, within)


def _corpus(members: Mapping[str, str], niches: Mapping[str, Mapping[str, float]]) -> Corpus:
    examples = {
        position: Example(len(unpack(text).requests), int(position), text)
        for position, text in members.items()
    }
    corpus = Corpus()
    for niche, ranks in niches.items():
        for position, rank in ranks.items():
            if position not in examples:
                raise ValueError(f"its corpus lacks the instance {position}")
            corpus.offer(niche, Member(rank, examples[position]))
    return corpus


def _refusals(data: object) -> Refusals:
    fields = as_object(data, Refusals._fields)
    instances, position = (field(fields, key, as_integer) for key in ("instances", "position"))
    return Refusals(instances, position, field(fields, "reason", as_text))


def _earlier(data: object) -> Earlier:
    fields = as_object(data, Earlier._fields)
    return Earlier(field(fields, "instances", as_integer), field(fields, "code", as_text))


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


def _listed(read: Callable[[object], T]) -> Callable[[object], tuple[T, ...]]:
    return lambda data: tuple(map(read, as_list(data)))


def _or_null(read: Callable[[object], T]) -> Callable[[object], T | None]:
    return lambda data: None if data is None else read(data)
