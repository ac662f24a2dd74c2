"""`hybrid party`."""

from __future__ import annotations

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hybrid import InputError, PluginError, cli, files

from .checker import check
from .encoding import encode
from .fleet import Fleet
from .fleet_files import read_and_describe
from .output import renderer_for, to_json, to_text, write_plan
from .planner import Plan, arrange, solve
from .timetable import Timetable
from .timetable_files import read_timetable
from .wording import counted


def party(
    file: Annotated[
        str | None,
        Argument(help="A table with the columns boat, capacity and crew. Default: the 42-boat rally, 1-3 hosting."),
    ] = None,
    periods: Annotated[int | None, Option(metavar="N", help="Default: the file's own, or 6.")] = None,
    must_host: Annotated[
        list[str] | None, Option(metavar="BOATS", help="Names or ranges, as in 1-3,Tern; or none.")
    ] = None,
    never_host: Annotated[list[str] | None, Option(metavar="BOATS", help="These boats are guests.")] = None,
    hosts: Annotated[list[str] | None, Option(metavar="BOATS", help="Exactly these boats host.")] = None,
    output: Annotated[
        list[str] | None, Option(metavar="FILE", help="Also write .csv, .xlsx, .json or .html. May be repeated.")
    ] = None,
    as_json: cli.Json = False,
    edited: Annotated[str | None, Option("--check", metavar="TIMETABLE", help="Only list the rules it breaks.")] = None,
    earlier: Annotated[
        str | None, Option("--from", metavar="TIMETABLE", help="Re-plan, keeping as many of its visits as possible.")
    ] = None,
    export: Annotated[str | None, Option(metavar="FILE", help="Only write the model, as .opb or .wbo.")] = None,
    residual: Annotated[bool, Option("--residual", help="Export what is left after propagation.")] = False,
    encoding: Annotated[str | None, Option(metavar="NAME", help="Of files that are not Unicode, as in cp1250.")] = None,
    column: Annotated[
        list[str] | None, Option(metavar="JOB=HEADING", help='Settle a heading, as in crew="How many are you?".')
    ] = None,
    heuristic: cli.Heuristic = None,
    time_limit: cli.TimeLimit = 30,
    seed: cli.Seed = 0,
    workers: cli.Workers = None,
    strategy: cli.Strategy = "auto",
    scheduler: cli.Scheduler = None,
) -> int:
    """Plan a progressive party with the fewest hosts."""
    if sum(map(bool, (edited, export, earlier or output))) > 1:
        raise InputError("--check and --export do not solve, so each goes without the other, --from and --output")
    if residual and not export:
        raise InputError("--residual goes with --export")
    _check_outputs(output or [], file)
    fleet, understood = _read(file, encoding, column or [], [])
    fleet = arrange(fleet, periods, must_host, never_host or (), hosts)
    if understood:
        print(understood, file=sys.stderr)
    if edited:
        return _check(fleet, read_timetable(edited, fleet, encoding), as_json)
    if export:
        model = encode(fleet).model
        (model.residual() if residual else model).write(export)
        return 0
    kept = read_timetable(earlier, fleet, encoding) if earlier else None
    with cli.solve_options(time_limit, seed, workers, strategy, heuristic, scheduler) as options:
        try:
            with cli.live_progress("hosts") as options["on_progress"]:
                plan = solve(fleet, earlier=kept, **options)
        except PluginError as error:
            if (so_far := getattr(error, "plan", None)) and so_far.timetable:
                _report(so_far, output or [], as_json)
            raise
        if plan.timetable is None and hosts and len(hosts) == 1 and hosts[0].strip().isdecimal():
            only = next(boat.label for boat in fleet if boat.host)
            remark = (
                f" (--hosts {hosts[0]} names one boat, {only}, and is no count; leave it out to get the fewest hosts)"
            )
            plan = replace(plan, reason=plan.reason + remark)
        return _report(plan, output or [], as_json)


def _read(file: str | None, encoding: str | None, columns: list[str], show: list[str]) -> tuple[Fleet | None, str]:
    settled = {job: text for job, _, text in (column.partition("=") for column in columns)}
    if not all(settled.values()):
        raise InputError('--column takes a job and a heading, as in --column crew="How many are you?"')
    if file is None and (settled or show):
        raise InputError("--column and --show go with a fleet's file")
    return (None, "") if file is None else read_and_describe(file, encoding, settled, show)


def _check_outputs(paths: list[str], fleet_file: str | None) -> None:
    for path in paths:
        renderer_for(path)
        files.check_writable(path)
        if fleet_file and Path(path).resolve() == Path(fleet_file).resolve():
            raise InputError(f"cannot write {path}: that would replace the fleet")


def _report(plan: Plan, paths: list[str], as_json: bool) -> int:
    try:
        for path in paths if plan.timetable else ():
            write_plan(plan, path)
            print(f"Wrote {path}", file=sys.stderr)
    finally:  # a full disk must not lose the timetable
        print(to_json(plan) if as_json else to_text(plan))
    return 0 if plan.timetable else 1


def _check(fleet: Fleet, timetable: Timetable, as_json: bool) -> int:
    broken = check(fleet, timetable)
    if as_json:
        print(json.dumps({"format": "hybrid-timetable-check", "version": 1, "valid": not broken, "broken": broken}))
    elif broken:
        print(f"The timetable breaks {counted(len(broken), 'rule')}:", *broken, sep="\n  ")
    else:
        size = counted(len(timetable.hosts), "host"), counted(timetable.periods, "period")
        print(f"The timetable is valid: {', '.join(size)}.")
    return 1 if broken else 0
