"""`hybrid party`."""

from __future__ import annotations

import csv
import json
import os
import shutil
import sys
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hybrid import InputError, PluginError, Progress, Result, Stats, Status, cli, files

from .checker import broken_rules
from .encoding import encode_with
from .fleet import Fleet
from .output.files import renderer_for, repeats_as_json, to_json, write_plan
from .output.text import about_earlier_event, about_head_counts, about_repeats, to_text
from .planner import Plan, arrange, checked_period_names, solve
from .planning.reasons import plain_bound
from .planning.whole import RepeatProgress
from .reading.fleet_files import read_and_describe
from .reading.timetable_files import read_timetable
from .repeats import repeats_in
from .rules import Rules
from .timetable import Timetable
from .wording import counted

Rule = partial(Option, rich_help_panel="The party")
Reading = partial(Option, rich_help_panel="The fleet's file")
Output = partial(Option, rich_help_panel="What to hand out")
Revising = partial(Option, rich_help_panel="An existing timetable")
Solving = partial(Option, rich_help_panel="Solver")
Names = list[str] | None


def party(
    file: Annotated[str | None, Argument(help="The fleet: a sheet or a CSV. Default: the 42-boat rally.")] = None,
    periods: Annotated[int | None, Rule(metavar="N", help="Default: the file's own, or 6.")] = None,
    must_host: Annotated[Names, Rule(metavar="BOATS", help="Names or ranges, as in 1-3,Tern; or none.")] = None,
    never_host: Annotated[Names, Rule(metavar="BOATS", help="These boats are guests.")] = None,
    hosts: Annotated[Names, Rule(metavar="BOATS", help="Exactly these boats host.")] = None,
    allow_repeats: Annotated[bool, Rule("--allow-repeats", help="Have as few repeats as can be, if not none.")] = False,
    met: Annotated[Names, Rule(metavar="TIMETABLE", help="Those who met there have met. May be repeated.")] = None,
    even: Annotated[bool, Rule("--even", help="Make the head counts level.")] = False,
    min_guests: Annotated[
        int, Rule(metavar="N", help="People that each host has as guests, at least.", show_default=False)
    ] = 0,
    column: Annotated[Names, Reading(metavar="JOB=HEADING", help='Settle a heading, as in crew="We are".')] = None,
    encoding: Annotated[str | None, Reading(metavar="NAME", help="If it is not Unicode, as in cp1250.")] = None,
    output: Annotated[Names, Output(metavar="FILE", help="Write .html, .xlsx, .csv or .json. May be repeated.")] = None,
    title: Annotated[str | None, Output(metavar="TEXT", help="Of the page.")] = None,
    period_names: Annotated[str | None, Output(metavar="NAMES", help="As in Starter,Main,19:30.")] = None,
    show: Annotated[Names, Output(metavar="COLUMN", help="Put a berth or an address on the cards.")] = None,
    as_json: cli.Json = False,
    edited: Annotated[
        str | None, Revising("--check", metavar="TIMETABLE", help="List the rules that it breaks.")
    ] = None,
    earlier: Annotated[str | None, Revising("--from", metavar="TIMETABLE", help="Re-plan, keeping its visits.")] = None,
    export: Annotated[
        str | None, Solving(metavar="FILE", help="Only write the model: .opb, .wbo, .lp or .mps.")
    ] = None,
    residual: Annotated[bool, Solving("--residual", help="Export what is left after propagation.")] = False,
    heuristic: cli.Heuristic = None,
    time_limit: cli.TimeLimit = 30,
    seed: cli.Seed = 0,
    workers: cli.Workers = None,
    strategy: cli.Strategy = "auto",
    scheduler: cli.Scheduler = None,
) -> int:
    """Plan a progressive party with the fewest hosts.

    The fleet has a row for each boat. Its capacity counts its own crew too.
    The host column says must, never or nothing, and may be left out.
    Columns named apart and together may name other boats.

    \b
      boat,capacity,crew,host
      Sea Breeze,12,2,must
      Puffin,10,2,
      Tern,4,3,never

    Example: hybrid party fleet.csv --periods 3 --output party.html
    """
    if sum(map(bool, (edited, export, earlier))) > 1 or (export and output):
        raise InputError("--check, --from and --export each go without the others, and --export takes no --output")
    if residual and not export:
        raise InputError("--residual goes with --export")
    _check_outputs(
        output or [], {"the fleet": [file], "the timetable that is checked": [edited], "an earlier event": met or []}
    )
    names = next(csv.reader([" ".join(period_names.splitlines())], skipinitialspace=True), []) if period_names else []
    fleet, understood = _read(file, encoding, column or [], show or [])
    fleet = arrange(fleet, (len(names) or None) if periods is None else periods, must_host, never_host or (), hosts)
    if understood:
        print(understood, file=sys.stderr)
    rules = Rules(allow_repeats, tuple(_read_event(path, fleet, encoding) for path in met or ()), even, min_guests)
    if edited or export:  # else `solve` does
        rules.note_idle_events(fleet)
    write = partial(_write, output or [], title)
    if edited:
        timetable = read_timetable(edited, fleet, encoding)
        named = replace(
            timetable, period_names=checked_period_names(names, timetable.periods) or timetable.period_names
        )
        plan, broken = _as_plan(fleet, named, rules), broken_rules(fleet, timetable, rules)
        write(replace(plan, status=Status.UNKNOWN) if broken else plan)
        return _report_check(plan, timetable, broken, as_json)
    if export:
        model = encode_with(fleet, rules, skip_twins=False, repeat_price=len(fleet) + 1)[0].model
        (model.residual() if residual else model).write(export)
        return 0
    kept = read_timetable(earlier, fleet, encoding) if earlier else None
    asked = {name: getattr(rules, name) for name in asdict(Rules())}

    def report(plan: Plan) -> int:
        try:
            write(plan)
        finally:  # a full disk must not lose the timetable
            is_screen = sys.stdout.isatty() or "COLUMNS" in os.environ
            print(
                to_json(plan) if as_json else to_text(plan, shutil.get_terminal_size().columns if is_screen else None)
            )
        return 0 if plan.timetable else 1

    with cli.solve_options(time_limit, seed, workers, strategy, heuristic, scheduler) as options:
        try:
            with cli.live_progress("hosts", describe=_progress) as options["on_progress"]:
                plan = solve(fleet, earlier=kept, period_names=names, **asked, **options)
        except PluginError as error:
            if (so_far := getattr(error, "plan", None)) and so_far.timetable:
                report(so_far)
            raise
        if plan.timetable is None and hosts and len(hosts) == 1 and hosts[0].strip().isdecimal():
            only = next(boat.label for boat in fleet if boat.host)
            remark = f"--hosts {hosts[0]} names one boat, {only}, and is no count; leave it out to get the fewest hosts"
            plan = replace(plan, reason=f"{plan.reason} ({remark})")
        return report(plan)


