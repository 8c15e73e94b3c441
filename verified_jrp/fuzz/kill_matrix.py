"""The kill matrix: which checks each mutant trips."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from invariants import CLAIMS
from invariants.guarantees import GUARANTEE_CLAIMS
from verified_jrp.fuzz.campaign.loop import Campaign, drive
from verified_jrp.fuzz.campaign.pools import Pool
from verified_jrp.fuzz.campaign.results import Results
from verified_jrp.fuzz.campaign.settings import Settings
from verified_jrp.fuzz.campaign.summary import failed
from verified_jrp.fuzz.mutants import every_mutant

MOST_ROUNDS = 20
KILLERS = {*CLAIMS, *GUARANTEE_CLAIMS} - {"rules"}


def hunt_mutants(pool: Pool, seed: int, examples: int) -> Iterator[tuple[str, Results]]:
    """Each mutant's name and campaign. One that survives its `examples` gets as many again."""
    for name in every_mutant():
        campaign = Campaign(Settings(seed, mutant=name))
        for rounds in range(1, MOST_ROUNDS + 1):
            for _ in drive(campaign, pool, examples=rounds * examples):
                campaign.digests.clear()
            if not is_surprise(name, campaign.results):
                break
        yield name, campaign.results


def lemmas_tripped(results: Results) -> list[str]:
    """The checks that count as a kill. `rules` is not one, and nor is a crash."""
    return [check for check in failed(results) if check in KILLERS]


def is_surprise(name: str, results: Results) -> bool:
    """Whether a kill is missing, or a mutant that is listed as harmless breaks a lemma."""
    is_harmless = bool(every_mutant()[name].harmless)
    return not results.violations or is_harmless == bool(lemmas_tripped(results))


def trippers(hunts: Mapping[str, Results]) -> dict[str, list[str]]:
    """For each check, the mutants that trip it."""
    return {check: [name for name in hunts if check in hunts[name].violations] for check in CLAIMS}
