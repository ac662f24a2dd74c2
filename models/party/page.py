"""A timetable as one self-contained web page, to print and hand out."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from pathlib import Path

from .fleet import Fleet
from .needs import why_nobody_visits
from .timetable import Timetable
from .wording import counted


def to_html(fleet: Fleet, timetable: Timetable, changes: tuple[str, ...] | None) -> str:
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    facts = (
        f"{counted(len(fleet), 'boat')} · {fleet.people(boat.name for boat in fleet)} people · "
        f"{counted(len(timetable.hosts), 'host')} · {counted(timetable.periods, 'period')}"
    )
    itineraries = "\n".join(_itinerary(fleet, timetable, guest) for guest in timetable.schedule)
    guest_lists = "\n".join(_guest_list(fleet, timetable, host) for host in timetable.hosts)
    changed = "".join(f"<li>{escape(change)}</li>" for change in changes or ())
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Progressive party timetable</title>
<style>
{style}</style>
</head>
<body>
<header>
<h1>Progressive party</h1>
<p>{facts}</p>
<nav><a href="#overview">Overview</a><a href="#guests">Guest itineraries</a><a href="#hosts">Guest lists</a></nav>
</header>
{"" if timetable.schedule else f"<p><strong>{why_nobody_visits(fleet)}</strong></p>"}
{f"<section><h2>What has changed</h2><ul>{changed}</ul></section>" if changed else ""}
<section id="overview">
<h2>Who visits whom</h2>
<div class="wide">{_overview(timetable)}</div>
</section>
<section id="guests" class="handout">
<h2>Guest itineraries</h2>
<div class="cards">
{itineraries}
</div>
</section>
<section id="hosts" class="handout">
<h2>Guest lists for the hosts</h2>
<div class="cards">
{guest_lists}
</div>
</section>
</body>
</html>
"""


def _overview(timetable: Timetable) -> str:
    periods = range(timetable.periods)
    rows = ([_title(host), *(_names(timetable.guests_of(host, t)) for t in periods)] for host in timetable.hosts)
    return _table(["Host", *(f"Period {period + 1}" for period in periods)], rows)


def _itinerary(fleet: Fleet, timetable: Timetable, guest: str) -> str:
    rows = []
    for period, host in enumerate(timetable.schedule[guest]):
        company = _names(other for other in timetable.guests_of(host, period) if other != guest)
        rows.append([str(period + 1), f"<strong>{_title(host)}</strong>", company])
    return _card(_title(guest), f"crew of {fleet[guest].crew}", _table(["Period", "Go to", "With"], rows))


def _guest_list(fleet: Fleet, timetable: Timetable, host: str) -> str:
    rows, capacity = [], fleet[host].capacity
    for period in range(timetable.periods):
        guests = timetable.guests_of(host, period)
        aboard = fleet.people([host, *guests])
        bar = f'<span class="load" style="--full:{100 * aboard // capacity}%">{aboard} of {capacity}</span>'
        rows.append([str(period + 1), _names(guests), bar])
    return _card(_title(host), f"host, crew of {fleet[host].crew}", _table(["Period", "Guests", "Aboard"], rows))


def _card(title: str, note: str, table: str) -> str:
    return f"<article><h3>{title} <small>{note}</small></h3>{table}</article>"


def _table(headings: list[str], rows: Iterable[list[str]]) -> str:
    head = "".join(f'<th scope="col">{text}</th>' for text in headings)
    body = "".join(
        f'<tr><th scope="row">{first}</th>{"".join(f"<td>{cell}</td>" for cell in rest)}</tr>' for first, *rest in rows
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _title(name: str) -> str:
    return f"<bdi>{'Boat ' * name.isdigit()}{escape(name)}</bdi>"


def _names(names: Iterable[str]) -> str:
    return " ".join(f'<bdi class="boat">{escape(name)}</bdi>' for name in names) or '<span class="none">nobody</span>'
