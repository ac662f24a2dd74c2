"""A plan as JSON, CSV or a workbook."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path

from hybrid import InputError, files

from ..evenness import head_counts
from ..fleet import MAX_PEOPLE
from ..planner import Plan
from ..repeats import Repeat
from ..timetable import BOTH_ROLES_VERSION, JSON_FORMAT, PLAIN_VERSION, Timetable
from ..wording import Words

Grid = list[list[str | int]]


def write_plan(plan: Plan, path: files.AnyPath, *, title: str | None = None) -> None:
    """Write a plan's timetable to a file.

    Args:
        plan: What `solve` returned.
        path: Its extension gives the format: .csv, .xlsx, .json or .html.
        title: The heading of an .html page.

    Raises:
        InputError: The plan has no timetable, the format is unknown, or the file cannot be written.
    """
    render = renderer_for(path, title)
    if plan.timetable is None:
        raise InputError(f"there is no timetable to write: the status is {plan.status}")
    files.write_atomically(path, render(plan, plan.timetable))


def renderer_for(path: files.AnyPath, title: str | None = None) -> Callable[[Plan, Timetable], bytes]:
    match Path(path).suffix.lower():
        case ".csv":
            return _to_csv
        case ".xlsx":
            return _to_workbook
        case ".json":
            return lambda plan, _: (to_json(plan) + "\n").encode()
        case ".html" | ".htm":
            from .page import to_html

            return lambda plan, timetable: to_html(plan, timetable, title).encode()
    raise InputError(f"cannot write {path}: the name must end in .csv, .xlsx, .json or .html")


def to_json(plan: Plan) -> str:
    timetable = plan.timetable
    document = {
        "format": JSON_FORMAT,
        "version": BOTH_ROLES_VERSION if timetable and timetable._has_both_roles else PLAIN_VERSION,
        "status": plan.status,
        "periods": plan.fleet.periods,
        "hosts": timetable.hosts if timetable else [],
        "lower_bound": plan.lower_bound,
        "reason": plan.reason,
        "schedule": timetable.schedule if timetable else {},
        **({} if plan.changes is None else {"changes": plan.changes}),
        **({"period_names": timetable.period_names} if timetable and timetable.period_names else {}),
        **({} if plan.repeat_bound is None else repeats_as_json(plan.repeats) | {"repeat_bound": plan.repeat_bound}),
        **({"kept": timetable.kept} if timetable and timetable.kept else {}),
        **({"notes": plan.notes} if plan.notes else {}),
        "stats": asdict(plan.result.stats),
    }
    return json.dumps(document)


def repeats_as_json(repeats: Sequence[Repeat]) -> dict[str, object]:
    listed = [
        {
            "kind": "visit" if own.is_visit else "meeting",
            "boats": [own.one, own.other],
            "periods": own.periods,
            "earlier": own.earlier,
            "cost": own.cost,
        }
        for own in repeats
    ]
    return {"repeats": listed, "repeat_cost": sum(own.cost for own in repeats)}


def _timetable_grid(plan: Plan, timetable: Timetable) -> Grid:
    """Lay a timetable out as cells. Programs read a party's headings, so only other events get their own words."""
    words, hosts = _words_for_grids(plan), set(timetable.hosts)
    names = dict.fromkeys([*(boat.name for boat in plan.fleet), *timetable.hosts, *timetable.schedule])
    if plan._rules.groups_of:
        lines = ([name, *timetable._places(name)] for name in names if name in timetable.schedule)
        return [["Name", *timetable._headings(words.period)], *map(list[str | int], lines)]
    grid: Grid = [["Name" if plan._rules.rotate else "Boat", "Role", *timetable._headings(words.period)]]
    for name in names:
        if name in hosts or name in timetable.schedule:
            visits = timetable._places(name) if name in timetable.schedule else [""] * timetable.periods
            grid.append([name, "host" if name in hosts else "guest", *visits])
    return grid


def _guest_list_grid(plan: Plan, timetable: Timetable) -> Grid:
    fleet, words, guests = plan.fleet, _words_for_grids(plan), timetable._gatherings()
    company = "Members" if plan._rules.groups_of else "Guests"
    grid: Grid = [
        [words.place.title(), words.period.title(), company, "Aboard" if words.aboard else "People", "Capacity"]
    ]
    for (host, period), aboard in head_counts(fleet, timetable).items():
        when = timetable.period_names[period] if timetable.period_names else period + 1
        capacity = fleet[host].capacity if host in fleet and fleet[host].capacity < MAX_PEOPLE else ""
        grid.append([host, when, ", ".join(guests.get((host, period), ())), aboard, capacity])
    return grid


def _words_for_grids(plan: Plan) -> Words:
    return plan._rules.words(plan.fleet) if plan._rules.rotate or plan._rules.groups_of else Words()


def _to_csv(plan: Plan, timetable: Timetable) -> bytes:
    from ..reading.tables import as_text

    text = io.StringIO()
    csv.writer(text).writerows([as_text(str(cell)) for cell in row] for row in _timetable_grid(plan, timetable))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads accents


def _to_workbook(plan: Plan, timetable: Timetable) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    lists = "Groups" if plan._rules.groups_of else "Guest lists"
    for title, grid in (("Timetable", _timetable_grid), (lists, _guest_list_grid)):
        sheet, rows = book.create_sheet(title), grid(plan, timetable)
        sheet.freeze_panes = "B2"
        for column, values in enumerate(zip(*rows, strict=True), 1):
            sheet.column_dimensions[get_column_letter(column)].width = 3 + max(len(str(value)) for value in values)
            for row, value in enumerate(values, 1):
                cell = sheet.cell(row, column, None if value == "" else value)
                cell.font = Font(name="Calibri", bold=row == 1)
                if value and isinstance(value, str):
                    cell.data_type, cell.number_format = "s", "@"  # never a formula, even when edited
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
