"""Writes a model to a file; OPB and WBO in the competition's strict form, so that any solver reads them."""

from __future__ import annotations

import os
from collections.abc import Iterable

from .. import files
from ..errors import InputError
from ..modelling.objectives import Objectives
from ..modelling.reals import Terms
from ..modelling.statement import Statement
from ..solving.problem import Problem
from .mip_writer import to_lp, to_mps


def write(statement: Statement, path: files.AnyPath) -> None:
    suffix = files.format_suffix(path)
    if suffix not in (".opb", ".wbo", ".lp", ".mps"):
        raise InputError(f"cannot write {os.fspath(path)}: the name must end in .opb, .wbo, .lp or .mps")
    if statement.later_objectives:
        raise InputError(f"cannot write {os.fspath(path)}: a file holds one objective, and the model has ranked aims")
    statement = Objectives(statement).stage()
    if suffix in (".lp", ".mps"):
        text = to_lp(statement) if suffix == ".lp" else to_mps(statement)
    else:
        text = _Writer(Problem.of(statement).without_guess(), wbo=suffix == ".wbo").text()
    files.write_atomically(path, text.encode())


class _Writer:
    """Variable i becomes x(i + 1). What a format lacks is encoded with further variables after those."""

    def __init__(self, problem: Problem, *, wbo: bool) -> None:
        self._problem = problem
        self._wbo = wbo
        self._variables = problem.system.num_variables
        self._costs: Terms = [(index, cost) for index, cost in enumerate(problem.system.objective.tolist()) if cost]
        self._rows: list[str] = []
        self._weights: list[int] = []
        self._true: int | None = None
        self._equalities = 0
        self._largest_sum = 1  # of a row's coefficients and bound, which the header's intsize must hold

    def text(self) -> str:
        problem, system = self._problem, self._problem.system
        for row, (weight, once) in enumerate(zip(system.weight.tolist(), system.once.tolist(), strict=True)):
            variables, coefficients, lower, upper = system.row(row)
            terms = list(zip(variables, coefficients, strict=True))
            if lower is not None and lower == upper and not weight:
                self._add(terms, "=", lower)
                continue
            for sign, bound in ((1, lower), (-1, upper)):
                if bound is not None:
                    self._add_side([(v, sign * c) for v, c in terms], sign * bound, weight, once)
        objective = self._wbo_objective() if self._wbo else self._opb_objective()
        header = f"* #variable= {self._variables} #constraint= {len(self._rows)} #equal= {self._equalities}"
        costs = sum(self._weights) if self._wbo else sum(abs(cost) for _, cost in self._costs)
        header += f" intsize= {max(self._largest_sum, costs).bit_length()}"
        if self._weights:
            weights = self._weights
            header += f" #soft= {len(weights)} mincost= {min(weights)} maxcost= {max(weights)} sumcost= {sum(weights)}"
        notes = [f"* the objective is scaled by {problem.lowered.scale}"] * (problem.lowered.scale != 1)
        for number, name in enumerate(problem.names(), 1):
            if name != f"x{number}":
                notes.append(f"* x{number} is {' '.join(name.split())}")
        return "\n".join([header, *notes, *objective, *self._rows, ""])

    def _add_side(self, terms: Terms, bound: int, weight: int, once: bool) -> None:
        worst = bound - sum(factor for _, factor in terms if factor < 0)  # the greatest distance
        if weight and worst <= 0:
            return
        if weight and self._wbo and (once or worst == 1):
            self._add(terms, ">=", bound, weight)
            return
        if weight:  # pay for the distance in binary digits, or for all of it at once
            for size in [worst] if once else [1 << bit for bit in range(worst.bit_length())]:
                terms.append((self._new_variable(), size))
                self._costs.append((terms[-1][0], weight if once else weight * size))
        self._add(terms, ">=", bound)

    def _opb_objective(self) -> list[str]:
        problem = self._problem
        if problem.system.offset:
            self._costs.append((self._always_true(), problem.system.offset))
        if problem.cutoff is not None:
            self._add([(v, -c) for v, c in self._costs], ">=", 1 - problem.cutoff)
        if not problem.statement.optimises:
            return []
        terms = [(v, -c) for v, c in self._costs] if problem.statement.maximises else self._costs
        return [f"{'max' if problem.statement.maximises else 'min'}: {_format(terms or [(self._always_true(), 0)])} ;"]

    def _wbo_objective(self) -> list[str]:
        constant = self._problem.system.offset + sum(cost for _, cost in self._costs if cost < 0)
        if constant < 0 or self._problem.statement.maximises:
            raise InputError("WBO cannot hold an objective that is maximised or may be negative; write OPB")
        for variable, cost in [*self._costs, *([(self._always_true(), constant)] if constant else [])]:
            self._add([(variable, -1 if cost > 0 else 1)], ">=", int(cost < 0), abs(cost))
        cutoff = self._problem.cutoff
        return ["soft: ;" if cutoff is None else f"soft: {cutoff} ;"]

    def _add(self, terms: Terms, relation: str, bound: int, weight: int = 0) -> None:
        if not terms:  # the grammar has no empty sum
            terms, bound = [(self._always_true(), 1)], bound + 1
        self._equalities += relation == "="
        self._largest_sum = max(self._largest_sum, abs(bound) + sum(abs(factor) for _, factor in terms))
        if weight:
            self._weights.append(weight)
        self._rows.append(f"{f'[{weight}] ' if weight else ''}{_format(terms)} {relation} {bound} ;")

    def _always_true(self) -> int:
        if self._true is None:
            self._true = self._new_variable()
            self._add([(self._true, 1)], ">=", 1)
        return self._true

    def _new_variable(self) -> int:
        self._variables += 1
        return self._variables - 1


def _format(terms: Iterable[tuple[int, int]]) -> str:
    return " ".join([f"{factor:+} x{variable + 1}" for variable, factor in terms])
