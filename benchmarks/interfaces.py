"""The reader and python-constraint."""

from __future__ import annotations

import itertools
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from . import instances
from .harness import PEAK, Settings, table, timed

READ = f"""
import hybrid, sys, time
began = time.perf_counter()
hybrid.read(sys.argv[1])
print(time.perf_counter() - began, {PEAK})
"""
CSP = """
import itertools, signal, sys, time, constraint
from hybrid.csp import HybridSolver
sys.path.append(sys.argv[1])
from benchmarks.instances import planted_graph
name, kind, size, seed, limit = sys.argv[2:4] + [int(word) for word in sys.argv[4:]]
problem = constraint.Problem(HybridSolver(seed=seed, workers=1) if name == "hybrid" else getattr(constraint, name)())
if kind == "queens":
    problem.addVariables(range(size), range(size))
    problem.addConstraint(constraint.AllDifferentConstraint())
    for a, b in itertools.combinations(range(size), 2):
        problem.addConstraint(lambda x, y, gap=b - a: abs(x - y) != gap, (a, b))
else:
    problem.addVariables(range(size), range(5))
    for edge in planted_graph(size, 5, 12).edges:
        problem.addConstraint(lambda x, y: x != y, edge)
def give_up(*_):
    raise TimeoutError
signal.signal(signal.SIGALRM, give_up)
signal.alarm(limit)
began = time.perf_counter()
try:
    print(time.perf_counter() - began if problem.getSolution() else limit)
except TimeoutError:
    print(limit)
"""


def reader(settings: Settings) -> None:
    """`hybrid.read` on OPB files of about 10 and 100 MB."""

    def rows(path: Path) -> Iterator[list[object]]:
        for groups in (11, 24):
            instances.golfers(groups, 4, 25 if groups == 11 else 23).write(path)
            runs = [map(float, timed(["-c", READ, path])[0].split()) for _ in range(settings.seeds)]
            (seconds, peak), size = map(median, zip(*runs, strict=True)), path.stat().st_size / 1e6
            yield [f"{size:.0f}", f"{seconds:.2f}", f"{size / seconds:.0f}", f"{peak:.0f}"]

    with tempfile.TemporaryDirectory() as folder:
        table(["File MB", "Seconds", "MB/s", "Peak MB"], rows(Path(folder, "large.opb")))


def python_constraint(settings: Settings) -> None:
    """Seconds in `getSolution`, translation included. No solution counts as the limit."""
    solvers = ["hybrid", "OptimizedBacktrackingSolver", "BacktrackingSolver", "MinConflictsSolver"]

    def seconds(solver: str, kind: str, size: int) -> str:
        command = ["-c", CSP, Path(__file__).parents[1], solver, kind, size]
        return f"{median(float(timed([*command, seed, int(settings.limit)])[0]) for seed in range(settings.seeds)):.3f}"

    problems = [*itertools.product(["queens"], (8, 30, 60)), *itertools.product(["colouring"], (50, 150, 450))]
    table(["Problem", *solvers], ([f"{k} {n}", *(seconds(solver, k, n) for solver in solvers)] for k, n in problems))
