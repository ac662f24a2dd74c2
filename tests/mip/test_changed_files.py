"""Random files that are read and then changed or explained, against HiGHS on the file so changed.

The answer must be right, or the change refused by name.
"""

import copy
import math
from collections import Counter
from dataclasses import replace

import pytest

import hybrid
from hybrid.errors import UnsupportedError
from hybrid.mip.problem import Row

from . import programs

KINDS = "slacks pairs maxima indicators stocks idle products head_counts anything_whole bounded_by_rows".split()
SECONDS = 2  # for a search that rests on a guess, and so may not end. It then claims nothing


def as_text(problem):
    def total(terms):
        return " ".join(f"{factor:+.17g} {name}" for name, factor in terms.items())

    lines = ["Maximize" if problem.maximises else "Minimize", f" {total(problem.objective)} + {problem.constant}"]
    lines.append("Subject To")
    for row in problem.rows:
        condition = "{} = {} -> ".format(*row.only_if) if row.only_if else ""
        sides = [("=", row.lower)] if row.lower == row.upper else [(">=", row.lower), ("<=", row.upper)]
        ((relation, side),) = (own for own in sides if math.isfinite(own[1]))
        lines.append(f" {row.name}: {condition}{total(row.terms)} {relation} {side:.17g}")
    lines += ["Bounds", *(f" {own.lower} <= {name} <= {own.upper}" for name, own in problem.columns.items())]
    lines += ["General", *(f" {name}" for name, own in problem.columns.items() if own.is_integer), "End"]
    return "\n".join(lines)


def program_for(seed):
    """Each of its rows is an equality, or has one side. At times rows stand for the bounds of its integers."""
    program = programs.Program(seed)
    getattr(programs, KINDS[seed // 8 % len(KINDS)])(program)
    for name, own in program.columns.items() if program.maybe(True, False) else ():
        if own.is_integer and not own.is_unbounded and name not in program.flags:
            program.row({name: 1}, own.lower, own.upper)
            own.lower, own.upper = program.maybe(own.lower, -math.inf), math.inf
    for row in [row for row in program.rows if 0 < row.upper - row.lower < math.inf]:
        program.rows.append(replace(row, name=f"{row.name}_most", lower=-math.inf))
        row.upper = math.inf
    return program


def read(program, folder):
    """None if it is refused."""
    (folder / "program.lp").write_text(as_text(program))
    try:
        return hybrid.read(folder / "program.lp")
    except UnsupportedError:
        return None


def remove(program, model):
    row = program.chance.choice(program.rows)
    model.remove(row.name)
    program.rows.remove(row)


def soften(program, model):
    row = program.chance.choice([row for row in program.rows if not row.only_if])
    model.soften(row.name, 2)
    row.terms = row.terms | {program.new(cost=2): 1, program.new(cost=2): -1}


def some_columns(program, model, count):
    """A continuous one that has become a 0-1 variable is one, as the manual says."""
    names = [name for name, own in program.columns.items() if own.is_integer or name not in model._catalog.names()]
    return program.chance.sample(names[3:], count)


def add(program, model):
    terms = {name: program.maybe(1, -1) for name in some_columns(program, model, program.maybe(1, 2))}
    most = program.chance.randint(-3, 3)
    model.add(sum(factor * model.variable(name) for name, factor in terms.items()) <= most, "added")
    program.rows.append(Row("added", terms, upper=most))


def fix(program, model):
    (name,) = some_columns(program, model, 1)
    column = program.columns[name]
    column.lower = column.upper = min(max(program.chance.randint(0, 4), column.lower), column.upper)
    return {name: column.lower}


def aim_elsewhere(program, model):
    program.objective = {name: program.chance.choice((1, 2, -1)) for name in some_columns(program, model, 2)}
    program.constant, program.maximises = 0, False
    model.minimize(sum(factor * model.variable(name) for name, factor in program.objective.items()))


def check_change(seed, folder):
    """How it went."""
    program = program_for(seed)
    if any(row.only_if for row in program.rows) and any(own.is_unbounded for own in program.columns.values()):
        return "beyond the big-M that HiGHS is given"
    if (model := read(program, folder)) is None:
        return "refused"
    try:
        fixed = program.chance.choice([remove, remove, soften, add, fix, aim_elsewhere])(program, model)
        result = model.solve(fix=fixed, workers=1, time_limit=SECONDS)
    except UnsupportedError as error:
        if "as the file was read" not in str(error):
            raise
        return "refused"
    status, optimum = programs.by_highs(program)
    if status == "kOptimal":
        assert result.status != "infeasible"
        assert not result or (result.objective - optimum) * (-1 if program.maximises else 1) > -1e-5
        assert result.status != "optimal" or result.objective == pytest.approx(optimum, abs=1e-5)
    elif status == "kInfeasible":
        assert not result
    elif status.startswith("kUnbounded"):
        assert result.status != "optimal"
    return result.status


def check_unchanged(seed, folder):
    """It is solved as well as where no change can follow, and so rows may become bounds."""
    program = program_for(seed)
    if (model := read(program, folder)) is not None and KINDS[seed // 8 % len(KINDS)] != "anything_whole":
        result, (status, optimum) = model.solve(workers=1, time_limit=math.inf), programs.by_highs(program)
        assert result.status == {"kOptimal": "optimal"}.get(status, "infeasible")
        assert not result or result.objective == pytest.approx(optimum, abs=1e-5)


def test_rows_that_stay_rows_still_bound_the_integers(seeds, tmp_path):
    for seed in seeds(80):
        check_unchanged(seed, tmp_path)


def test_a_changed_file_has_the_optimum_of_the_file_so_changed(seeds, tmp_path):
    outcomes = Counter(check_change(seed, tmp_path) for seed in seeds(240))
    assert outcomes["optimal"] > outcomes["refused"] > 0


def status_of_only(program, names):
    part = copy.copy(program)
    part.rows, part.objective = [row for row in program.rows if row.name in names], {}
    part.columns = {name: replace(own) for name, own in program.columns.items()}
    for name, own in part.columns.items():
        if own.lower == own.upper in (0, 1):  # it is a 0-1 variable, and its bound a row
            own.lower *= f"lower bound of {name}" in names
            own.upper = own.upper if f"upper bound of {name}" in names else 1
    return programs.by_highs(part)[0]


def check_explanation(seed, folder):
    """Further rows make a conflict likely: the file's own, or the user's. Returns the explanation, if there is one."""
    program = program_for(seed)
    for at in range(2):
        name = program.chance.choice(list(program.columns)[5:])
        program.rows.append(Row(f"cap{at}", {name: 1, program.flags[at]: 2}, upper=program.maybe(0, -0.5)))
    if (model := read(program, folder)) is None:
        return None
    try:
        if seed % 3 == 0:
            add(program, model)
        result = model.solve(workers=1, time_limit=SECONDS)
    except UnsupportedError:
        return None
    if result.status != "infeasible":
        return None
    explanation = model.explain(10 * SECONDS)
    for rows in (result.proof_rows, explanation.rows):
        assert status_of_only(program, rows) != "kOptimal", rows
    for name in explanation.rows if explanation.minimal else ():
        assert status_of_only(program, set(explanation.rows) - {name}) != "kInfeasible", name
    return explanation


def test_a_files_explanation_conflicts_and_has_no_row_to_spare(seeds, tmp_path):
    found = [own for seed in seeds(160) if (own := check_explanation(seed, tmp_path)) is not None]
    assert sum(own.minimal for own in found) > 0.7 * len(found) > 20
