"""Writes LP and MPS. Integers stay integers, and a soft row gets a column that pays for its distance."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from ..modelling.costs import GRID
from ..modelling.helpers import FreeNumber
from ..modelling.reals import Number, Terms
from ..solving.problem import Problem

_LP_RESERVED = re.compile(
    r"(?i)[\d.;]|e[\de]|inf|nan|(?:e|free|st\.?|s\.t\.|subject|such|end|(?:min|max)(?:imi[sz]e|imum)?|"
    r"bounds?|bin|binar\w+|gen|generals?|int|integers?|semis?|sos\d?)$"
)
_MPS_RESERVED = re.compile(
    r"(?i)[*$]|(?:name|objsense|objname|rows|columns|rhs|ranges|bounds|"
    r"bnd|endata|marker|[qc]section|qcmatrix)$"
)
TERMS_PER_LINE = 4  # some readers take no more than 510 characters a line
MAX_NAME = 100


class _Column(NamedTuple):
    name: str
    lower: int = 0
    upper: int = 1


class _Row(NamedTuple):
    name: str
    terms: Terms
    relation: str
    right: Number


class _Program:
    """One-sided rows and equalities over named columns, in the user's units."""

    def __init__(self, problem: Problem, odd: str, reserved: re.Pattern[str]) -> None:
        self._problem, self._odd, self._reserved = problem, odd, reserved
        self._taken: set[str] = set()
        self.columns: dict[int, _Column] = {}
        self.rows: list[_Row] = []
        system, catalog = problem.system, problem.catalog
        for index, name in enumerate(catalog.names()[: system.num_variables]):
            number = catalog.digits.get(index)
            if number is None:
                self.columns[index] = _Column(self._name(name))
            elif index == number.variables[0]:
                name = number.name if isinstance(number, FreeNumber) else name
                self.columns[index] = _Column(self._name(name), number.lower, number.upper)
        self.objective_name = self._name("objective")
        self.costs, shift = catalog.by_whole_numbers([term for term in enumerate(system.objective.tolist()) if term[1]])
        for row in range(system.num_rows):
            self._add(row)
        if system.offset + shift or not self.columns:  # readers disagree about a plain constant
            self.costs.append((self._new_column("constant", 1, 1), system.offset + shift))
        if problem.cutoff is not None:
            self.rows.append(_Row(self._name("top_cost"), self.costs, "<=", problem.cutoff - 1))
        unit = Fraction(-1 if problem.maximises else 1, problem.scale)
        self.costs = [(index, cost * unit) for index, cost in self.costs]

    def _add(self, row: int) -> None:
        problem = self._problem
        variables, coefficients, lower, upper = problem.system.row(row)
        terms, shift = problem.catalog.by_whole_numbers(list(zip(variables, coefficients, strict=True)))
        weight, once, scale = int(problem.system.weight[row]), problem.system.once[row], problem.row_scales.get(row, 1)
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
            unit = Fraction(
                1, scale if scale > GRID and (once or not weight) else 1
            )  # other solvers like small numbers
            name = self._name(problem.row_names[row])
            self.rows.append(_Row(name, [(at, factor * unit) for at, factor in own], relation, (bound - shift) * unit))

    def _new_column(self, name: str, lower: int, upper: int) -> int:
        self.columns[index := -1 - len(self.columns)] = _Column(self._name(name), lower, upper)
        return index

    def _name(self, wanted: str) -> str:
        """The nearest name that the format allows and that is still free."""
        if re.match(self._odd, "["):
            wanted = wanted.replace("[", "(").replace("]", ")")
        name = "_" * (not wanted or bool(self._reserved.match(wanted))) + re.sub(self._odd, "_", wanted)[:MAX_NAME]
        while name in self._taken:
            name += f"_{len(self._taken)}"
        self._taken.add(name)
        return name


def to_lp(problem: Problem) -> str:
    program = _Program(problem, r"""[^A-Za-z0-9_(),.;?@#$%&{}~!]""", _LP_RESERVED)
    columns = program.columns

    def total(terms: Terms) -> str:
        words = [
            f"{'-' if k < 0 else '+'} {_spell(abs(k))} {columns[at].name}"
            for at, k in terms or [(next(iter(columns)), 0)]
        ]
        return "\n   ".join(" ".join(words[at : at + TERMS_PER_LINE]) for at in range(0, len(words), TERMS_PER_LINE))

    used = {at for row in program.rows for at, _ in row.terms} | dict(program.costs).keys()
    wide = [own for own in columns.values() if own[1:] != (0, 1)]
    lines = [
        "Maximize" if problem.maximises else "Minimize",
        f" {program.objective_name}: {total(program.costs + [(at, 0) for at in columns if at not in used])}",
        "Subject To",
        *(f" {row.name}: {total(row.terms)} {row.relation} {_spell(row.right)}" for row in program.rows),
        "Bounds",
        *(f" {own.lower} <= {own.name} <= {own.upper}" for own in wide),
        *["Generals"] * bool(wide),
        *(f" {own.name}" for own in wide),
        *["Binaries"] * (len(wide) < len(columns)),
        *(f" {own.name}" for own in columns.values() if own[1:] == (0, 1)),
        "End\n",
    ]
    return "\n".join(lines)


def to_mps(problem: Problem) -> str:
    program = _Program(problem, r"[^!-~]|['\"]", _MPS_RESERVED)
    entries: dict[int, list[tuple[str, Any]]] = {at: [] for at in program.columns}
    for name, terms in [(program.objective_name, program.costs), *(row[:2] for row in program.rows)]:
        for at, factor in terms:
            entries[at].append((name, factor))

    def lines() -> Iterator[str]:
        yield from [
            "NAME hybrid",
            *["OBJSENSE", "    MAX"] * problem.maximises,
            "ROWS",
            f" N  {program.objective_name}",
        ]
        yield from (f" {'EGL'['=><'.index(row.relation[0])]}  {row.name}" for row in program.rows)
        yield from ["COLUMNS", "    MARKER  'MARKER'  'INTORG'"]
        for at, own in program.columns.items():
            yield from (
                f"    {own.name}  {row}  {_spell(k)}" for row, k in entries[at] or [(program.objective_name, 0)]
            )
        yield from ["    MARKER  'MARKER'  'INTEND'", "RHS"]
        yield from (f"    RHS  {row.name}  {_spell(row.right)}" for row in program.rows if row.right)
        yield "BOUNDS"
        for own in program.columns.values():
            yield from [f" LO BND  {own.name}  {own.lower}"] * bool(own.lower) + [f" UP BND  {own.name}  {own.upper}"]
        yield "ENDATA\n"

    return "\n".join(lines())


def _spell(value: Number) -> str:
    return str(int(value)) if value % 1 == 0 else repr(float(value))
