"""`hybrid solve`: a problem file in, the competitions' protocol out."""

from __future__ import annotations

import re
import signal
import time
from functools import partial
from typing import Annotated

from typer import Argument, Option

from .. import __version__
from ..errors import InputError, UnsupportedError
from ..formats.reader import read_problem
from ..formats.solutions import COMPETITION_CODES, STATUS_LINES, to_json, value_lines
from ..formats.source import ProblemFile
from ..modelling.expressions import Variable, variable
from ..result import Explanation, PluginError, Result, Stats, Status
from ..solving.explanation import explanation_of
from .options import Heuristic, Json, Scheduler, Seed, Strategy, TimeLimit, Workers
from .running import solve_options


def solve(
    file: Annotated[str, Argument(help="An OPB, WBO, CNF, WCNF, MPS or LP file, or - for standard input.")],
    principal: Annotated[
        list[str] | None,
        Option(metavar="PATTERNS", help="Enumerate these variables first: names with * and ?, x1..x42, or auto."),
    ] = None,
    heuristic: Heuristic = None,
    as_json: Json = False,
    competition: Annotated[
        bool, Option("--competition", help="Exit codes, 's UNSUPPORTED' and MaxSAT's 'v' line as the competitions ask.")
    ] = False,
    explain: Annotated[
        bool, Option("--explain", help="If it is infeasible, name the fewest rows that conflict.")
    ] = False,
    time_limit: TimeLimit = 30,
    seed: Seed = 0,
    workers: Workers = None,
    strategy: Strategy = "auto",
    scheduler: Scheduler = None,
) -> int:
    """Solve a problem file."""
    began = time.monotonic()
    report = partial(_report, as_json=as_json, competition=competition)
    try:
        problem = _read_unless_signalled(file)
    except UnsupportedError as error:
        if not competition:
            raise
        print(f"c {' '.join(str(error).split())}\ns UNSUPPORTED")
        return COMPETITION_CODES[Status.UNKNOWN]
    if problem is None:
        stats = Stats(seconds=time.monotonic() - began, stopped_by="interrupt")
        return report(None, Result(status=Status.UNKNOWN, objective=None, bound=None, stats=stats))
    with solve_options(time_limit, seed, workers, strategy, heuristic, scheduler) as options:
        is_auto = principal == ["auto"] and "auto" not in problem.names
        options["principal"] = "auto" if is_auto else _matching(problem, principal) if principal else None
        options["time_limit"] = max(time_limit - (time.monotonic() - began), 0)
        if not as_json:
            variables, rows = problem.size
            print(f"c hybrid {__version__}: {variables} variables, {rows} rows")
            options["on_solution"] = _print_objective
        try:
            result, conflict = problem.model.solve(**options), None
            if explain and result.status is Status.INFEASIBLE:
                left = max(time_limit - (time.monotonic() - began), 0)
                conflict = explanation_of(problem.model._request(), result, left, options["cancel"])
            return report(problem, result, conflict)
        except PluginError as error:
            if error.result is not None and error.result.solution is not None:
                report(problem, error.result)
            raise


def _read_unless_signalled(path: str) -> ProblemFile | None:
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return read_problem(path)
    except KeyboardInterrupt:
        return None
    finally:
        signal.signal(signal.SIGTERM, previous)


def _matching(problem: ProblemFile, options: list[str]) -> list[Variable]:
    """Find the variables that patterns name. Only * and ? are wild, and commas inside brackets do not split."""
    found: list[int] = []
    for pattern in (part.strip() for option in options for part in re.split(r",(?![^\[(]*[\])])", option)):
        if span := re.fullmatch(r"(.*?)(\d{1,18})\.\.(?:\1)?(\d{1,18})", pattern):
            shape, numbers = re.escape(span[1]) + r"(\d{1,18})", range(int(span[2]), int(span[3]) + 1)
        else:
            shape, numbers = re.escape(pattern).replace(r"\*", ".*").replace(r"\?", "."), None
        matches = enumerate(map(re.compile(shape).fullmatch, problem.names))
        indices = [index for index, match in matches if match and (numbers is None or int(match[1]) in numbers)]
        if not indices:
            raise InputError(f"--principal {pattern!r} matches no variable")
        found += indices
    return [variable(problem.model._catalog, index) for index in found]


def _print_objective(result: Result) -> None:
    if result.objective is not None:
        print(f"o {result.objective}", flush=True)


def _report(
    problem: ProblemFile | None,
    result: Result,
    conflict: Explanation | None = None,
    *,
    as_json: bool,
    competition: bool,
) -> int:
    if as_json:
        print(to_json(problem, result, conflict), flush=True)
    else:
        lines = [
            f"c {line}"
            for line in "\n".join([result.summary(), *([conflict.summary()] if conflict else [])]).splitlines()
        ] + [STATUS_LINES[result.status]]
        if problem and result:
            is_maxsat = problem.is_dimacs and result.objective is not None and problem.numbered >= len(problem.names)
            lines += value_lines(problem, result, as_digits=competition and is_maxsat)
        print("\n".join(lines), flush=True)
    return COMPETITION_CODES[result.status] if competition else 0 if result else 1
