"""Mutation testing of invariants/: does some test fail for each small edit of the checkers?

    python -m tests.mutation.run [FILE ...]

It prints the score, and exits with 1 if a mutant survives that survivors.toml does not explain, or
if that file lists one that no longer survives. No source file is changed: each mutant lives in a
forked process, which runs only the tests that reach the edit, and stops at the first failure.
"""

import argparse
import gc
import json
import os
import resource
import signal
import sys
import time
import tomllib
from collections import Counter, defaultdict
from functools import partial
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType

import coverage
import pytest
from _pytest.runner import runtestprotocol

from tests.mutation.edits import mutants

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "invariants"
# The property tests are left out. They are slow, and a kill should not hang on a lucky draw.
TESTS = [str(ROOT / "tests" / "invariants"), "-m", "not hypothesis and not slow"]
QUIET = ["-p", "no:terminal", "-p", "no:cacheprovider", "--assert=plain"]
MOST_BYTES = 4 * 2**30
MOST_WAIT = 100  # seconds for one test, as a deadlock takes no CPU time


def forked(job):
    """What the job returns in a process of its own, or None if that process is killed."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            with open(writing, "w") as pipe:
                json.dump(job(), pipe)
        except BaseException:
            sys.excepthook(*sys.exc_info())
            os._exit(1)
        os._exit(0)
    os.close(writing)
    with open(reading) as pipe:
        answer = pipe.read()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status > 0:
        sys.exit("the mutation run itself failed")
    return json.loads(answer) if status == 0 else None


def with_tests(job):
    """Collect the tests, and return `job(items)`; or None if they cannot be imported."""
    answers = []

    class Plugin:
        def pytest_runtestloop(self, session):
            if session.items and not session.testsfailed:
                answers.append(job(session.items))
            return True

        def pytest_runtest_makereport(self, item, call):
            outcome = "failed" if call.excinfo else "passed"  # with no traceback, which is slow
            return pytest.TestReport(item.nodeid, item.location, {}, outcome, None, call.when)

    if pytest.main([*TESTS, *QUIET], plugins=[Plugin()]) == pytest.ExitCode.INTERNAL_ERROR:
        raise RuntimeError("pytest failed, which shows nothing about the mutant")
    return answers[0] if answers else None


def fails(item, following):
    return any(report.failed for report in runtestprotocol(item, log=False, nextitem=following))


def survey(items):
    """Each test's CPU time, and for each line of each file the tests that run it."""
    tracer = coverage.Coverage(data_file=None, config_file=False, include=f"{PACKAGE}/*")
    seconds = []
    with tracer.collect():
        for number, item in enumerate(items):
            tracer.switch_context(str(number))
            start = time.process_time()
            if fails(item, None):
                raise AssertionError(f"{item.nodeid} fails without any mutant")
            seconds.append(time.process_time() - start)
    data = tracer.get_data()
    return seconds, {path: data.contexts_by_lineno(path) for path in data.measured_files()}


def first_failure(items, order, seconds):
    """The number of the first test that fails. One that runs far too long ends the process."""
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    for number, following in zip(order, [*order[1:], None], strict=False):
        signal.setitimer(signal.ITIMER_PROF, 3 + 10 * seconds[number])
        signal.alarm(MOST_WAIT)
        if fails(items[number], None if following is None else items[following]):
            return number
    return "survived"


def code_objects(code):
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from code_objects(constant)


def in_place(mutant, functions, run_tests):
    """Give the function that is already imported the mutant's code, and run the tests."""
    module = compile(mutant.source(), str(mutant.path), "exec", dont_inherit=True)
    for code in code_objects(module):
        if f"{code.co_qualname}.".startswith(f"{mutant.function}.") and code.co_name[0] != "<":
            for function in functions[str(mutant.path), code.co_qualname]:
                if function.__code__.co_freevars != code.co_freevars:
                    return "import"
                function.__code__ = code
    return run_tests()


def on_import(mutant, seconds):
    """Import everything afresh, with the mutant's source in place of the file."""
    get_code = SourceFileLoader.get_code

    def mutated(loader, name):
        if loader.path != str(mutant.path):
            return get_code(loader, name)
        return compile(mutant.source(), loader.path, "exec", dont_inherit=True)

    SourceFileLoader.get_code = mutated
    signal.setitimer(signal.ITIMER_PROF, 60)

    def run_tests(items):
        timings = seconds if len(items) == len(seconds) else [max(seconds)] * len(items)
        return first_failure(items, sorted(range(len(items)), key=timings.__getitem__), timings)

    return with_tests(run_tests)


def try_in_place(every, note, items):
    """The outcome of each mutant, which is "import" if it needs a fresh import; and the timings."""
    seconds, reached = forked(partial(survey, items))
    functions = defaultdict(list)
    for function in gc.get_objects():
        if type(function) is FunctionType:
            functions[function.__code__.co_filename, function.__code__.co_qualname].append(function)
    gc.freeze()
    kills = defaultdict(Counter)
    outcomes = dict.fromkeys((mutant.name for mutant in every), "import")
    for mutant in every:
        if not functions[str(mutant.path), mutant.function]:
            continue
        by_line, record = reached.get(str(mutant.path), {}), kills[mutant.path, mutant.function]
        tests = {int(test) for line in mutant.lines for test in by_line.get(str(line), ()) if test}
        if not tests:  # it may run on import
            continue
        order = sorted(tests, key=lambda test: (-record[test], seconds[test]))
        run_tests = partial(first_failure, items, order, seconds)
        outcomes[mutant.name] = outcome = forked(partial(in_place, mutant, functions, run_tests))
        record[outcome] += 1
        note(mutant.name, outcome)
    return outcomes, seconds


def survivors_of(every, log):
    """The names of the mutants that no test kills. `log` lists those that are known to die."""

    def note(name, outcome):
        if outcome == "survived":
            print("survived:", name, flush=True)
        elif log and outcome != "import":
            with log.open("a") as file:
                print(name, file=file)

    dead = set(log.read_text().splitlines()) if log and log.exists() else set()
    left = [mutant for mutant in every if mutant.name not in dead]
    answer = forked(partial(with_tests, partial(try_in_place, left, note)))
    outcomes, seconds = answer or sys.exit("the tests cannot be collected")
    for mutant in left:
        if outcomes[mutant.name] == "import":
            outcomes[mutant.name] = forked(partial(on_import, mutant, seconds))
            note(mutant.name, outcomes[mutant.name])
    return {name for name, outcome in outcomes.items() if outcome == "survived"}


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("files", nargs="*", type=Path, help="by default, all of invariants/")
    parser.add_argument("--log", type=Path, help="list kills in this file, and skip those listed")
    args = parser.parse_args()
    paths = [path.resolve() for path in args.files] or sorted(PACKAGE.rglob("*.py"))
    labels = {path.relative_to(PACKAGE).as_posix(): path for path in paths}
    every = [mutant for label, path in labels.items() for mutant in mutants(path, label)]
    alive = survivors_of(every, args.log)
    groups = tomllib.loads((Path(__file__).parent / "survivors.toml").read_text("utf-8"))["group"]
    listed = {name for group in groups for name in group["mutants"] if name.split()[0] in labels}
    for heading, names in (("UNEXPLAINED", alive - listed), ("NO SURVIVOR", listed - alive)):
        for name in sorted(names):
            print(f"{heading}: {name}")
    killed = len(every) - len(alive)
    print(f"{killed} of {len(every)} mutants killed; {len(alive & listed)} survivors explained.")
    return int(alive != listed)


if __name__ == "__main__":
    sys.exit(main())
