"""The words that organisers use in a fleet's sheet, in the main European languages."""

from __future__ import annotations

import re

from ..wording import plural
from .tables import words_of


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


BOAT = word_set(
    "boat boats yacht yachts vessel ship house household boot boote schiff jacht schip bateau navire voilier barco "
    "embarcacion embarcacao velero barca imbarcazione bat baad bad lodz lodka vene"
)
TABLE = word_set("table tisch tafel mesa tavolo bord stol stolik poyta")
MEMBER = word_set(
    "home family couple team player participant person attendee member haushalt familie teilnehmer spieler gezin "
    "deelnemer speler famille foyer joueur familia participante jugador famiglia partecipante giocatore deltagare"
)
# What an event may call those who take part, by their heading in the singular or the plural.
NOUNS = {
    heading: noun
    for noun in "boat home house household family couple team player participant person attendee member golfer student "
    "pupil child delegate employee colleague".split()
    for heading in (noun, plural(noun))
}
LISTED = NOUNS.keys() | word_set("names guest guests staff who everyone fullname")  # headings of a plain list
GIVEN_NAME = word_set("firstname givenname forename first vorname voornaam prenom")
FAMILY_NAME = word_set("lastname familyname surname last nachname achternaam nomdefamille")
WISH = word_set("prefer prefers preferred preference preferences wish wishes wunsch wunschgang voorkeur prefere")
COURSE = word_set("course courses gang gerecht plat")
PERIOD = word_set(
    "period round session course rotation sitting date day week runde gang ronde periode tour ronda turno rodada "
    "omgang runda kierros"
)
ABSENT = word_set(
    "na nan none nobody absent away out off bye rest sitout sitsout sittingout noshow dnp sick ill tbd tba cancelled "
    "abwesend fehlt frei afwezig absente ausente assente"
)
NAME = word_set("name called naam nom nombre nome namn navn nazwa nimi")
CAPACITY = word_set(
    "capacity cap seats places kapazitat kapazitaet platze plaetze sitzplatze capaciteit plaatsen capacite capacidad "
    "plazas aforo capacita capienza posti capacidade lugares lotacao kapacitet platser pladser kapasitet plasser "
    "pojemnosc miejsca kapasiteetti"
)
CREW = word_set(
    "crew besatzung mannschaft bemanning equipage equipiers tripulacion tripulantes equipaggio tripulacao besattning "
    "besaetning mannskap zaloga miehisto"
)
PEOPLE = word_set("people persons pax headcount personen personnes personas persone pessoas personer osoby")
HOST = word_set(
    "host hosts hosting gastgeber gastheer gastboot hote anfitrion anfitriao ospitante vard vaert vert gospodarz isanta"
)
GUEST = word_set("guest guests visitor visitors gast gaste gaeste gasten invite invites invitado invitados ospiti gosc")
MOST = word_set("max maximum maximal maximale maximo massimo most fit fits hold holds accommodate room")
ABOARD = word_set("aboard onboard board bord boord bordo ombord")
SPARE = word_set("spare free extra additional freie frei vrije libres liberi")
SKIPPER = word_set("skipper captain owner helm you yourself schipper kapitan capitaine patron capitano")
WITHOUT = word_set(
    "excluding excl exclusive ex without besides not except apart other minus ohne exkl zonder sans hors sin senza sem"
)
WITH = word_set("including incl inclusive with inkl inklusive mit inclusief met compris avec incluido con total")
FILLER = word_set("no of nr number size count in on the all and own members boat a der an aantal anzahl de")
QUESTION = word_set(
    "how many what s is are am be do does you your yours i we my our it its the a an of to for in on at number "
    "wie viele was ist sind ihr ihre ihres ihrem sie du dein ich wir der die das des ein eine eines auf im "
    "hoeveel wat hoe heet heisst uw je jouw jullie u ik het een van op er combien quel quelle est etes vous votre "
    "le la l du d un une au sur cuantas cuantos cual es su tu el del en los las quante quanti qual il della di "
    "quantas quantos o da seu sua um hur manga hvor mange ar din pa ile"
)
COUNTING = word_set(
    "will would have has there with bring bringing coming attending party group seat seating seated sit take carry "
    "allowed permitted comfortably safely time once per period each any one us space spaces available limit amount "
    "counting yourselves ourselves member mitglieder grosse starke passen haben hat leden grootte nombre numero taille "
    "membres accueil maxima massima caben miembros tamano membri antal antall liczba maks maksimal"
)
MAY = word_set("can may could able willing happy if needed necessary possible optional kann kan peut puede puo bedarf")
MUST = word_set("must always required muss moet doit debe deve")
NEVER = word_set("never cannot not nie nicht nooit jamais nunca mai")
TOTAL = word_set(
    "total totals sum subtotal summe gesamt gesamtsumme insgesamt totaal som "
    "totaux somme totale suma totalt summa razem average"
)
WITHDRAWN = re.compile(
    r"cancell?ed|withdrawn?|withdrew|scratched|droppedout|not(coming|attending)|declined|abgesagt|storniert|afgemeld|"
    r"geannuleerd|annulee?|forfait|cancelad[oa]|annullat[oa]|ritirat[oa]"
)
ATTENDING = word_set("attending coming confirmed rsvp teilnahme")
YES = word_set("yes y true 1 x ✓ ✔ ja j oui si sim tak kylla wahr vrai")
BLANKS = ("", "-", "–", "—", "n/a", "na")
NO = word_set("no n false 0 nein nee non nao nej nei nie ei falsch faux")
HOST_RULES: dict[str, bool | None] = (
    dict.fromkeys(YES | MUST | HOST | {"musthost"}, True)
    | dict.fromkeys(
        NO | GUEST | NEVER - {"not"} | word_set("neverhost mustnot guestonly cant canthost cannothost"), False
    )
    | dict.fromkeys(
        ["", *"- – ? maybe may either any optional na ifneeded ifnecessary vielleicht egal misschien".split()]
    )
)

# Unlike a yes or a no, these say the same under any heading.
OUTRIGHT = HOST_RULES.keys() - YES - NO - HOST


def answer_of(cell: str) -> str:
    """A cell as a key of HOST_RULES."""
    return "".join(words_of(cell)) or cell.strip("\ufe0f")
