"""The progressive party: choose the fewest host boats, and timetable every other crew's visits.

Start with `solve` in `planner.py`; `encoding.py` has the paper's model. To add a rule for organisers, give it a field
in `rules.py`, rows in `planning/model.py`, an independent check in `checker.py`, and a flag in `command.py`.
"""

from .checker import check
from .encoding import Encoding, encode
from .fleet import Boat, Fleet
from .output.files import write_plan
from .planner import Plan, solve
from .planning.heuristics import by_capacity, by_spare_capacity
from .rally import rally42
from .reading import read_fleet, read_timetable
from .repeats import Repeat
from .timetable import Timetable

__all__ = [
    "Boat",
    "Encoding",
    "Fleet",
    "Plan",
    "Repeat",
    "Timetable",
    "by_capacity",
    "by_spare_capacity",
    "check",
    "encode",
    "rally42",
    "read_fleet",
    "read_timetable",
    "solve",
    "write_plan",
]
