#!/usr/bin/env python3
"""Judge a record with the checker that is proved sound in Coq, and build that checker if need be.

The exit status is 0 if the record is accepted, 1 if it is rejected, 2 if it cannot be judged, and
3 for a fault of this program.
"""

from __future__ import annotations

import argparse
import fcntl
import gzip
import shutil
import subprocess
import sys
import traceback
import zlib
from pathlib import Path

from convert import CannotJudge, convert

HERE = Path(__file__).resolve().parent
PROGRAM = HERE / "build" / "judge"
INSTALL = "on Debian 12: apt-get install make coq ocaml-findlib libzarith-ocaml-dev"


def build() -> None:
    """Compile the proofs and the program, unless they are up to date."""
    if missing := [tool for tool in ("make", "coqc", "ocamlfind") if not shutil.which(tool)]:
        raise CannotJudge(f"the checker needs {', '.join(missing)} ({INSTALL})")
    with (HERE / "rules.mk").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # several commands may start at once
        if not PROGRAM.exists():
            print("Building the checker, which is needed only once.", file=sys.stderr)
        command = ["make", "-s", "-C", str(HERE.parent), "checker/build/judge"]
        made = subprocess.run(command, capture_output=True, text=True)
    if made.returncode:
        raise CannotJudge(f"the checker could not be built ({INSTALL}):\n{made.stderr.strip()}")


def read(name: str) -> bytes:
    try:
        data = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
        return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    except (OSError, EOFError, zlib.error) as error:
        raise CannotJudge(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None


def judge(numbers: str) -> tuple[int, str]:
    """The exit status, 0 or 1, and the verdict on a converted record."""
    done = subprocess.run([PROGRAM], input=numbers, capture_output=True, text=True)
    if done.returncode == 2 and done.stdout:
        raise CannotJudge(done.stdout.strip())
    if done.returncode not in (0, 1):
        raise RuntimeError(f"the checker failed: {done}")
    return done.returncode, done.stdout.strip()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("record", help="a record, which may be gzipped, or - for standard input")
    name = parser.parse_args().record
    try:
        numbers = convert(read(name))
        build()
        status, verdict = judge(numbers)
    except CannotJudge as error:
        print(f"{parser.prog}: cannot judge {name}: {error}", file=sys.stderr)
        return 2
    except Exception:
        traceback.print_exc()
        return 3
    print(verdict)
    return status


if __name__ == "__main__":
    sys.exit(main())
