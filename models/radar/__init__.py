"""Radar surveillance: cover every significant cell of a hexagonal map three times, and no more than needed.

Start with `encoding.py`, which is the paper's model, and `solve` in `planner.py`. To add a constraint, state it in
`encode`, and count it independently in `checker.py`.
"""

from .checker import Coverage, check
from .encoding import Encoding, encode
from .generator import generate
from .maps import RadarMap, Station, read_map, write_map
from .output import write_plan
from .planner import Plan, solve

__all__ = [
    "Coverage",
    "Encoding",
    "Plan",
    "RadarMap",
    "Station",
    "check",
    "encode",
    "generate",
    "read_map",
    "solve",
    "write_map",
    "write_plan",
]
