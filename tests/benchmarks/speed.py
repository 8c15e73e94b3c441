"""Speed and memory on a long order log, as ratios to a baseline timed in the same run.

    python tests/benchmarks/speed.py
    python tests/benchmarks/speed.py BASELINE.py [LOG.csv.gz] [--whole-log]

With no arguments the log is invented from a seed, and the baseline is the literal algorithm.
Otherwise `python BASELINE.py 0 N` must run the log's first N rows of positive quantity, which is
the third column, and its time on 30,000 rows is the unit. Each figure is the CPU time of a whole
process. It needs a Unix system.
"""

import argparse
import csv
import gzip
import json
import os
import random
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

FLAGS = ["--levels", "10:8,25:3,60:1", "--rate", "1/100", "--time-unit", "hour"]
VJRP = [sys.executable, "-m", "verified_jrp"]
LITERAL = ["--policy", "verified_jrp.online.paper.literal:LiteralAlgorithm"]
SMALL = Path(__file__).parents[1] / "cases" / "tie-two-levels.json"
INVENTED_ROWS = 600

# Checks the paper's algorithm until it has used some CPU seconds. Prints how far it got.
CHECKED_UNTIL = """
import gc, sys, time
from verified_jrp import Cost, Delay, read_log, run
gc.set_threshold(100_000)
def progress(stage, served, rows):
    if time.process_time() > float(sys.argv[2]) and rows:
        print(f"{served:,} of {rows:,} rows served and checked")
        sys.exit()
cost = Cost.levels([(10, 8), (25, 3), (60, 1)])
log = read_log(sys.argv[1], cost, Delay.linear("1/100"), time_unit="hour")
assert not run(log, seconds=0, progress=progress).violations
print("all rows served and checked")
"""


def measure(command, scratch):
    """CPU seconds, peak megabytes and standard output. Bytecode is cached, as once installed."""
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": str(scratch / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            command, stdout=output, stderr=subprocess.DEVNULL, env=environment
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"failed: {command}")
        output.seek(0)
        per_megabyte = 1e6 if sys.platform == "darwin" else 1e6 / 1024
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / per_megabyte, output.read()


def timed_run(label, log, flags, unit, scratch, target=""):
    """Print the figures of one `vjrp run --json`, and return its services."""
    seconds, megabytes, output = measure([*VJRP, "run", log, *FLAGS, *flags, "--json"], scratch)
    result = json.loads(output)
    assert result["cost"]["total"] is not None
    assert {check["status"] for check in result.get("checks", [])} <= {"held", "vacuous"}
    services = result["services"]
    digits = max(len(service["time"].partition("/")[2]) for service in services)
    print(f"{label}, {' '.join(flags)}: {seconds:.1f} s, {megabytes:,.0f} MB")
    print(f"  {seconds / unit:.2f} units{target and f' (target {target})'}", end="; ")
    print(f"{len(services):,} services, denominators of up to {digits:,} digits", flush=True)
    return services


def invented_log(count, scratch):
    """Baskets of 1 to 40 rows, about 10 minutes apart, in which a few items are popular."""
    chance, now, path = random.Random(0), datetime(2020, 1, 1), scratch / "invented.csv"
    rows = []
    while len(rows) < count:
        now += timedelta(minutes=chance.randint(1, 19))
        for _ in range(chance.randint(1, 40)):
            item = f"item {int(500 * chance.random() ** 2)}"
            rows.append((now, item, chance.choice([1, 1, 2, 3, 6, 12, 24, 96])))
    with path.open("w", newline="") as target:
        csv.writer(target).writerows([("time", "item", "quantity"), *rows[:count]])
    return path


def first_rows(log, count, scratch):
    path = scratch / f"{count}.csv"
    with gzip.open(log, "rt", newline="") as source, path.open("w", newline="") as target:
        rows, writer = csv.reader(source), csv.writer(target)
        writer.writerow(next(rows))
        positive = (row for row in rows if int(row[2]) > 0)
        writer.writerows(row for _, row in zip(range(count), positive, strict=False))
    return path


def start_up(scratch):
    commands = [sys.executable, "-c", "pass"], [*VJRP, "run", SMALL, "--no-check"]
    rounds = [[measure(command, scratch)[0] for command in commands] for _ in range(21)]
    bare, small = (sorted(times)[10] for times in zip(*rounds, strict=True))
    print(f"small instance, --no-check: {small * 1000:.0f} ms, median of 21")
    print(f"  {small / bare:.1f} times a bare Python start of {bare * 1000:.0f} ms (target 10)\n")


def against_literal(scratch):
    log, label = invented_log(INVENTED_ROWS, scratch), f"{INVENTED_ROWS:,} invented rows"
    literal = [*VJRP, "run", log, *FLAGS, *LITERAL, "--no-check", "--json"]
    unit, _, output = measure(literal, scratch)
    print(f"{label}, the literal algorithm: {unit:.1f} s, which is the unit")
    assert timed_run(label, log, ["--no-check"], unit, scratch) == json.loads(output)["services"]
    timed_run(label, log, ["--seconds", "0"], unit, scratch)
    timed_run(label, log, ["--policy", "guarded", "--no-check"], unit, scratch)
    timed_run(label, log, ["--policy", "guarded", "--seconds", "0"], unit, scratch)


def against_baseline(baseline, log, scratch):
    """Returns the unit."""
    unit, _, printed = measure([sys.executable, baseline, "0", "30000"], scratch)
    print(f"30,000 rows, baseline: {unit:.1f} s, which is the unit")
    rows = first_rows(log, 30_000, scratch)
    for flags, target in ((["--no-check"], 1), (["--seconds", "0"], 5)):
        services = timed_run("30,000 rows", rows, flags, unit, scratch, target)
        assert printed.decode().split() == [str(len(services)), services[-1]["time"]]
    return unit


def whole_log(log, unit, scratch):
    for flags, target in (
        (["--no-check"], "12, in 1,000 MB"),
        (["--policy", "guarded", "--no-check"], "12, in 1,000 MB"),
        (["--policy", "guarded", "--seconds", "0"], 40),
    ):
        timed_run("the whole log", log, flags, unit, scratch, target)
    command = [sys.executable, "-c", CHECKED_UNTIL, log, str(40 * unit)]
    seconds, megabytes, output = measure(command, scratch)
    print(f"the whole log, every check: {seconds:.0f} s, {megabytes:,.0f} MB")
    print(f"  {seconds / unit:.1f} units; {output.decode().strip()}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("baseline", type=Path, nargs="?")
    parser.add_argument("log", type=Path, nargs="?")
    parser.add_argument("--whole-log", action="store_true", help="takes about 70 units")
    args = parser.parse_args()
    if args.whole_log and args.baseline is None:
        parser.error("--whole-log needs a baseline and a log")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        start_up(scratch)
        if args.baseline is None:
            return against_literal(scratch)
        log = args.log or args.baseline.resolve().parents[1] / "logs" / "retail-year.csv.gz"
        unit = against_baseline(args.baseline, log, scratch)
        if args.whole_log:
            whole_log(log, unit, scratch)


if __name__ == "__main__":
    main()
