"""Writes LP and MPS. Integers stay integers, and a soft row gets a column that pays for its distance."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from ..lowering.mapping import Auxiliaries
from ..lowering.needs import Needs
from ..lowering.pipeline import DEFINITION
from ..lowering.row_objects import all_rows
from ..modelling.reals import Number, Terms
from ..modelling.statement import Statement
from ..modelling.sums import Sum
from ..solving.problem import Problem

_LP_RESERVED = re.compile(
    r"(?i)[\d.;]|e[\de]|inf|nan|(?:e|free|st\.?|s\.t\.|subject|such|end|(?:min|max)(?:imi[sz]e|imum)?|"
    r"bounds?|bin|binar\w+|gen|generals?|int|integers?|semis?|sos\d?)$"
)
_MPS_RESERVED = re.compile(
    r"(?i)[*$]|(?:name|objsense|objname|rows|columns|rhs|ranges|bounds|"
    r"bnd|endata|marker|[qc]section|qcmatrix)$"
)
MAX_WHOLE_SCALE = 10**6  # a row that was multiplied by more is written in the user's units
TERMS_PER_LINE = 4  # some readers take no more than 510 characters a line
MAX_NAME = 100


class _FileColumn(NamedTuple):
    name: str
    lower: int = 0
    upper: int = 1


class _FileRow(NamedTuple):
    name: str
    terms: Terms
    relation: str
    right: Number


class _FileProgram:
    """A model as one-sided rows and equalities over named columns, in the user's units."""

    def __init__(self, statement: Statement, odd: str, reserved: re.Pattern[str]) -> None:
        self._problem = problem = Problem.of(statement, Needs(is_verbatim=True)).without_guess()
        self._odd, self._reserved = odd, reserved
        self._taken: set[str] = set()
        system, auxiliary, scale = problem.system, problem.lowered.auxiliary, problem.lowered.scale
        self.columns = {at: _FileColumn(self._name(name)) for at, name in enumerate(problem.names()[: statement.size])}
        self.rows: list[_FileRow] = []
        self.costs: Terms = [term for term in enumerate(system.objective[: statement.size].tolist()) if term[1]]
        self._constant: Number = system.offset
        if auxiliary is not None:
            self._add_columns(auxiliary)
        self.objective_name = self._name("objective")
        unplain = statement.rows.rules.keys() | statement.rows.meetings.keys()
        for row in range(system.num_rows):
            if (constraint := problem.constraint_of(row)) is not None and constraint not in unplain:
                self._add(row, statement.rows.scales.get(constraint, 1))
        if auxiliary is not None:
            self._add_constraints(auxiliary)
        if self._constant or not self.columns:  # readers disagree about a plain constant
            self.costs.append((self._new_column("constant", 1, 1), self._constant))
        if problem.cutoff is not None:
            self.rows.append(_FileRow(self._name("top_cost"), self.costs, "<=", problem.cutoff - 1))
        unit = Fraction(-1 if statement.maximises else 1, scale)
        self.costs = [(index, cost * unit) for index, cost in self.costs]

    def _add_columns(self, auxiliary: Auxiliaries) -> None:
        """Add the auxiliary columns. An integer that has a variable for each value is tied to those."""
        program, encodings, whole = auxiliary.program, auxiliary.encodings, {}
        for name, atom in self._problem.statement.integers.items():
            values, number = encodings.values[atom], encodings.numbers.get(atom)
            if number is not None and number.terms:
                whole[number.atoms[0]] = _FileColumn(self._name(name), values[0], values[-1])
                continue
            tie: Terms = [(self._new_column(name, values[0], values[-1]), 1)]
            if number is None:
                tie += [(column, -at) for at, column in enumerate(encodings.decision_of[atom].cells) if at]
                self.rows.append(_FileRow(self._name(DEFINITION), tie, "=", values[0]))
        for column, (label, span) in enumerate(
            zip(program.labels, program.spans, strict=True), program.first_auxiliary
        ):
            self.columns[column] = whole.get(column) or _FileColumn(self._name(f"*{column} {label}"), 0, span)

    def _add_constraints(self, auxiliary: Auxiliaries) -> None:
        """Add the constraints that are no plain rows, with their integers whole and not yet in digits."""
        names, program = self._problem.statement.rows.names, auxiliary.program
        for total, origin, is_equality in all_rows(program):
            name = self._name(names[origin] if origin >= 0 else DEFINITION)
            self.rows.append(
                _FileRow(name, list(total.terms), "=" if is_equality else ">=", -self._shifted(total).constant)
            )
        costs = tuple(term for term in program.objective.terms if term[0] >= program.first_auxiliary)
        terms, shift = self._shifted(Sum(costs).times(self._problem.lowered.scale))
        self.costs += terms
        self._constant += shift

    def _shifted(self, total: Sum) -> Sum:
        """Restate a sum of the program's columns, which count from 0, in the file's, which keep their lower bounds."""
        return total.shifted(-sum(factor * self.columns[column].lower for column, factor in total.terms))

    def _add(self, row: int, scale: int) -> None:
        problem = self._problem
        variables, coefficients, lower, upper = problem.system.row(row)
        terms = list(zip(variables, coefficients, strict=True))
        weight, once = int(problem.system.weight[row]), problem.system.once[row]
        sides = [("=", lower)] if lower == upper and not weight else [(">=", lower), ("<=", upper)]
        for relation, bound in sides:
            if bound is None:
                continue
            own, sign = list(terms), 1 if relation == ">=" else -1
            if weight:
                worst = sign * bound - sum(min(sign * factor, 0) for factor in coefficients)
                if worst <= 0:
                    continue
                slack = self._new_column(f"violation_{row}", 0, 1 if once else worst)
                own.append((slack, sign * (worst if once else 1)))
                self.costs.append((slack, weight))
            unit = Fraction(1, scale if scale > MAX_WHOLE_SCALE and (once or not weight) else 1)
            name = self._name(problem.row_name(row))
            self.rows.append(_FileRow(name, [(at, factor * unit) for at, factor in own], relation, bound * unit))

    def _new_column(self, name: str, lower: int, upper: int) -> int:
        self.columns[index := -1 - len(self.columns)] = _FileColumn(self._name(name), lower, upper)
        return index

    def _name(self, given: str) -> str:
        """The nearest name that the format allows and that is still free."""
        if re.match(self._odd, "["):
            given = given.replace("[", "(").replace("]", ")")
        name = "_" * (not given or bool(self._reserved.match(given))) + re.sub(self._odd, "_", given)[:MAX_NAME]
        while name in self._taken:
            name += f"_{len(self._taken)}"
        self._taken.add(name)
        return name


