"""A timetable as one self-contained web page, to print and hand out."""

from __future__ import annotations

import re
from collections.abc import Iterable
from html import escape
from pathlib import Path

from ..evenness import head_counts
from ..planner import Plan
from ..planning.needs import why_nobody_visits
from ..reading.tables import words_of
from ..timetable import Timetable
from ..wording import counted

PERIODS_ACROSS = 6  # in one table of the overview; more would not fit a sheet of paper


def to_html(plan: Plan, timetable: Timetable, title: str | None) -> str:
    fleet, page = plan.fleet, _Page(plan, timetable)
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    facts = (
        f"{counted(len(fleet), 'boat')} · {fleet.people(boat.name for boat in fleet)} people · "
        f"{counted(len(timetable.hosts), 'host')} · {counted(timetable.periods, 'period')}"
    )
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title or "Progressive party timetable")}</title>
<style>
{style}</style>
</head>
<body>
<header>
<h1>{escape(title or "Progressive party")}</h1>
<p>{facts}</p>
<nav><a href="#overview">Overview</a><a href="#guests">Guest itineraries</a><a href="#hosts">Guest lists</a></nav>
</header>
{"" if timetable.schedule else f"<p><strong>{why_nobody_visits(fleet)}</strong></p>"}
{_listing("What has changed", plan.changes or ())}
<section id="overview">
<h2>Who visits whom</h2>
{page.overview()}
</section>
{_listing("Repeats", map(str, plan.repeats))}
<section id="guests" class="handout">
<h2>Guest itineraries</h2>
<div class="cards">
{"".join(map(page.itinerary, _by_name(timetable.schedule)))}
</div>
</section>
<section id="hosts" class="handout">
<h2>Guest lists for the hosts</h2>
<div class="cards">
{"".join(map(page.guest_list, _by_name(timetable.hosts)))}
</div>
</section>
</body>
</html>
"""


class _Page:
    """An edited timetable may have gaps, and boats that are not in the fleet."""

    def __init__(self, plan: Plan, timetable: Timetable) -> None:
        self._fleet, self._timetable = plan.fleet, timetable
        self._guests, self._aboard = timetable._gatherings(), head_counts(plan.fleet, timetable)
        self._card_of = {name: f"guest-{at}" for at, name in enumerate(timetable.schedule, 1)}
        self._list_of = {name: f"host-{at}" for at, name in enumerate(timetable.hosts, 1)}
        self._periods = list(map(escape, timetable.period_names or map(str, range(1, timetable.periods + 1))))

    def overview(self) -> str:
        headings = list(map(escape, self._timetable._headings()))
        size = -(-len(headings) // -(-len(headings) // PERIODS_ACROSS))
        tables = []
        for periods in (range(len(headings))[first : first + size] for first in range(0, len(headings), size)):
            rows = (
                [
                    self._host(host),
                    *(f'<span class="when">{headings[t]}</span><span>{self._company(host, t)}</span>' for t in periods),
                ]
                for host in _by_name(self._timetable.hosts)
            )
            tables.append(_table(["Host", *(headings[t] for t in periods)], rows))
        return "\n".join(tables)

    def itinerary(self, guest: str) -> str:
        rows = (
            [when, f"<strong>{self._host(host)}</strong>{self._details(host)}", self._company(host, period, guest)]
            for period, (when, host) in enumerate(zip(self._periods, self._timetable.schedule[guest], strict=False))
        )
        return self._card(self._card_of[guest], guest, "", _table(["Period", "Go to", "With"], rows))

    def guest_list(self, host: str) -> str:
        rows, capacity = [], self._fleet[host].capacity if host in self._fleet else 0
        for period, when in enumerate(self._periods):
            aboard = self._aboard[host, period]
            full = min(100 * aboard // max(capacity, 1), 100)
            rows.append(
                [
                    when,
                    self._company(host, period),
                    f'<span class="load" style="--full:{full}%">{aboard} of {capacity}</span>',
                ]
            )
        return self._card(self._list_of[host], host, "host", _table(["Period", "Guests", "Aboard"], rows))

    def _card(self, anchor: str, name: str, role: str, table: str) -> str:
        crew = f"crew of {self._fleet[name].crew}" if name in self._fleet and self._fleet[name].crew else ""
        heading = f"<h3>{_title(name)} <small>{', '.join(filter(None, (role, crew)))}</small></h3>"
        return f'<article id="{anchor}">{heading}{self._details(name)}{table}</article>\n'

    def _details(self, name: str) -> str:
        details = self._fleet[name].details if name in self._fleet else ()
        texts = [f"{escape(heading)}: <bdi>{escape(text)}</bdi>" for heading, text in details]
        return f'<span class="details">{" · ".join(texts)}</span>' if texts else ""

    def _host(self, name: str) -> str:
        return f'<a href="#{self._list_of[name]}">{_title(name)}</a>' if name in self._list_of else _title(name)

    def _company(self, host: str, period: int, besides: str | None = None) -> str:
        names = (name for name in _by_name(self._guests.get((host, period), ())) if name != besides)
        links = (f'<a class="boat" href="#{self._card_of[name]}"><bdi>{escape(name)}</bdi></a>' for name in names)
        return " ".join(links) or '<span class="none">nobody</span>'


def _by_name(names: Iterable[str]) -> list[str]:
    """As people sort them: without case or accents, and 9 before 10."""
    return sorted(
        names, key=lambda name: re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), " ".join(words_of(name)))
    )


def _listing(heading: str, items: Iterable[str]) -> str:
    lines = "".join(f"<li>{escape(item)}</li>" for item in items)
    return f"<section><h2>{heading}</h2><ul>{lines}</ul></section>" if lines else ""


def _table(headings: list[str], rows: Iterable[list[str]]) -> str:
    head = "".join(f'<th scope="col">{text}</th>' for text in headings)
    body = "".join(
        f'<tr><th scope="row">{first}</th>{"".join(f"<td>{cell}</td>" for cell in rest)}</tr>' for first, *rest in rows
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _title(name: str) -> str:
    return f"<bdi>{'Boat ' * name.isdigit()}{escape(name)}</bdi>"
