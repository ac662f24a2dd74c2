"""The words that organisers use in a fleet's sheet, in the main European languages, and what a heading means."""

from __future__ import annotations

import itertools
import re
from typing import NamedTuple

from .tables import heading, words_of


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


BOAT = _words(
    "boat boats yacht yachts vessel ship house household boot boote schiff jacht schip bateau navire voilier barco "
    "embarcacion embarcacao velero barca imbarcazione bat baad bad lodz lodka vene"
)
NAME = _words("name called naam nom nombre nome namn navn nazwa nimi")
CAPACITY = _words(
    "capacity cap seats places kapazitat kapazitaet platze plaetze sitzplatze capaciteit plaatsen capacite capacidad "
    "plazas aforo capacita capienza posti capacidade lugares lotacao kapacitet platser pladser kapasitet plasser "
    "pojemnosc miejsca kapasiteetti"
)
CREW = _words(
    "crew besatzung mannschaft bemanning equipage equipiers tripulacion tripulantes equipaggio tripulacao besattning "
    "besaetning mannskap zaloga miehisto"
)
PEOPLE = _words("people persons pax headcount personen personnes personas persone pessoas personer osoby")
HOST = _words(
    "host hosts hosting gastgeber gastheer gastboot hote anfitrion anfitriao ospitante vard vaert vert gospodarz isanta"
)
GUEST = _words("guest guests visitor visitors gast gaste gaeste gasten invite invites invitado invitados ospiti gosc")
MOST = _words("max maximum maximal maximale maximo massimo most fit fits hold holds accommodate room")
ABOARD = _words("aboard onboard board bord boord bordo ombord")
SPARE = _words("spare free extra additional freie frei vrije libres liberi")
SKIPPER = _words("skipper captain owner helm you yourself schipper kapitan capitaine patron capitano")
WITHOUT = _words(
    "excluding excl exclusive ex without besides not except apart other minus ohne exkl zonder sans hors sin senza sem"
)
WITH = _words("including incl inclusive with inkl inklusive mit inclusief met compris avec incluido con total")
FILLER = _words("no of nr number size count in on the all and own members boat a der an aantal anzahl de")
MAY = _words("can may could able willing happy if needed necessary possible optional kann kan peut puede puo bedarf")
MUST = _words("must always required muss moet doit debe deve")
NEVER = _words("never cannot not nie nicht nooit jamais nunca mai")
TOTAL = _words(
    "total totals sum subtotal summe gesamt gesamtsumme insgesamt totaal som "
    "totaux somme totale suma totalt summa razem average"
)
WITHDRAWN = re.compile(
    r"cancell?ed|withdrawn?|withdrew|scratched|droppedout|not(coming|attending)|declined|abgesagt|storniert|afgemeld|"
    r"geannuleerd|annulee?|forfait|cancelad[oa]|annullat[oa]|ritirat[oa]"
)
ATTENDING = _words("attending coming confirmed rsvp teilnahme")
YES = _words("yes y true 1 x ✓ ✔ ja j oui si sim tak kylla wahr vrai")
NO = _words("no n false 0 nein nee non nao nej nei nie ei falsch faux")
HOST_RULES: dict[str, bool | None] = (
    dict.fromkeys(YES | MUST | HOST | {"musthost"}, True)
    | dict.fromkeys(NO | GUEST | NEVER - {"not"} | _words("neverhost mustnot guestonly"), False)
    | dict.fromkeys(
        ["", *"- – ? maybe may either any optional na ifneeded ifnecessary vielleicht egal misschien".split()]
    )
)

# What a whole heading can be, from the surest to the least sure.
_HEADINGS: dict[str, list[frozenset[str]]] = {
    "name": [
        BOAT | _words("boatname nameofboat yachtname vesselname shipname bootsname schiffsname bootnaam nomdubateau"),
        NAME - {"called"},
        _words("id no nr number boatid boatno boatnumber nummer numero"),
    ],
    "capacity": [CAPACITY | _words("totalcapacity maxcapacity boatcapacity maximumcapacity maxpeople maxaboard")],
    "crew": [
        CREW | PEOPLE | _words("crewsize crewcount crewmembers sizeofcrew numberofcrew numberofpeople partysize"),
        _words("crewgrosse crewstarke groupsize"),
    ],
    "host": [HOST | _words("hoststatus hostrule hostboat ishost")],
    "must host": [_words("musthost")],
    "can host": [_words("canhost mayhost")],
    "apart": [_words("apart avoid apartfrom keepapart keepapartfrom notwith")],
    "together": [_words("together togetherwith keeptogether keepwith")],
}
COLUMNS = (*_HEADINGS, "never host", "spare")
SURE, GUESSED = 10, 1


class Meaning(NamedTuple):
    column: str
    sureness: int


def meaning_of(cell: str) -> Meaning | None:
    """A known heading is sure. A phrase or a question is guessed from its words."""
    whole, words = heading(cell), set(words_of(cell))
    for column, ranks in _HEADINGS.items():
        for rank, known in enumerate(ranks):
            if whole in known:
                return Meaning(_host_column(words, "host") if column == "host" else column, SURE - rank)
    counted = set(words_of(re.split(r"(?i)[(\[]|\b(?:incl|excl|inkl|without|besides)", cell)[0]))
    is_capacity = bool(counted & (CAPACITY | MOST) or (counted & SPARE and counted & GUEST))
    if whole in ("role", "rolle", "rol", "ruolo"):
        return Meaning("host", GUESSED)
    if is_capacity != bool(counted & CREW):
        return Meaning("capacity" if is_capacity else "crew", GUESSED)
    if words & HOST and not is_capacity:
        return Meaning(_host_column(words, "can host"), GUESSED)
    if words & BOAT and words & NAME:
        return Meaning("name", GUESSED)
    return None


def _host_column(words: set[str], otherwise: str) -> str:
    """A heading that lists its answers, as in "Host (must/never)", is the plain one."""
    if words & MUST and words & (NEVER | MAY):
        return "never host" if "not" in words else "host"
    if words & NEVER and not words & YES:
        return "never host"
    return "can host" if words & MAY else "must host" if words & MUST else otherwise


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


def unknown_remark(cell: str) -> bool:
    """Whether it has a remark in brackets that could change what its numbers mean."""
    remark = set(words_of(" ".join(re.findall(r"[(\[](.*?)[)\]]", cell))))
    return bool(
        remark - (PEOPLE | MOST | WITH | FILLER | CREW | SKIPPER | GUEST | HOST | ABOARD | WITHOUT | SPARE | {"only"})
    )


def answer_of(cell: str) -> str:
    """A cell as a key of HOST_RULES."""
    return "".join(words_of(cell)) or cell.strip("\ufe0f")