def to_lp(statement: Statement) -> str:
    program = _FileProgram(statement, r"""[^A-Za-z0-9_(),.;?@#$%&{}~!]""", _LP_RESERVED)
    columns = program.columns

    def total(terms: Terms) -> str:
        words = [
            f"{'-' if k < 0 else '+'} {_format(abs(k))} {columns[at].name}"
            for at, k in terms or [(next(iter(columns)), 0)]
        ]
        return "\n   ".join(" ".join(words[at : at + TERMS_PER_LINE]) for at in range(0, len(words), TERMS_PER_LINE))

    used = {at for row in program.rows for at, _ in row.terms} | dict(program.costs).keys()
    wide = [own for own in columns.values() if own[1:] != (0, 1)]
    lines = [
        "Maximize" if statement.maximises else "Minimize",
        f" {program.objective_name}: {total(program.costs + [(at, 0) for at in columns if at not in used])}",
        "Subject To",
        *(f" {row.name}: {total(row.terms)} {row.relation} {_format(row.right)}" for row in program.rows),
        "Bounds",
        *(f" {own.lower} <= {own.name} <= {own.upper}" for own in wide),
        *["Generals"] * bool(wide),
        *(f" {own.name}" for own in wide),
        *["Binaries"] * (len(wide) < len(columns)),
        *(f" {own.name}" for own in columns.values() if own[1:] == (0, 1)),
        "End\n",
    ]
    return "\n".join(lines)


def to_mps(statement: Statement) -> str:
    program = _FileProgram(statement, r"[^!-~]|['\"]", _MPS_RESERVED)
    entries: dict[int, list[tuple[str, Any]]] = {at: [] for at in program.columns}
    for name, terms in [(program.objective_name, program.costs), *(row[:2] for row in program.rows)]:
        for at, factor in terms:
            entries[at].append((name, factor))

    def lines() -> Iterator[str]:
        yield from [
            "NAME hybrid",
            *["OBJSENSE", "    MAX"] * statement.maximises,
            "ROWS",
            f" N  {program.objective_name}",
        ]
        yield from (f" {'EGL'['=><'.index(row.relation[0])]}  {row.name}" for row in program.rows)
        yield from ["COLUMNS", "    MARKER  'MARKER'  'INTORG'"]
        for at, own in program.columns.items():
            yield from (
                f"    {own.name}  {row}  {_format(k)}" for row, k in entries[at] or [(program.objective_name, 0)]
            )
        yield from ["    MARKER  'MARKER'  'INTEND'", "RHS"]
        yield from (f"    RHS  {row.name}  {_format(row.right)}" for row in program.rows if row.right)
        yield "BOUNDS"
        for own in program.columns.values():
            yield from [f" LO BND  {own.name}  {own.lower}"] * bool(own.lower) + [f" UP BND  {own.name}  {own.upper}"]
        yield "ENDATA\n"

    return "\n".join(lines())


def _format(value: Number) -> str:
    return str(int(value)) if value % 1 == 0 else repr(float(value))
