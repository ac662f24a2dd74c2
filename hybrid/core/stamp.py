"""Ties the compiled kernels to their sources. setup.py writes the stamp and the package checks it."""

import zlib
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

FILE_NAME = "core/built-from.txt"
COMPILED = (
    "annealing/annealer",
    "annealing/blocks",
    "annealing/cycles",
    "annealing/filler",
    "annealing/kempe",
    "annealing/mender",
    "annealing/move",
    "annealing/single",
    "annealing/state",
    "core/rows",
    "decomposition/interchange",
    "decomposition/knapsack",
    "decomposition/lagrangian",
    "decomposition/rivals",
    "formats/tokenizer",
    "local_search/counts",
    "local_search/cover",
    "local_search/flips",
    "local_search/grouped",
    "local_search/incidence",
    "local_search/repair",
    "local_search/scored",
    "local_search/structure",
    "local_search/walk",
    "local_search/wsat",
    "modelling/floats",
    "presolve/cliques",
    "presolve/dominance",
    "proofs/learner",
    "proofs/volume",
    "propagation/propagator",
    "propagation/reduction",
    "propagation/watched",
)


def fingerprint(folder: Path) -> str:
    sources = [folder / f"{name}.py" for name in COMPILED] + sorted(folder.glob("*/*.pxd"))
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
