"""The linear program: HiGHS finds a basis, and the solution there is computed exactly.

Each b_q has a ceiling, which keeps the program small. A ceiling that holds its b_q back is raised.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from invariants.numbers import ONE, ZERO, Number, Rational, nearby, total
from invariants.optimum.branching import Choices
from invariants.problem import Problem, price
from verified_jrp.offline.clock import Clock
from verified_jrp.offline.formulation import Formulation, Slacks
from verified_jrp.offline.highs import INFINITY, Program, Vertex
from verified_jrp.offline.scaling import to_float
from verified_jrp.offline.sparse_systems import Equation, solve_exactly

_MOST_REFINEMENTS = 20
_FAR = 1e6  # in a refinement, where the worst violation is 1


class Solution(NamedTuple):
    """Exact numbers b_q, which are optimal if the solver's basis is, and for each time the
    fraction of an order on each line, steepest first."""

    shares: dict[str, Number]
    orders: list[list[float]]


class Relaxation:
    def __init__(self, problem: Problem, guess: Mapping[str, Number] | None, clock: Clock) -> None:
        """`guess` is a good certificate, if there is one. It keeps the program small."""
        self._problem, self._clock = problem, clock
        self._alone = [price(problem.lines, problem.weights[q.item]) for q in problem.requests]
        self._ceilings: list[Number] = [
            alone if guess is None else min(alone, guess[q.id] * Rational(65, 64) + alone / 4096)
            for q, alone in zip(problem.requests, self._alone, strict=True)
        ]
        self._model = _Model(problem, self._ceilings, clock)

    def solve(self, choices: Choices | None) -> Solution:
        """The best bound for a leaf with these choices, or with None the best certificate."""
        while True:
            vertex, values = self._model.solve(choices)
            prices = zip(vertex.bound_prices, self._ceilings, self._alone, strict=False)
            held = [gain > 1e-7 and ceiling < alone for gain, ceiling, alone in prices]
            if not any(held):
                names = (request.id for request in self._problem.requests)
                rows = self._model.formulation.surplus_rows
                orders = [[vertex.row_prices[row] for row in at_time] for at_time in rows]
                return Solution(dict(zip(names, values, strict=False)), orders)
            self._ceilings = [
                min(alone, ceiling * 2 + alone / 16 if raised else ceiling * Rational(9, 8))
                for raised, ceiling, alone in zip(held, self._ceilings, self._alone, strict=True)
            ]
            self._model = _Model(self._problem, self._ceilings, self._clock)


class _Model:
    """The program for given ceilings, in the solver."""

    def __init__(self, problem: Problem, ceilings: Sequence[Number], clock: Clock) -> None:
        self.formulation = formulation = Formulation(problem, ceilings, clock)
        self._clock = clock
        self._unit = nearby(max(ceilings))
        self._program = Program(formulation.gains, formulation.rows)
        self._loaded = False  # whether the solver has the bounds that no choice changes

    def solve(self, choices: Choices | None) -> tuple[Vertex, list[Number]]:
        """The solver's solution, and the exact value of each variable at its basis.

        If those break a bound by less than the solver can see, it is shown the program again from
        that point and magnified, so that the violation is 1 (iterative refinement).
        """
        self.formulation.restrict(choices)
        self._load()
        for _ in range(_MOST_REFINEMENTS):
            vertex = self._program.solve(self._clock)
            values = self._exact_values()
            slacks = self.formulation.slacks(values)
            violation = -min(slack for kind in slacks for slack in kind if slack is not None)
            if violation <= 0 or nearby(violation) <= 0:
                break
            self._load_magnified(slacks, nearby(violation))
        return vertex, values

    def _load(self) -> None:
        def scaled(bound: Number | None) -> float:
            return INFINITY if bound is None else to_float(bound / self._unit)

        form = self.formulation
        for variable in form.surplus_variables if self._loaded else range(len(form.gains)):
            floor = -INFINITY if form.floors[variable] is None else 0
            self._program.bound_variable(variable, floor, scaled(form.ceilings[variable]))
        for row in chain(*form.surplus_rows) if self._loaded else range(len(form.rows)):
            self._program.limit_row(row, scaled(form.limits[row]))
        self._loaded = True

    def _load_magnified(self, slacks: Slacks, violation: Rational) -> None:
        def magnified(slack: Number | None) -> float:
            return INFINITY if slack is None else min(_FAR, to_float(slack / violation))

        for variable, (down, up) in enumerate(zip(slacks.floors, slacks.ceilings, strict=True)):
            self._program.bound_variable(variable, -magnified(down), magnified(up))
        for row, slack in enumerate(slacks.rows):
            self._program.limit_row(row, magnified(slack))
        self._loaded = False

    def _exact_values(self) -> list[Number]:
        form = self.formulation
        tight, basic, at_ceiling = self._program.basis()
        values = {v: ceiling for v in at_ceiling if (ceiling := form.ceilings[v]) is not None}
        system = []
        for row in tight:
            (*added, subtracted), limit = form.rows[row], form.limits[row]
            coefficients = {variable: ONE for variable in added if variable in basic}
            if subtracted in basic:
                coefficients[subtracted] = -ONE
            if limit is not None:
                known = total(values[variable] for variable in added if variable in values)
                system.append(Equation(coefficients, limit - known))
        values |= solve_exactly(system, self._clock)
        return [values.get(variable, ZERO) for variable in range(len(form.gains))]
