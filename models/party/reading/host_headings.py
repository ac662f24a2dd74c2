"""What a heading says of who hosts. It is a rule only if every word of it is known, since one word can reverse it."""

from __future__ import annotations

import itertools
import re

from .tables import words_of
from .vocabulary import BOAT, GUEST, HOST, HOST_RULES, MAY, MUST, NEVER, QUESTION, YES, answer_of, word_set

HOSTING = HOST | word_set(
    "gastgeberin gastgeben ausrichten bewirten gastvrouw gastadres gastgezin ontvangen ontvangt hotes hotesse recevoir "
    "recoit accueillir accueille anfitriona anfitriones acoger acoge recibir recibe ospitare ospita receber recebe "
    "hospedar acolher gospodarzem goscic isannoida isannoi"
)
_ABLE = MAY | word_set(
    "will would like want wants wish wishes prepared available ready ok okay offer offers offered volunteer volunteers "
    "allowed eligible interested potential bereit konnen darf mochte mochten moglich wil wilt kunt kunnen mag bereid "
    "beschikbaar mogelijk nodig peux pouvez veut voulez souhaite souhaitez pret volontaire disponible besoin puedes "
    "quiere quieres dispuesto necesario puoi vuole disponibile disposto pode quer disponivel vill vil moze chce voi"
)
_OBLIGED = MUST | word_set("obliged mandatory definitely immer altijd toujours siempre sempre maste musi")
_NOT = NEVER | word_set(
    "cant wont dont doesnt mustnt unable unwilling unavailable excused exempt exempted excluded barred non kein keine "
    "keinen befreit niemals niet geen vrijgesteld pas dispense exempte indisponible exento esente esonerato nao "
    "isento inte ej ikke aldrig aldri ei"
)
_ONLY = word_set("only nur alleen seulement uniquement solo sola apenas so endast bara kun bare tylko vain")
_FILLER = (
    (QUESTION - word_set("of number how many what"))
    | BOAT
    | word_set(
        "as from act home this year status rule tick check mark box please x here als sein zu vom von bei zijn te ne "
        "etre de si ser essere se vara vaere byc olla"
    )
)
_KNOWN = HOSTING | _ABLE | _OBLIGED | _NOT | _FILLER
_BARE = HOSTING | BOAT | word_set("is status rule tick x")  # these say no more than "Host" does
_NEEDED = word_set("needed necessary nodig")
_APOSTROPHES = "'\u2019\u02bc`\u00b4"
_MUST_NOT = re.compile(r"\b(mustnt|must (not|never)|ne doit (pas|jamais)|no debe|(non|nao) deve)\b")
_ANSWERS = re.compile(r"(?i)[^\W_]+(?:\s*(?:[/|,]|\bor\b)\s*[^\W_]+)+")
_SIGN = re.compile(rf"[^\w\s?!.,:;*()\[\]\"¿¡✓✔\u0300-\u036f\ufe0f–{_APOSTROPHES}-]")  # as in "can/can't", or a cross
_KEY = re.compile(r"([^\W_]+)\s*=\s*([^\W_]+)")


def mentions_hosting(cell: str) -> bool:
    return not HOSTING.isdisjoint(words_of(cell))


def host_column(cell: str) -> str | None:
    """Which of the columns on hosting it is; or None, unless all of the heading is understood."""
    text, lists_rules = _without_answers(_in_full(cell))
    if _SIGN.search(text):
        return None
    phrase = words_of(re.sub(r"(?i)\bif yes\b", "", text))
    words = set(phrase)
    if words & GUEST and words & _ONLY and words <= GUEST | _ONLY | _FILLER:
        return "never host"
    if not words & HOSTING:
        return None
    # "No" denies only what follows it: "Host no." is a number.
    noes = list(itertools.takewhile(lambda word: word not in HOSTING, phrase)).count("no")
    denials = noes + sum(word in _NOT for word in phrase)
    if words - _KNOWN - ({"no"} if noes else set()) or denials > 1:
        return None
    if denials:  # "muss nicht" and "not required" only lift a duty
        lifts_duty = words & _NEEDED or (words & _OBLIGED and not _MUST_NOT.search(" ".join(phrase)))
        return None if lifts_duty else "never host"
    if words & _OBLIGED:
        return None if words & _ABLE else "must host"
    return "can host" if words & _ABLE or not (words <= _BARE or lists_rules) else "host"


def _in_full(cell: str) -> str:
    """Write "can't" as one word, and the French "n'" as the word that it stands for."""
    return re.sub(rf"(?i)\bn[{_APOSTROPHES}]", "ne ", re.sub(rf"(?i)n[{_APOSTROPHES}]t\b", "nt", cell))


def _without_answers(cell: str) -> tuple[str, bool]:
    """Return a heading without its answers, as in "(yes/no)" or "(1 = yes)", and whether those are must and never."""
    listed: set[str] = set()

    def without_key(key: re.Match[str]) -> str:
        mark, meaning = answer_of(key[1]), answer_of(key[2])
        return " " if mark in HOST_RULES and HOST_RULES[mark] is HOST_RULES.get(meaning, "") else key[0]

    def without_list(answers: re.Match[str]) -> str:
        words = set(words_of(answers[0])) - {"or"}
        if not words <= HOST_RULES.keys() | {"blank", "empty"}:
            return answers[0]
        listed.update(words)
        return " host " if words & HOST else " "

    return _ANSWERS.sub(without_list, _KEY.sub(without_key, cell)), bool(listed & (MUST | HOST) - YES)
