"""The proven inequalities as data, and the linear program that turns them into a ratio.

The quantities are those of proofs_notes/sharper-bound.md, and for `PAPER` those of the paper's
closing calculation. A floating-point solver proposes an answer, and `invariants` checks it exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from invariants.numbers import Rational
from invariants.ratio.multipliers import COST, Inequality, System, require_proof, require_worst_case
from invariants.ratio.sharper import DISCOUNT, INDIVIDUAL, SHARED
from invariants.schedule import Rejected

LARGEST_DENOMINATOR = 10_000  # of the rationals that are guessed from the solver's floats
NUDGE = 1e-4  # slack in every inequality makes the solver prefer small multipliers

PAPER = System(
    (
        Inequality(("lemma-12",), {COST: 1}, {"P": 2, "U": 2, "T": 2, "N": 2}),
        Inequality(("lemma-16",), {"T": 1}, {"P": 3, "U": 3}),
        Inequality(("lemma-18",), {"U": 1}, {"N": 3}),
        Inequality(("lemma-19",), {"P": 1}, {"OPT": 3}),
        Inequality(("lemma-20",), {"N": 1}, {"intervals": 3}),
        Inequality(("lemma-24",), {"intervals": 1}, {"OPT": 6}),
    ),
    offline=("OPT",),
)

_FOUR_SIGMA = {"p": 4, "u": 4, "t": 4, "n": 4}

SHORT = System(
    (
        Inequality(("sharper/cost",), {COST: 1}, _FOUR_SIGMA),
        Inequality(("lemma-16/pairing",), {"t": 1}, {"p": 1, "u": 1}),
        Inequality(("sharper/witnesses",), {"u": 1}, {"n": 1}),
        Inequality(("sharper/primaries",), {"p": 1}, {"D": 1, "S": 1}),
        Inequality(("sharper/normal",), {"n": 1}, {"D": 1, "S": 4, "I": 4}),
    ),
    offline=("D", "S", "I"),
)

PHASES = System(
    (
        Inequality(
            ("sharper/cost", "sharper/rebates"), {COST: 1, "F": 1, "G": 1, "B": 4}, _FOUR_SIGMA
        ),
        Inequality(
            ("sharper/chains",), {"u": 1, "t": 1}, {"p": 1, "H": 1, "Y_hit": 1, "Y_rest": 1}
        ),
        Inequality(("sharper/witnesses",), {"n": 1, "H": 1, "Y_rest": 1}, {"X": 1, "Z": 1}),
        Inequality(("sharper/primaries",), {"p": 1}, {"D": 1, "M": 1}),
        Inequality(
            ("sharper/shared", "sharper/straddled"),
            {"Z": 1, "Y_hit": 1, "M": 2, "S_dip": DISCOUNT},
            {"S": SHARED, "B": 1},
        ),
        Inequality(("sharper/exposed",), {"X": 1}, {"E": 3, "K": 1, "F": 3, "G_priced": 1}),
        Inequality(("sharper/early",), {"E": 1}, {"D": 1}),
        Inequality(("sharper/straddlers",), {"F": 1}, {"S_dip": 1}),
        Inequality(("sharper/straddlers",), {"F": 1}, {"I": 1}),
        Inequality(
            ("sharper/prices", "sharper/counters", "sharper/dips", "sharper/pinned"),
            {"K": 4, "G_priced": 4},
            {"G": 1, "I": INDIVIDUAL},
        ),
    ),
    offline=("D", "S", "I"),
)


@dataclass(frozen=True)
class Bound:
    """The least ratio that a system proves, and the evidence from both sides.

    Adding up the inequalities with the `multipliers` gives ALG <= ratio * OPT. The values in
    `worst_case` satisfy every inequality and reach that ratio.
    """

    system: System
    ratio: Rational
    multipliers: tuple[Rational, ...]
    worst_case: Mapping[str, Rational]


def derive(system: System) -> Bound:
    """Maximise ALG where OPT is at most 1. Raises `Rejected` unless the answer checks exactly.

    >>> str(derive(PAPER).ratio), str(derive(SHORT).ratio), str(derive(PHASES).ratio)
    ('492', '56', '47/2')
    """
    values, duals = _solve(system, 0)[0], _solve(system, NUDGE)[1]
    worst_case = {name: _guess(value) for name, value in values.items()}
    *multipliers, ratio = map(_guess, duals)
    require_proof(system, multipliers, ratio)
    require_worst_case(system, worst_case, ratio)
    return Bound(system, ratio, tuple(multipliers), worst_case)


def _solve(system: System, slack: float) -> tuple[dict[str, float], list[float]]:
    """The optimal values, and the dual value of each inequality and then of OPT <= 1."""
    import highspy

    sides = (side for row in system.inequalities for side in (row.left, row.right))
    names = list(dict.fromkeys([COST, *(name for side in sides for name in side), *system.offline]))
    rows = [[float(row.coefficient(name)) for name in names] for row in system.inequalities]
    new_solver: Callable[[], highspy.Highs] = highspy.Highs  # its constructor has no annotations
    solver = new_solver()
    solver.silent()
    for name in names:
        solver.addVariable(lb=0, obj=-float(name == COST))
    columns = list(range(len(names)))
    for row in rows:
        solver.addRow(-highspy.kHighsInf, slack, len(names), columns, row)
    offline = [float(name in system.offline) for name in names]
    solver.addRow(-highspy.kHighsInf, 1, len(names), columns, offline)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise Rejected("these inequalities do not bound ALG by any multiple of OPT")
    solution = solver.getSolution()
    return dict(zip(names, solution.col_value, strict=True)), [-y for y in solution.row_dual]


def _guess(value: float) -> Rational:
    return Rational(Fraction(value).limit_denominator(LARGEST_DENOMINATOR))
