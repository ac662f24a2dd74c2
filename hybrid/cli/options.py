"""The options that every solving command has, as typer annotations."""

from functools import partial
from typing import Annotated

from typer import Option

_Solver = partial(Option, rich_help_panel="Solver")

TimeLimit = Annotated[float, _Solver("--time-limit", metavar="SECONDS", help="Stop after this long.")]
Seed = Annotated[int, _Solver("--seed", metavar="N", help="With one worker, the same seed gives the same search.")]
Workers = Annotated[int | None, _Solver("--workers", metavar="N", help="Threads to use. Default: one per core.")]
Strategy = Annotated[str, _Solver("--strategy", metavar="auto|wsat", help="wsat is the published algorithm.")]
Heuristic = Annotated[
    str | None, _Solver("--heuristic", metavar="NAME", help="Stage one's order: a built-in, or module:object.")
]
Scheduler = Annotated[str | None, _Solver("--scheduler", metavar="ADDRESS", help="Search on this Dask cluster too.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
