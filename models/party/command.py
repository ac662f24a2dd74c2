"""`hybrid party`."""

import csv
import json
import os
import shutil
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hybrid import InputError, PluginError, Progress, Result, Stats, Status, cli, files

from .checker import Checker
from .encoding import encode_with
from .event import Event, arrange, event_of
from .fleet import Fleet
from .output.files import renderer_for, repeats_as_json, to_json, write_plan
from .output.text import about_earlier_event, about_head_counts, about_mix, about_repeats, to_text
from .planner import Plan, plan_event
from .planning.reasons import plain_bound
from .planning.search import RepeatProgress
from .reading import read_timetable
from .repeats import repeats_in
from .rules import Rules
from .timetable import Timetable
from .units import Units
from .wording import Words, counted

Rule = partial(Option, rich_help_panel="The party")
Kind = partial(Option, rich_help_panel="Other events")
Reading = partial(Option, rich_help_panel="The fleet's file")
Output = partial(Option, rich_help_panel="What to hand out")
Revising = partial(Option, rich_help_panel="An existing timetable")
Solving = partial(Option, rich_help_panel="Solver")
Names = list[str] | None


def party(
    file: Annotated[str | None, Argument(help="The fleet: a sheet or a CSV. Default: the 42-boat rally.")] = None,
    periods: Annotated[int | None, Rule(metavar="N", help="Default: the file's own, or 6; 3 courses.")] = None,
    must_host: Annotated[Names, Rule(metavar="BOATS", help="Names or ranges, as in 1-3,Tern; or none.")] = None,
    never_host: Annotated[Names, Rule(metavar="BOATS", help="These boats are guests.")] = None,
    hosts: Annotated[Names, Rule(metavar="BOATS", help="Exactly these boats host.")] = None,
    allow_repeats: Annotated[bool, Rule("--allow-repeats", help="Have as few repeats as can be, if not none.")] = False,
    met: Annotated[Names, Rule(metavar="TIMETABLE", help="Those who met there have met. May be repeated.")] = None,
    even: Annotated[bool, Rule("--even", help="Make the head counts level.")] = False,
    min_guests: Annotated[
        int, Rule(metavar="N", help="People that each host has as guests, at least.", show_default=False)
    ] = 0,
    mix: Annotated[Names, Rule(metavar="COLUMN", help="Spread companies or teams evenly. May be repeated.")] = None,
    each_table_once: Annotated[bool, Rule("--each-table-once", help="Nobody comes back to a table.")] = False,
    rotate: Annotated[bool, Kind("--rotate", help="A running dinner: each home hosts one course.")] = False,
    groups_of: Annotated[int | None, Kind(metavar="N", help="Put a list of names into groups of N.")] = None,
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
    keep: Annotated[int, Revising(metavar="N", help="Its first N periods are over.", show_default=False)] = 0,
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
    """Plan a progressive party with the fewest hosts, a running dinner, or groups.

    The fleet has a row for each boat. Its capacity counts its own crew too.
    The host column says must, never or nothing, and may be left out.
    Columns named apart and together may name other boats.
    For --rotate and --groups-of, a list of names is enough.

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
    if keep and not (edited or earlier):
        raise InputError("--keep goes with --from or --check")
    _check_outputs(
        output or [], {"the fleet": [file], "the timetable that is checked": [edited], "an earlier event": met or []}
    )
    names = next(csv.reader([" ".join(period_names.splitlines())], skipinitialspace=True), []) if period_names else []
    rules = Rules(allow_repeats, (), even, min_guests, rotate, groups_of, tuple(mix or ()), each_table_once, keep)
    fleet, summary = _read(file, encoding, column or [], show or [], rules)
    periods = (len(names) or None) if periods is None else periods
    fleet = arrange(fleet, rules, periods, must_host, never_host or (), hosts)
    if summary:
        print(summary(rules.words(fleet)), file=sys.stderr)
    rules = replace(rules, met=tuple(_read_event(path, fleet, encoding) for path in met or ()))
    known = read_timetable(path, fleet, encoding) if (path := edited or earlier) else None
    event, write = event_of(fleet, rules, known, names, is_check=bool(edited)), partial(_write, output or [], title)
    if edited and known:
        plan, broken = _as_plan(event, known), Checker(event.fleet, known, event.rules).everything()
        write(replace(plan, status=Status.UNKNOWN) if broken else plan)
        return _report_check(plan, known, broken, as_json)
    if export:
        model = encode_with(event.fleet, event.rules).model
        (model.residual() if residual else model).write(export)
        return 0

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
                plan = plan_event(event, known, options, time.monotonic())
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


def _read(
    file: str | None, encoding: str | None, columns: list[str], show: list[str], rules: Rules
) -> tuple[Fleet | None, Callable[[Words], str] | None]:
    settled = {job: text for job, _, text in (column.partition("=") for column in columns)}
    if not all(settled.values()):
        raise InputError('--column takes a job and a heading, as in --column crew="How many are you?"')
    if file is None and (settled or show or rules.mix):
        raise InputError("--mix, --column and --show go with a fleet's file")
    if file is None:
        return None, None
    from .reading.fleet_columns import Headings  # the rally needs no reader
    from .reading.fleet_files import read_and_describe

    headings = Headings(settled, rules.mix, names_suffice=rules.names_suffice)
    return read_and_describe(file, encoding, headings, show)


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


def _as_plan(event: Event, edited: Timetable) -> Plan:
    """Wrap an edited timetable as a plan, just as it is."""
    fleet, rules = Fleet(event.fleet, edited.periods), event.rules
    timetable = replace(edited, period_names=event.period_names or edited.period_names, kept=rules.keep)
    result = Result(status=Status.FEASIBLE, objective=None, bound=None, stats=Stats(seconds=0, stopped_by="finished"))
    repeats = tuple(repeats_in(fleet, timetable, rules)) if rules.allow_repeats else ()
    return Plan(fleet, result.status, timetable, *plain_bound(Units(fleet, rules)), result, None, repeats, None, rules)


def _report_check(plan: Plan, timetable: Timetable, broken: list[str], as_json: bool) -> int:
    rules, words = plan._rules, plan._rules.words(plan.fleet)
    if as_json:
        verdict = {"format": "hybrid-timetable-check", "version": 1, "valid": not broken, "broken": broken}
        print(json.dumps(verdict | (repeats_as_json(plan.repeats) if rules.allow_repeats else {})))
    elif broken:
        print(f"The timetable breaks {counted(len(broken), 'rule')}:", *broken, sep="\n  ")
    else:
        size = counted(len(timetable.hosts), words.place), counted(timetable.periods, words.period)
        print(f"The timetable is valid: {', '.join(size)}.")
        if rules.allow_repeats:
            print(*about_repeats(plan.repeats, None, words), sep="\n")
        if rules.even:
            print(about_head_counts(plan.fleet, timetable, words))
        for line in about_mix(plan.fleet, timetable, rules):
            print(line)
    return 1 if broken else 0
