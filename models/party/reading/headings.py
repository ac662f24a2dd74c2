"""What a heading of a fleet's sheet means. One with a word that we do not know means nothing."""

from __future__ import annotations

import itertools
import re
from functools import lru_cache
from typing import NamedTuple

from . import vocabulary
from .host_headings import HOSTING, host_column
from .tables import CACHED, heading, words_of
from .vocabulary import (
    ABOARD,
    BOAT,
    CAPACITY,
    CREW,
    FILLER,
    GUEST,
    HOST,
    MAY,
    MOST,
    NAME,
    PEOPLE,
    QUESTION,
    SKIPPER,
    SPARE,
    WITH,
    WITHOUT,
    word_set,
)

# What a whole heading can be, from the surest to the least sure.
_HEADINGS: dict[str, list[frozenset[str]]] = {
    "name": [
        BOAT | word_set("boatname nameofboat yachtname vesselname shipname bootsname schiffsname bootnaam nomdubateau"),
        NAME - {"called"},
        word_set("id no nr number boatid boatno boatnumber nummer numero"),
        vocabulary.TABLE | vocabulary.MEMBER | word_set("tablename tableno tablenumber"),
    ],
    "capacity": [CAPACITY | word_set("totalcapacity maxcapacity boatcapacity maximumcapacity maxpeople maxaboard")],
    "crew": [
        CREW | PEOPLE | word_set("crewsize crewcount crewmembers sizeofcrew numberofcrew numberofpeople partysize"),
        word_set("crewgrosse crewstarke groupsize"),
    ],
    "apart": [word_set("apart avoid apartfrom keepapart keepapartfrom notwith")],
    "together": [word_set("together togetherwith keeptogether keepwith")],
}
_SURE_OF_HOSTS = HOST | word_set("hoststatus hostrule hostboat ishost musthost canhost mayhost")
_OF_NUMBERS = PEOPLE | MOST | WITH | FILLER | CREW | SKIPPER | GUEST | HOST | ABOARD | WITHOUT | SPARE | {"only"}
_OF_NAMES = BOAT | NAME | QUESTION | vocabulary.TABLE | vocabulary.MEMBER
_OF_LISTS = _OF_NAMES | word_set("names optional if any list comma commas separated separate by one per line other")
_OF_QUESTIONS = _OF_NUMBERS | _OF_NAMES | CAPACITY | MAY | HOSTING | vocabulary.COUNTING
_OF_WISHES = (
    vocabulary.WISH | vocabulary.COURSE | QUESTION | HOSTING | word_set("which would like rather want cook serve")
)
_REMARK = re.compile(r"[(\[](.*?)[)\]]")
COLUMNS = (
    "name",
    "capacity",
    "crew",
    "host",
    "must host",
    "can host",
    "never host",
    "apart",
    "together",
    "spare",
    "prefers",
)
SURE, GUESSED, DOUBTFUL = 10, 2, 1


class Meaning(NamedTuple):
    column: str
    sureness: int


@lru_cache(CACHED)
def meaning_of(cell: str) -> Meaning | None:
    """Say what a heading means. A known one is sure, and a phrase or a question must be borne out by its cells."""
    whole = heading(cell)
    if column := host_column(cell):
        return Meaning(column, SURE if whole in _SURE_OF_HOSTS else GUESSED)
    if whole in ("role", "rolle", "rol", "ruolo"):
        return Meaning("host", GUESSED) if _remark(cell) <= HOST | GUEST | {"or"} else None
    for column, ranks in _HEADINGS.items():
        for rank, known in enumerate(ranks):
            if whole in known:
                return _with_remark(Meaning(column, SURE - rank), cell)
    return _from_phrase(cell)


def meaning_in_list(cell: str) -> Meaning | None:
    """Read a heading where names suffice. There a number is a poor name, and a person's may come in two parts."""
    whole, words, usual = heading(cell), set(words_of(cell)), meaning_of(cell)
    if whole in vocabulary.GIVEN_NAME | vocabulary.FAMILY_NAME:
        return Meaning("name", SURE) if whole in vocabulary.GIVEN_NAME else Meaning("surname", SURE)
    wished = set(words_of(_REMARK.sub("", cell)))
    if wished & (vocabulary.WISH | vocabulary.COURSE) and wished <= _OF_WISHES:
        return Meaning("prefers", SURE)
    if whole in _HEADINGS["name"][2]:
        return Meaning("name", GUESSED)
    is_name = whole in vocabulary.LISTED or (words & NAME and words <= _OF_NAMES | vocabulary.LISTED | {"full"})
    return usual or (Meaning("name", GUESSED + 1) if is_name else None)


def _with_remark(meaning: Meaning, cell: str) -> Meaning | None:
    """Adjust a meaning to a remark. Under an unknown one a rule is dropped, and a needed column becomes doubtful."""
    if meaning.column in ("apart", "together"):
        return meaning if _remark(cell) <= _OF_LISTS else None
    is_known = _remark(cell) <= _OF_LISTS if meaning.column == "name" else not unknown_remark(cell)
    return meaning if is_known else meaning._replace(sureness=DOUBTFUL)


def _from_phrase(cell: str) -> Meaning | None:
    counted = set(words_of(re.split(r"(?i)[(\[]|\b(?:incl|excl|inkl|without|besides)", cell)[0]))
    is_capacity = bool(counted & (CAPACITY | MOST) or (counted & SPARE and counted & GUEST))
    is_room_number = "room" in counted and counted & {"number", "no", "nr"}
    if is_capacity != bool(counted & CREW) and counted <= _OF_QUESTIONS and not is_room_number:
        return _with_remark(Meaning("capacity" if is_capacity else "crew", GUESSED), cell)
    if counted & (BOAT | vocabulary.TABLE) and counted & NAME and counted <= _OF_NAMES:
        return _with_remark(Meaning("name", GUESSED), cell)
    return None


def _remark(cell: str) -> set[str]:
    return set(words_of(" ".join(_REMARK.findall(cell))))


def unknown_remark(cell: str) -> bool:
    """Whether it has a remark in brackets that could change what its numbers mean."""
    return not _remark(cell) <= _OF_NUMBERS


@lru_cache(CACHED)
def plain_heading(cell: str) -> str:
    """Return a heading as one word, or as none if a remark does more than list the answers."""
    return heading(cell) if _remark(cell) <= vocabulary.YES | vocabulary.NO | {"or", "tick"} and "=" not in cell else ""


class Uncounted(NamedTuple):
    """Whom a heading's numbers leave out."""

    skipper: bool = False
    crew: bool = False
    unclear: bool = False  # it leaves somebody out, but does not say whom in words that we know


def uncounted(cell: str, column: str) -> Uncounted:
    words = set(words_of(cell))
    if words & WITHOUT:
        whom = set(itertools.dropwhile(lambda word: word not in WITHOUT, words_of(cell)))
        if column == "capacity" and whom & (CREW | HOST):
            return Uncounted(crew=True)
        return Uncounted(skipper=True) if whom & SKIPPER else Uncounted(unclear=True)
    if column == "capacity" and words & (GUEST | SPARE) and not words & (WITH | CREW | HOST):
        return Uncounted(crew=True)
    return Uncounted(unclear="only" in words)
