"""The public planning problems: costs, proofs, principals, and which search earns its time."""

from __future__ import annotations

import csv
import logging
import lzma
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import median, median_high
from typing import Any

import hybrid

from . import instances
from .harness import Settings, race, table

PLANNING, FAMILIES = instances.DATA / "planning", instances.DATA / "families"
ONE_CORE_PEERS = ("HiGHS", "Local-MIP")
QUICK = ("assign-e", "pmedcap11", "rail", "roster-5", "DSJC125", "cars-200", "steel-26", "comp01", "fir09", "data8")
PROOF_SET = (
    *("21array", "air02", "lp4l", "myciel4", "queen6_6", "miles500", "school1", "roster-1.", "roster-2."),
    *("mine-166", "neos-1516309", "fir09", "rand49", "single-obj", "knapPI"),
)


@dataclass
class Trace:
    """One solve, as its log tells it."""

    improvements: list[tuple[float, float, str]] = field(default_factory=list)  # cost, seconds, search
    seconds_by_search: dict[str, float] = field(default_factory=dict)
    cost: float = math.inf
    bound: float = -math.inf
    proved_after: float = math.inf

    def seconds_to(self, cost: float) -> float:
        return min((seconds for own, seconds, _ in self.improvements if own <= cost), default=math.inf)


class _Listener(logging.Handler):
    def __init__(self, trace: Trace) -> None:
        super().__init__()
        self._trace = trace

    def emit(self, record: logging.LogRecord) -> None:
        arguments: Any = record.args
        if record.msg.startswith("solution of cost"):
            self._trace.improvements.append(arguments)
        elif "went to" in record.msg:
            self._trace.seconds_by_search[arguments[1]] = arguments[0]


def planning(settings: Settings) -> None:
    """The planning files' cost at the time limit, beside the peers'. A star is a proof."""
    _costs(PLANNING, settings)


def published(settings: Settings) -> None:
    """The same for twelve more families, all with a published best."""
    _costs(FAMILIES, settings)


def _costs(folder: Path, settings: Settings) -> None:
    files = reference(folder, settings)
    columns = next(iter(files.values()), {})
    # NuPBO is no Python package, so its figure is always the recorded one.
    is_run = {"CP-SAT": True, "HiGHS": True, "Local-MIP": True, "NuPBO": False}
    peers = [peer for peer in is_run if peer in columns or (is_run[peer] and not settings.recorded)]
    tally: dict[str, list[bool]] = defaultdict(list)

    def rows() -> Iterator[list[object]]:
        for name, known in files.items():
            model = read_public(name)
            traces = traces_of(model, settings)
            cost, best = _cost(traces), int(known["best"])
            figures = known | ({} if settings.recorded else _race_peers(model.system(), settings))
            is_level = all(cost <= float(figures[peer].rstrip("*").replace("none", "inf")) for peer in peers)
            tally["files at least as good as every peer"].append(is_level)
            is_published = known["best is"] != "seen here"
            if is_published:
                tally["within 1% of the published best"].append(cost <= best + abs(best) / 100)
                tally["at the published best"].append(cost <= best)
            above = f"{(cost - best) / abs(best):.1%}" if is_published and best and best < cost < math.inf else ""
            shown = _shown(traces) + ("" if is_level else " (behind)")
            yield [name[:28], best if is_published else "", shown, above, *(figures[peer] for peer in peers)]

    table(["File", "Published", "hybrid", "Above it", *peers], rows())
    print("", *(f"{sum(holds)} of {len(holds)} {what}." for what, holds in tally.items()), sep="\n")


def _race_peers(system: hybrid.System, settings: Settings) -> dict[str, str]:
    """One run each. CP-SAT has all the cores, and the others run side by side."""
    once = replace(settings, seeds=1)
    runs = {"CP-SAT": race("CP-SAT", system, once)}
    with ThreadPoolExecutor(settings.workers) as pool:
        alone = pool.map(lambda peer: race(peer, system, replace(once, workers=1)), ONE_CORE_PEERS)
        runs.update(zip(ONE_CORE_PEERS, alone, strict=True))
    return {peer: re.sub(", proved.*", "*", own.quality()) for peer, own in runs.items()}


