"""Ties the compiled kernels to their sources. setup.py writes the stamp and the package checks it."""

import zlib
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

FILE_NAME = "core/built-from.txt"
COMPILED = (
    "core/meeting_judge",
    "core/rows",
    "core/table_rows",
    "engine/bounds/lagrangian/knapsack",
    "engine/bounds/lagrangian/subgradient",
    "engine/bounds/learner",
    "engine/bounds/volume",
    "engine/local_search/annealing/annealer",
    "engine/local_search/annealing/blocks",
    "engine/local_search/annealing/cycles",
    "engine/local_search/annealing/ejection_chain",
    "engine/local_search/annealing/greedy",
    "engine/local_search/annealing/handed_tables",
    "engine/local_search/annealing/kempe",
    "engine/local_search/annealing/move",
    "engine/local_search/annealing/single",
    "engine/local_search/annealing/state",
    "engine/local_search/annealing/table_builder",
    "engine/local_search/counts",
    "engine/local_search/cover",
    "engine/local_search/flips",
    "engine/local_search/grouped",
    "engine/local_search/incidence",
    "engine/local_search/repair",
    "engine/local_search/scored",
    "engine/local_search/walk",
    "engine/local_search/wsat",
    "engine/presolve/cliques",
    "engine/presolve/dominance",
    "engine/propagation/propagator",
    "engine/propagation/reduction",
    "engine/propagation/watched",
    "engine/stage_one/interchange",
    "engine/structure/demand_conflicts",
    "engine/structure/roles",
    "formats/tokenizer",
    "modelling/floats",
    "modelling/terms",
)


def fingerprint(folder: Path) -> str:
    sources = [folder / f"{name}.py" for name in COMPILED] + sorted(folder.rglob("*.pxd"))
    return f"{zlib.crc32(b''.join(path.read_bytes() for path in sources)):08x}"


def require_current(folder: Path) -> None:
    """Raise ImportError unless every kernel of the package in this folder is compiled from its present source."""
    stamp = folder / FILE_NAME
    compiled = all(any((folder / (name + end)).exists() for end in EXTENSION_SUFFIXES) for name in COMPILED)
    if not (compiled and stamp.exists()):
        problem = "are not compiled"
    elif stamp.read_text() != fingerprint(folder):
        problem = "are older than their source"
    else:
        return
    raise ImportError(f"hybrid's kernels in {folder} {problem}. Run `pip install -e .` in the checkout.")
