"""A timetable as one self-contained web page, to print and hand out."""

from __future__ import annotations

import re
from collections.abc import Iterable
from html import escape
from pathlib import Path

from ..evenness import head_counts
from ..fleet import MAX_PEOPLE
from ..planner import Plan
from ..planning.needs import why_nobody_visits
from ..reading.tables import words_of
from ..timetable import Timetable
from ..wording import counted

PERIODS_ACROSS = 6  # in one table of the overview; more would not fit a sheet of paper
LETTERS_ACROSS = 150  # on such a sheet, which must have room in each column for the longest word
SHORT_WORD = 8  # letters; with longer ones, a card has no room for the place and the company side by side
INDEX_FROM = 25  # cards; fewer are soon scrolled through


def to_html(plan: Plan, timetable: Timetable, title: str | None) -> str:
    page, words = _Page(plan, timetable), plan._rules.words(plan.fleet)
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    sections = page.sections()
    links = "".join(f'<a href="#{anchor}">{link}</a>' for anchor, link, _ in sections if link)
    remarks = [note[0].upper() + note[1:] + "." for note in plan.notes]
    remarks += [why_nobody_visits(plan.fleet, words)] * (not timetable.schedule)
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title or words.title + " timetable" * (words.place == "host"))}</title>
<style>
{style}</style>
</head>
<body class="{"long-names" * (page.longest_word > SHORT_WORD)}">
<header>
<h1>{escape(title or words.title)}</h1>
<p>{" · ".join(map(escape, page.facts()))}</p>
{"".join(f"<p>{escape(remark)}</p>" for remark in remarks)}
<nav>{links}</nav>
</header>
{"".join(body for *_, body in sections)}
</body>
</html>
"""


class _Page:
    """An edited timetable may have gaps, and boats that are not in the fleet."""

    def __init__(self, plan: Plan, timetable: Timetable) -> None:
        self._plan, self._fleet, self._timetable = plan, plan.fleet, timetable
        self._rules, self._words = plan._rules, plan._rules.words(plan.fleet)
        self._guests, self._aboard = timetable._gatherings(), head_counts(plan.fleet, timetable)
        self._card_of = {name: f"guest-{at}" for at, name in enumerate(timetable.schedule, 1)}
        # A group has nobody to hand a list to, and a home that takes its turn has its guests on its own card.
        has_lists = not (self._rules.groups_of or self._rules.rotate)
        self._list_of = {name: f"host-{at}" for at, name in enumerate(timetable.hosts if has_lists else (), 1)}
        names = [*timetable.hosts, *timetable.schedule]
        self.longest_word = max((len(word) for name in names for word in name.split()), default=1)
        self._headings = list(map(escape, timetable._headings(self._words.period)))
        self._periods = list(map(escape, timetable.period_names or map(str, range(1, timetable.periods + 1))))

    def facts(self) -> list[str]:
        words, timetable = self._words, self._timetable
        members = sum(words.place == "host" or not boat.is_table for boat in self._fleet)
        people = sum(boat.crew for boat in self._fleet)
        return [
            counted(members, words.member),
            *[counted(people, "person")] * (people != members),
            *[counted(len(timetable.hosts), words.place)] * (not self._rules.rotate),
            counted(timetable.periods, words.period),
        ]

    def sections(self) -> list[tuple[str, str, str]]:
        """Return the page's sections, each with its anchor, the text of its link, and its HTML."""
        words, timetable, hosts_visit = self._words, self._timetable, self._words.place == "host"
        cards = "Guest itineraries" if hosts_visit and not self._rules.rotate else f"A card for each {words.member}"
        lists = "Guest lists for the hosts" if hosts_visit else "Who is at each table"
        overview = self._by_course() if self._rules.rotate else self._by_host()
        parts = [
            ("changes", "", "What has changed", _listing(self._plan.changes or ())),
            ("names", "Find a name", "Find a name", self._index()),
            ("overview", "Overview", "Who visits whom" if hosts_visit else "Who is with whom", overview),
            ("repeats", "", "Repeats", _listing(repeat._in_words(words) for repeat in self._plan.repeats)),
            ("guests", cards, cards, _cards(map(self._itinerary, _by_name(timetable.schedule)))),
            (
                "hosts",
                lists.removesuffix(" for the hosts"),
                lists,
                _cards(map(self._guest_list, _by_name(self._list_of))),
            ),
        ]
        kind = {"guests": ' class="handout"', "hosts": ' class="handout"'}
        return [
            (
                anchor,
                escape(link),
                f'<section id="{anchor}"{kind.get(anchor, "")}>\n<h2>{escape(title)}</h2>\n{body}\n</section>\n',
            )
            for anchor, link, title, body in parts
            if body
        ]

    def _index(self) -> str:
        anchors = self._list_of | self._card_of
        links = (f'<li><a href="#{anchors[name]}">{self._title(name)}</a></li>' for name in _by_name(anchors))
        return f'<ul class="index">{"".join(links)}</ul>' if len(anchors) >= INDEX_FROM else ""

    def _by_host(self) -> str:
        hosts = _by_name(
            {*self._timetable.hosts, *(host for host, period in self._guests if period < self._rules.keep)}
        )
        count, across = (
            self._timetable.periods,
            max(min(LETTERS_ACROSS // (self.longest_word + 4) - 1, PERIODS_ACROSS), 1),
        )
        size, tables = -(-count // -(-count // across)), []
        for periods in (range(count)[first : first + size] for first in range(0, count, size)):
            rows = ([self._host(host), *(self._cell(host, period) for period in periods)] for host in hosts)
            tables.append(_table([self._words.place.title(), *(self._headings[period] for period in periods)], rows))
        return "\n".join(tables)

    def _cell(self, host: str, period: int) -> str:
        return f'<span class="when">{self._headings[period]}</span><span>{self._company(host, period)}</span>'

    def _by_course(self) -> str:
        def course(period: int) -> str:
            hosts = {*self._timetable._hosts_in(period), *(host for host, at in self._guests if at == period)}
            rows = ([self._host(host), self._company(host, period)] for host in _by_name(hosts))
            return f"<div><h3>{self._headings[period]}</h3>{_table(['Host', 'Guests'], rows)}</div>"

        return f'<div class="courses">{"".join(map(course, range(self._timetable.periods)))}</div>'

    def _itinerary(self, guest: str) -> str:
        def place(host: str) -> str:
            if host == guest:
                return '<strong class="home">You host</strong>'
            return f"<strong>{self._host(host)}</strong>{self._details(host)}"

        whens = self._headings if self.longest_word > SHORT_WORD else self._periods
        rows = (
            [when, place(host), self._company(host, period, guest)]
            for period, (when, host) in enumerate(zip(whens, self._timetable.schedule[guest], strict=False))
        )
        headings = [self._words.period.title(), "Group" if self._rules.groups_of else "Go to", "With"]
        return self._card(self._card_of[guest], guest, "", _table(headings, rows))

    def _guest_list(self, host: str) -> str:
        rows, capacity = [], self._fleet[host].capacity if host in self._fleet else 0
        for period, when in enumerate(self._periods):
            if (aboard := self._aboard.get((host, period))) is not None:
                full, limit = min(100 * aboard // max(capacity, 1), 100), f" of {capacity}" * (capacity < MAX_PEOPLE)
                load = f'<span class="load" style="--full:{full}%">{aboard}{limit}</span>'
                rows.append([when, self._company(host, period), load])
        table = _table(["Period", "Guests", "Aboard" if self._words.aboard else "People"], rows)
        return self._card(self._list_of[host], host, "host" * (self._words.place == "host"), table)

    def _card(self, anchor: str, name: str, role: str, table: str) -> str:
        crew = self._fleet[name].crew if name in self._fleet else 0
        size = f"crew of {crew}" * bool(crew) if self._words.aboard else counted(crew, "person") * (crew > 1)
        heading = f"<h3>{self._title(name)} <small>{', '.join(filter(None, (role, size)))}</small></h3>"
        return f'<article id="{anchor}">{heading}{self._details(name)}{table}</article>\n'

    def _details(self, name: str) -> str:
        details = self._fleet[name].details if name in self._fleet else ()
        texts = [f"{escape(heading)}: <bdi>{escape(text)}</bdi>" for heading, text in details]
        return f'<span class="details">{" · ".join(texts)}</span>' if texts else ""

    def _host(self, name: str) -> str:
        anchor = self._list_of.get(name) or self._card_of.get(name)
        return f'<a href="#{anchor}">{self._title(name)}</a>' if anchor else self._title(name)

    def _company(self, host: str, period: int, besides: str | None = None) -> str:
        names = (name for name in _by_name(self._guests.get((host, period), ())) if name != besides)
        links = (f'<a class="boat" href="#{self._card_of[name]}"><bdi>{escape(name)}</bdi></a>' for name in names)
        return " ".join(links) or f'<span class="none">nobody{" else" * bool(besides)}</span>'

    def _title(self, name: str) -> str:
        is_table = self._words.place != "host" and name not in self._card_of
        noun = self._words.place if is_table else self._words.member
        return f"<bdi>{escape(f'{noun.capitalize()} ' * name.isdigit() + name)}</bdi>"


def _by_name(names: Iterable[str]) -> list[str]:
    """Sort names as people do: without case or accents, and 9 before 10."""

    def key(name: str) -> tuple[str, str]:
        return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), " ".join(words_of(name))), name

    return sorted(names, key=key)


def _cards(cards: Iterable[str]) -> str:
    joined = "".join(cards)
    return joined and f'<div class="cards">\n{joined}</div>'


def _listing(items: Iterable[str]) -> str:
    lines = "".join(f"<li>{escape(item)}</li>" for item in items)
    return lines and f"<ul>{lines}</ul>"


def _table(headings: list[str], rows: Iterable[list[str]]) -> str:
    head = "".join(f'<th scope="col">{text}</th>' for text in headings)
    body = "".join(
        f'<tr><th scope="row">{first}</th>{"".join(f"<td>{cell}</td>" for cell in rest)}</tr>' for first, *rest in rows
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
