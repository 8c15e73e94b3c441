"""How deep a chain of dependent quadratic roots each kind of exact number can follow.

    python tests/benchmarks/algebraic_numbers.py [--seconds 10]

Root k is the positive solution of y^2 + y/(k+1) = k + 1 + x + x^2, where x is the root before it.
At each step the number must confirm that equation as a tie, and order the two roots, as a run and
its checkers must. Each kind gets a process with a limit on CPU time, so this needs a Unix system.
"""

import argparse
import resource
import subprocess
import sys
import time

from invariants.algebraic.limits import MAX_NESTED

DEEPEST = MAX_NESTED + 1


def by_radicals(number, square_root, is_zero):
    def step(x, k):
        slope, amount = number(1) / (k + 1), k + 1 + x + x * x
        y = (square_root(slope * slope + 4 * amount) - slope) / 2
        return y, is_zero(y * y + slope * y - amount)

    return number(1), step


def sympy_radicals():
    import sympy

    return by_radicals(sympy.Integer, sympy.sqrt, lambda value: sympy.expand(value) == 0)


def flint_ring(name):
    from flint.types import _gr

    ring = getattr(_gr, name).new()
    one, step = by_radicals(ring, lambda value: value.sqrt(), lambda value: value.is_zero())
    return one, step, ring.gt


def z3_fields():
    from z3.z3rcf import MkRoots, RCFNum

    def step(x, k):
        slope, amount = RCFNum(f"1/{k + 1}"), x * x + x + (k + 1)
        y = MkRoots([-amount, slope, RCFNum(1)])[-1]
        return y, y * y + slope * y == amount

    return RCFNum(1), step


def tower():
    from invariants.algebraic.numbers import first_root
    from invariants.numbers import ONE, ZERO

    def step(x, k):
        slope, amount = ONE / (k + 1), k + 1 + x + x * x
        y = first_root([-amount, slope, ONE], ZERO, None)
        return y, y * y + slope * y == amount

    return ONE, step


KINDS = {
    "sympy radicals": sympy_radicals,
    "FLINT qqbar": lambda: flint_ring("gr_real_qqbar_ctx"),
    "FLINT Calcium": lambda: flint_ring("gr_real_ca_ctx"),
    "z3 real closed fields": z3_fields,
    "invariants.algebraic.numbers": tower,
}


def follow(kind, seconds):
    """Print the CPU time after each root, until the process is stopped."""
    x, step, *greater = KINDS[kind]()
    started = time.process_time()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (round(started) + seconds,) * 2)
    for k in range(1, DEEPEST + 1):
        y, tie = step(x, k)
        if not (tie and (greater[0](y, x) if greater else y > x)):
            raise SystemExit("undecided")
        x = y
        print(time.process_time() - started, flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=int, default=10, help="of CPU time for each kind")
    parser.add_argument("--kind", choices=KINDS, help="follow the chain in this process")
    args = parser.parse_args()
    if args.kind:
        return follow(args.kind, args.seconds)
    print(f"{'kind':24}{'roots':>6}{'seconds':>9}  then")
    for kind in KINDS:
        command = [sys.executable, __file__, "--kind", kind, "--seconds", str(args.seconds)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        times = [0, *map(float, done.stdout.split())]
        then = "out of time" if done.returncode < 0 else done.stderr.strip().split("\n")[-1]
        print(f"{kind:24}{len(times) - 1:6}{times[-1]:9.2f}  {then or 'the end of the chain'}")


if __name__ == "__main__":
    main()
