"""The mutants of a source file: mutmut's operators, and a few more that weaken a check.

mutmut's own runner leaves out decorated functions, and every lemma's checker is one. So its
operators are applied here, and run.py runs the tests.
"""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import libcst as cst
from libcst.metadata import MetadataWrapper, WhitespaceInclusivePositionProvider
from mutmut.mutation.mutators import mutation_operators

PAIRS = [("min", "max"), ("any", "all"), ("bisect_left", "bisect_right")]
OPPOSITES = dict(PAIRS) | {second: first for first, second in PAIRS}
LOOSER = {
    cst.Equal: (cst.LessThanEqual, cst.GreaterThanEqual),
    cst.NotEqual: (cst.LessThan, cst.GreaterThan),
}
# Edits that compute nothing: of zip's `strict`, of a dataclass's options, and of a cast's type.
IDLE = re.compile(r'(strict|repr|slots|frozen)= \{|\{strict=True\) =>|cast\(("| \{[^,]* => None)')
TOKEN = re.compile(r"\s*(?:\w+|[<>=!+-]=|\S)")


def never_true(node):
    yield node.with_changes(test=cst.Name("False"))


def dropped_statement(node):
    if isinstance(node.value, cst.Call | cst.Yield):
        yield cst.Pass()


def dropped_filter(node):
    if node.ifs:
        yield node.with_changes(ifs=())


def dropped_operand(node):
    for side in (node.left, node.right):
        yield side.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


def one_sided(node):
    if not isinstance(node.comparator, cst.SimpleString):
        for operator in LOOSER.get(type(node.operator), ()):
            yield node.with_changes(operator=operator())


def opposite(node):
    if isinstance(node.func, cst.Name) and node.func.value in OPPOSITES:
        yield node.with_changes(func=cst.Name(OPPOSITES[node.func.value]))


# A text that is wrapped in XX is changed already, so changing its case too would show no more.
OPERATORS = [row for row in mutation_operators if row[1] not in ("string.lower", "string.upper")]
OPERATORS += [
    (cst.If, "weakening", never_true),
    (cst.Expr, "weakening", dropped_statement),
    (cst.CompFor, "weakening", dropped_filter),
    (cst.BooleanOperation, "weakening", dropped_operand),
    (cst.ComparisonTarget, "weakening", one_sided),
    (cst.Call, "weakening", opposite),
]
OUTSIDE_FUNCTIONS = ("number", "name", "operator")  # the kinds of edit that are made to constants


@dataclass(frozen=True)
class Mutant:
    """`function` is None for code that runs on import. A test reaches it by running `lines`."""

    name: str
    path: Path
    function: str | None
    lines: range
    span: tuple[int, int]
    text: str

    def source(self):
        original = self.path.read_text("utf-8")
        return original[: self.span[0]] + self.text + original[self.span[1] :]


def mutants(path, label):
    """Every mutant of the file, each under a name that does not depend on line numbers."""
    source = path.read_text("utf-8")
    wrapper = MetadataWrapper(cst.parse_module(source))
    places = wrapper.resolve(WhitespaceInclusivePositionProvider)
    starts = [0, *accumulate(map(len, source.splitlines(keepends=True)))]
    seen = Counter()

    def span(node):
        ends = places[node].start, places[node].end
        return tuple(starts[end.line - 1] + end.column for end in ends)

    for node, function, statement in _nodes(wrapper.module, (), None, None):
        for kind, family, operator in OPERATORS:
            if not isinstance(node, kind) or not (function or family in OUTSIDE_FUNCTIONS):
                continue
            for changed in operator(node):
                old, new = (node.test, changed.test) if kind is cst.If else (node, changed)
                (start, stop), (first, last) = span(old), span(statement)
                text = wrapper.module.code_for_node(new)
                edited = source[first:start] + text + source[stop:last]
                name = f"{label} {function or '(import)'}: {_change(source[first:last], edited)}"
                if IDLE.search(name):
                    continue
                seen[name] += 1
                name += f" #{seen[name]}" * (seen[name] > 1)
                lines = range(places[statement].start.line, places[old].end.line + 1)
                yield Mutant(name, path, function, lines, (start, stop), text)


def _nodes(node, scope, function, statement):
    """Each node that runs, with the outermost function and the statement that hold it."""
    if isinstance(node, cst.Annotation | cst.Import | cst.ImportFrom):
        return
    if isinstance(node, cst.BaseStatement):
        statement = node
    if isinstance(node, cst.If) and getattr(node.test, "value", None) == "TYPE_CHECKING":
        children = [node.orelse] if node.orelse else []
    else:
        children = node.children
        yield node, function, statement
    if isinstance(node, cst.ClassDef | cst.FunctionDef):
        scope = (*scope, node.name.value)
    for child in children:
        is_body = isinstance(node, cst.FunctionDef) and child is node.body
        yield from _nodes(
            child, scope, function or (".".join(scope) if is_body else None), statement
        )


def _change(before, after):
    """The tokens that differ and three on each side, as in `if tau {< => <=} time:`."""
    old, new = (TOKEN.findall(" ".join(re.sub("# .*", "", t).split())) for t in (before, after))
    most = min(len(old), len(new))
    head = next((k for k in range(most) if old[k] != new[k]), most)
    tail = next((k for k in range(most - head) if old[~k] != new[~k]), most - head)
    removed, added = ("".join(side[head : len(side) - tail]).strip() for side in (old, new))
    if len(removed) > 50:
        removed = f"{removed[:30]} ... {removed[-15:]}"
    if len(added) > 50:
        added = f"{added[:30]} ... {added[-15:]}"
    lead, rest = "".join(old[max(0, head - 3) : head]), "".join(old[len(old) - tail :][:3])
    return f"{lead.strip()} {{{removed} => {added}}} {rest.strip()}".strip()