def _progress(progress: Progress) -> str:
    best = (
        f"repeats that cost {progress.objective}"
        if isinstance(progress, RepeatProgress)
        else counted(int(progress.objective or 0), "host")
    )
    parts = ["no timetable yet" if progress.objective is None else f"best so far: {best}"]
    parts += [f"no fewer than {progress.bound} will do"] * bool(progress.bound)
    return "   ".join(parts + [f"{counted(progress.selections, 'set')} of hosts tried"] * (progress.selections > 1))


def _read(file: str | None, encoding: str | None, columns: list[str], show: list[str]) -> tuple[Fleet | None, str]:
    settled = {job: text for job, _, text in (column.partition("=") for column in columns)}
    if not all(settled.values()):
        raise InputError('--column takes a job and a heading, as in --column crew="How many are you?"')
    if file is None and (settled or show):
        raise InputError("--column and --show go with a fleet's file")
    return (None, "") if file is None else read_and_describe(file, encoding, settled, show)


def _read_event(path: str, fleet: Fleet, encoding: str | None) -> Timetable:
    event = read_timetable(path, fleet, encoding)
    print(f"Read {files.display_name(path)}: {about_earlier_event(fleet, event)}", file=sys.stderr)
    return event


def _check_outputs(paths: list[str], inputs: dict[str, Sequence[str | None]]) -> None:
    for path in paths:
        renderer_for(path)
        files.check_writable(path)
        for what, sources in inputs.items():
            if Path(path).resolve() in [Path(source).resolve() for source in sources if source]:
                raise InputError(f"cannot write {path}: that would replace {what}")


def _write(paths: list[str], title: str | None, plan: Plan) -> None:
    for path in paths if plan.timetable else ():
        write_plan(plan, path, title=title)
        print(f"Wrote {path}", file=sys.stderr)


def _as_plan(fleet: Fleet, timetable: Timetable, rules: Rules) -> Plan:
    """An edited timetable, just as it is."""
    fleet = Fleet(fleet, timetable.periods)
    result = Result(status=Status.FEASIBLE, objective=None, bound=None, stats=Stats(seconds=0, stopped_by="finished"))
    repeats = tuple(repeats_in(fleet, timetable, rules)) if rules.allow_repeats else ()
    return Plan(fleet, result.status, timetable, *plain_bound(fleet, rules), result, None, repeats, None, rules)


def _report_check(plan: Plan, timetable: Timetable, broken: list[str], as_json: bool) -> int:
    rules = plan._rules
    if as_json:
        verdict = {"format": "hybrid-timetable-check", "version": 1, "valid": not broken, "broken": broken}
        print(json.dumps(verdict | (repeats_as_json(plan.repeats) if rules.allow_repeats else {})))
    elif broken:
        print(f"The timetable breaks {counted(len(broken), 'rule')}:", *broken, sep="\n  ")
    else:
        size = counted(len(timetable.hosts), "host"), counted(timetable.periods, "period")
        print(f"The timetable is valid: {', '.join(size)}.")
        if rules.allow_repeats:
            print(*about_repeats(plan.repeats, None), sep="\n")
        if rules.even:
            print(about_head_counts(plan.fleet, timetable))
    return 1 if broken else 0
