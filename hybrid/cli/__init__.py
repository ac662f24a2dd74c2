"""The command line. Start with `main.py`, which finds the commands and turns errors into messages.

To add a command from any package, name a typer function in the entry point group `hybrid.commands`. The names here are
the options and helpers that commands share.
"""

from .options import Heuristic, Json, Scheduler, Seed, Strategy, TimeLimit, Workers
from .running import live_progress, solve_options

__all__ = [
    "Heuristic",
    "Json",
    "Scheduler",
    "Seed",
    "Strategy",
    "TimeLimit",
    "Workers",
    "live_progress",
    "solve_options",
]
