"""How long a campaign takes, from scratch, to refute each of the false conjectures.

    python -m tests.benchmarks.refute [--seed 1] [--workers 2] [--seconds 600] [NAME ...]

Each conjecture gets a campaign of its own, which ends at its first counterexample. The seconds are
those on the clock, with the start of the workers and without shrinking. The instances are those
judged by then. The exit status is 1 if a conjecture survives.
"""

import argparse
import os
import sys

from tests.benchmarks import conjectures
from verified_jrp.fuzz.campaign.loop import Campaign, drive
from verified_jrp.fuzz.campaign.pools import local_pool
from verified_jrp.fuzz.campaign.settings import Settings

NAMES = [*(claim.__name__ for claim in conjectures.ABOUT_STRUCTURE), "ratio_10", "ratio_15"]


def refute(name, seed, workers, seconds):
    campaign = Campaign(Settings(seed, claims=(f"{conjectures.__name__}:{name}",)))
    with local_pool(workers) as pool:
        for _ in drive(campaign, pool, seconds=seconds):
            if name in campaign.results.violations:
                break
    return campaign


def cpu_seconds():
    return sum(os.times()[:4])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", default=NAMES, metavar="NAME")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=600)
    args = parser.parse_args()
    print("| conjecture | instances | seconds | CPU seconds |\n|---|---|---|---|")
    survivors = 0
    for name in args.names:
        before = cpu_seconds()
        campaign = refute(name, args.seed, args.workers, args.seconds)
        survived = name not in campaign.results.violations
        survivors += survived
        instances = f"{'survived ' * survived}{campaign.results.instances:,}"
        times = f"{campaign.seconds:.0f} | {cpu_seconds() - before:.0f}"
        print(f"| `{name}` | {instances} | {times} |", flush=True)
    return int(bool(survivors))


if __name__ == "__main__":
    sys.exit(main())
