"""A plan as text, JSON or a picture."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from hybrid import InputError, files

from .drawing import to_svg
from .planner import Plan

JSON_FORMAT, JSON_VERSION = "hybrid-radar-plan", 1


def write_plan(plan: Plan, path: files.AnyPath) -> None:
    """Write a plan to a file.

    Args:
        plan: What `solve` returned.
        path: A .json file gets the settings, and an .svg file a drawing of them.

    Raises:
        InputError: The format is unknown, or the file cannot be written.
    """
    files.write_atomically(path, renderer_for(path)(plan).encode())


def renderer_for(path: files.AnyPath) -> Callable[[Plan], str]:
    renderer = {".json": to_json, ".svg": to_svg}.get(Path(path).suffix.lower())
    if renderer is None:
        raise InputError(f"cannot write {path}: the name must end in .json or .svg")
    return renderer


def to_json(plan: Plan) -> str:
    return json.dumps(
        {
            "format": JSON_FORMAT,
            "version": JSON_VERSION,
            "status": plan.status,
            "over_coverage": plan.over_coverage,
            "lower_bound": plan.lower_bound,
            "gap": plan.gap,
            "unwatched": len(plan.coverage.unwatched),
            "settings": plan.settings,
            "stats": asdict(plan.result.stats),
        }
    )


def to_text(plan: Plan) -> str:
    radar_map, coverage = plan.radar_map, plan.coverage
    width = max(map(len, ["Station", *plan.settings]))
    lines = [f"{'Station':{width}}  Column  Row  Reach in sectors 1-6"]
    for station in radar_map.stations:
        reaches = " ".join(f"{reach:2}" for reach in plan.settings[station.name])
        lines.append(f"{station.name:{width}}  {station.column:6}  {station.row:3}  {reaches}")
    short = sum(0 < wanted < radar_map.coverage for wanted in coverage.wanted.values())
    lines += ["", f"{len(coverage.actual)} cells, {len(radar_map.stations)} stations."]
    if coverage.unwatched:
        lines.append(f"Cells that no station can reach, and that stay unwatched: {len(coverage.unwatched)}.")
    if short:
        lines.append(
            f"Cells that fewer than {radar_map.coverage} stations can reach, covered by all that can: {short}."
        )
    lines.append(f"Over-coverage {plan.over_coverage}, lower bound {plan.lower_bound}, gap {plan.gap} ({plan.status}).")
    return "\n".join(lines)