def searches(settings: Settings) -> None:
    """Which searches found the last ten improvements, and the seconds that each took, summed over the workers."""

    def rows() -> Iterator[list[object]]:
        for name in reference(PLANNING, settings):
            for trace in traces_of(read_public(name), settings):
                finders = Counter(search for *_, search in trace.improvements[-10:]).most_common()
                spent = Counter(trace.seconds_by_search).most_common()
                yield [
                    name[:28],
                    f"{_shown([trace])} at {trace.seconds_to(trace.cost):.1f} s",
                    ", ".join(f"{search} {count}" for search, count in finders),
                    ", ".join(f"{search} {seconds:.1f}" for search, seconds in spent if seconds >= 0.1),
                ]

    table(["File", "Cost", "Found by", "Time"], rows())


def principals(settings: Settings) -> None:
    """The cost with stage one off and with the file's principals, and the seconds to the worse of the two."""

    def rows() -> Iterator[list[object]]:
        for name, known in reference(PLANNING, settings).items():
            with lzma.open(PLANNING / f"{name}.opb.xz", "rt") as file:
                named = re.search(r"principal: x1..x(\d+)", file.read(500))
            if named:
                model = read_public(name)
                chosen = [model.variable(f"x{at + 1}") for at in range(int(named[1]))]
                both = [traces_of(model, settings, principal=own) for own in ([], chosen)]
                worse = max(map(_cost, both))
                seconds = (f"{median(trace.seconds_to(worse) for trace in traces):.2f}" for traces in both)
                yield [name, known["best"], *map(_shown, both), *seconds]

    table(["File", "Best known", "Without", "With", "Seconds without", "Seconds with"], rows())


def proofs(settings: Settings) -> None:
    """Seconds to a proof."""

    def rows() -> Iterator[list[object]]:
        for path in sorted(PLANNING.glob("*.opb.xz")):
            if any(part in path.name for part in PROOF_SET) and settings.wants(path.name):
                model = hybrid.read(path)
                seconds = median_high(trace.proved_after for trace in traces_of(model, settings))
                peer = [] if settings.recorded else [race("CP-SAT", model.system(), settings).timing()]
                yield [path.name.removesuffix(".opb.xz")[:28], "no" if seconds == math.inf else f"{seconds:.2f}", *peer]

    table(["File", "hybrid", *([] if settings.recorded else ["CP-SAT"])], rows())


def golfers(settings: Settings) -> None:
    """Seconds to a schedule, with a choice for each golfer and week, and as hand-made rows."""

    def rows() -> Iterator[list[object]]:
        for shape in ((6, 4, 5), (8, 4, 7), (9, 4, 8)):
            both = (traces_of(build(*shape), settings) for build in (instances.natural_golfers, instances.golfers))
            seconds = (f"{median(trace.proved_after for trace in traces):.3f}" for traces in both)
            yield ["{}-{}-{}".format(*shape), *seconds]

    table(["Groups, size and weeks", "Natural", "Hand-made"], rows())


def reference(folder: Path, settings: Settings) -> dict[str, dict[str, str]]:
    with (folder / "reference.csv").open(encoding="utf-8") as file:
        return {row["name"]: row for row in csv.DictReader(file) if settings.wants(row["name"])}


def read_public(name: str) -> hybrid.Model:
    return hybrid.read(next(instances.DATA.glob(f"*/{name}.opb.xz")))


def traces_of(model: hybrid.Model, settings: Settings, **options: Any) -> list[Trace]:
    return [trace_of(model, settings, seed, **options) for seed in range(settings.seeds)]


def trace_of(model: hybrid.Model, settings: Settings, seed: int, **options: Any) -> Trace:
    log, trace = logging.getLogger("hybrid"), Trace()
    log.setLevel(logging.INFO)
    log.addHandler(listener := _Listener(trace))
    result = model.solve(seed=seed, workers=settings.workers, time_limit=settings.limit, **options)
    log.removeHandler(listener)
    if result.solution is not None:
        violated, trace.cost = model.system().evaluate(result.solution.to_array())
        if len(violated):
            raise AssertionError("hybrid returned a wrong solution")
    if model._maximises:  # the log has the user's units, and the System's cost is minimised
        trace.improvements = [(-own, seconds, search) for own, seconds, search in trace.improvements]
    if result.bound is not None:
        trace.bound = -result.bound if model._maximises else result.bound  # as the System's cost is
    if result.stats.stopped_by == "finished":
        trace.proved_after = result.stats.seconds
    return trace


def _cost(traces: list[Trace]) -> float:
    return median_high(trace.cost for trace in traces)


def _shown(traces: list[Trace]) -> str:
    is_proved = median_high(trace.proved_after for trace in traces) < math.inf
    return "none" if _cost(traces) == math.inf else f"{_cost(traces)}{'*' * is_proved}"
