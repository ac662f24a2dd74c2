"""A running dinner: which homes take a turn, how many host each course, and which course each would like."""

from __future__ import annotations

import logging
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from hybrid import InputError

from .fleet import Boat, Fleet, folded
from .repeats import least_cost_of_meetings
from .rules import Rules
from .units import circles
from .wording import counted, listed

log = logging.getLogger(__name__)

USUAL_COURSES = ("Starter", "Main", "Dessert")
_OTHER_NAMES = (
    r"starters?|appeti[sz]ers?|first|vorspeise|voorgerecht|entrada|entrante|antipasto|f[öo]rr[äe]tt?",
    r"mains?|second|haupt(gang|speise|gericht)|hoofdgerecht|plat( principal)?|principal|varmrätt|hovedrett?",
    r"desserts?|pudding|sweet|third|nach(speise|tisch)|nagerecht|toetje|postre|dolce|sobremesa|efterr[äe]tt?",
)
_NO_WISH = re.compile(r"[-\u2013?]?|any|either|all|none|no preference|don.?t (mind|care)|n/?a|egal")
_BETWEEN_WISHES = re.compile(r"\s*(?:[,;/&+]|\b(?:or|and|oder|of|ou)\b)\s*")


def with_turns(fleet: Fleet, hosted: Collection[str] = ()) -> Fleet:
    """The fleet in which those that take a turn must host, and the others never do.

    Of homes that go together the roomiest hosts, or one that has `hosted` before. The others are marked reluctant.
    """
    if tables := [boat.name for boat in fleet if boat.is_table]:
        raise InputError(f"in a running dinner every row is a home, but there are 0 people at {listed(tables)}")
    smallest, groups = min(boat.crew for boat in fleet), set(circles(fleet).values())
    offers = {}
    for members in groups:
        boats = map(fleet.__getitem__, members)
        best = max(boats, key=lambda boat: (bool(boat.host), boat.can_host, boat.name in hosted, boat.capacity))
        if best.host or (best.host is None and best.capacity >= fleet.people(members) + smallest):
            offers[best.name] = best._is_last_resort and best.name not in hosted
        elif best.host is None:
            log.warning("%s has no room for a guest, and so hosts no course", best.name)
    willing = {name for name, is_reluctant in offers.items() if not is_reluctant}
    hosts = willing if _are_enough(fleet, willing, len(groups)) else offers.keys()
    in_company = {name for members in groups if len(members) > 1 for name in members}

    def settled(boat: Boat) -> Boat:
        reluctant = boat.reluctant or (boat.host is None and boat.name in in_company)
        return replace(boat, host=boat.name in hosts or bool(boat.host), reluctant=reluctant)

    return fleet._with_boats(map(settled, fleet))


def shared_out(hosts: int, given: Sequence[int], demand: Sequence[float] = ()) -> list[int]:
    """How many host each course, if further ones join the course with the fewest. Ties go by the demand."""
    counts, demand = list(given), demand or [0] * len(given)
    for _ in range(hosts - sum(given)):
        counts[min(range(len(counts)), key=lambda course: (counts[course], -demand[course]))] += 1
    return counts


def wishes_of(boat: Boat, names: Sequence[str], courses: int) -> set[int]:
    """Return the courses that a home would like to host, from 0; none if it does not mind."""
    text = folded(boat.prefers)
    if _NO_WISH.fullmatch(text):
        return set()
    whole = _course_named(text, names, courses)
    wishes = [_course_named(part, names, courses) for part in _BETWEEN_WISHES.split(text) if part]
    if whole is None and None in wishes:
        known = listed(names) if names else f"numbered from 1 to {courses}"
        raise InputError(f"{boat.name} prefers {boat.prefers!r}, but the courses are {known}")
    return {wish for wish in wishes if wish is not None} if whole is None else {whole}


def for_uneven_numbers(fleet: Fleet, rules: Rules) -> tuple[Rules, list[str]]:
    """Return the rules, with repeats allowed if uneven numbers of homes force some, and the notes on that."""
    homes, counts = _numbers(fleet)
    if not min(counts) or (len(set(counts)) == 1 and not homes % counts[0]):
        return rules, []
    words, least, most = rules.words(fleet), homes // max(counts), -(-homes // min(counts))
    notes = [f"{counted(homes, words.member)} do not divide evenly, so each table has from {least} to {most} of them"]
    if rules.allow_repeats or not least_cost_of_meetings(homes, counts):
        return rules, notes
    return replace(rules, allow_repeats=True), [*notes, "with these numbers some must meet twice; as few do as can"]


def _numbers(fleet: Fleet) -> tuple[int, list[int]]:
    counts = shared_out(sum(bool(boat.host) for boat in fleet), [0] * (fleet.periods or len(USUAL_COURSES)))
    return len(set(circles(fleet).values())), counts


def _are_enough(fleet: Fleet, hosts: set[str], homes: int) -> bool:
    """Say by counting whether these hosts can seat everyone in each course, with nobody meeting twice."""
    counts = shared_out(len(hosts), [0] * (fleet.periods or len(USUAL_COURSES)))
    seats = sum(fleet[name].capacity for name in hosts) * min(counts) / max(len(hosts), 1)
    return seats >= sum(boat.crew for boat in fleet) and not least_cost_of_meetings(homes, counts)


def _course_named(text: str, names: Sequence[str], courses: int) -> int | None:
    titles = list(map(folded, names))
    if text in titles:
        return titles.index(text)
    bare = re.sub(r"\b(the|courses?)\b", "", text).strip()
    if (number := re.fullmatch(r"(\d{1,3})(st|nd|rd|th|\.0?)?", bare)) and 1 <= int(number[1]) <= courses:
        return int(number[1]) - 1
    for usual, pattern in enumerate(_OTHER_NAMES):
        if re.fullmatch(pattern, bare):
            alike = (at for at, title in enumerate(titles) if re.fullmatch(f"({pattern})( course)?", title))
            return next(alike, usual if courses == len(USUAL_COURSES) else None)
    return None
