"""A campaign's instances per second, against an empty Hypothesis test and with a second worker.

    python tests/benchmarks/fuzzing.py [--seconds 20] [--rounds 3] [--mutants]

A campaign's time is that of the whole `vjrp fuzz` process, start-up included. Each figure is the
median over the rounds. It needs two idle cores, and exits with status 1 if a target is missed.
With --mutants it times instead how long each mutant takes to die and have its instance shrunk.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from statistics import median

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from verified_jrp.fuzz.campaign.loop import Campaign, drive
from verified_jrp.fuzz.campaign.pools import local_pool
from verified_jrp.fuzz.campaign.settings import Settings
from verified_jrp.fuzz.kill_matrix import lemmas_tripped
from verified_jrp.fuzz.mutants import MUTANTS

TRIPLES = st.lists(st.tuples(st.integers(), st.integers(), st.integers()), min_size=10, max_size=10)


def empty_test_rate():
    calls = []

    @settings(
        max_examples=2000, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )
    @given(TRIPLES)
    def empty(triples):
        calls.append(None)

    started = time.perf_counter()
    empty()
    return len(calls) / (time.perf_counter() - started)


def campaign_rate(workers, seconds, seed):
    with tempfile.TemporaryDirectory() as folder:
        flags = f"--json --workers {workers} --seconds {seconds} --seed {seed}".split()
        command = [sys.executable, "-m", "verified_jrp", "fuzz", "--out", folder, *flags]
        started = time.perf_counter()
        output = subprocess.run(command, capture_output=True, check=True).stdout
        elapsed = time.perf_counter() - started
    summary = json.loads(output)
    rarest = min(check["exercised"] for check in summary["checks"]) / summary["instances"]
    return summary["instances"] / elapsed, rarest


def time_to_kill(name, seconds):
    """The seconds until a shrunk kill, its check and its requests; or None if it takes longer."""
    campaign = Campaign(Settings(1, mutant=name))
    with local_pool(2) as pool:
        for _ in drive(campaign, pool, seconds=seconds):
            found = campaign.results.violations
            checks = (
                found.keys() & {"rules"}
                if MUTANTS[name].harmless
                else lemmas_tripped(campaign.results)
            )
            for check in checks:
                if found[check].shrunk and campaign.seconds <= seconds:
                    return campaign.seconds, check, found[check].shrunk.requests
    return None


def time_mutants(seconds):
    missed = False
    for name in MUTANTS:
        kill = time_to_kill(name, seconds)
        missed |= kill is None or kill[2] > 8
        print(
            f"{name}:", "{:.1f} s, {}, {} requests".format(*kill) if kill else "MISSED", flush=True
        )
    return int(missed)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--mutants", action="store_true")
    args = parser.parse_args()
    if args.mutants:
        return time_mutants(args.seconds)
    empty_test_rate()  # warms up
    rounds = [
        (empty_test_rate(), *campaign_rate(1, args.seconds, k), *campaign_rate(2, args.seconds, k))
        for k in range(1, args.rounds + 1)
    ]
    empty, one, _, two, _ = map(median, zip(*rounds, strict=True))
    print(f"per second: {empty:.0f} empty tests, {one:.0f} with one worker, {two:.0f} with two")
    targets = [
        ("one worker over the empty test", one / empty, 0.2),
        ("two workers over one", two / one, 1.7),
        ("the rarest check's share, in the worst round", min(row[4] for row in rounds), 0.05),
    ]
    for name, figure, least in targets:
        print(f"{name}: {figure:.3f} ({'met' if figure >= least else 'MISSED'}: at least {least})")
    return int(any(figure < least for _, figure, least in targets))


if __name__ == "__main__":
    sys.exit(main())
