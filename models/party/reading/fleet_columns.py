"""Decides which column of a sheet says what."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping

from hybrid import InputError

from ..wording import listed
from .headings import COLUMNS, GUESSED, SURE, Meaning, meaning_in_list, meaning_of
from .tables import Table, quoted, words_of
from .vocabulary import HOST_RULES, answer_of

NEEDED = ("name", "capacity", "crew")
SETTLED = SURE + 1


class Headings:
    """What headings mean, with the user's own word on some: `settled` goes from a column's job to its heading.

    A column to `mix` by, such as Team, does not hold the names.
    """

    def __init__(self, settled: Mapping[str, str], mix: Collection[str] = (), *, names_suffice: bool = False) -> None:
        self.mix, self.names_suffice = mix, names_suffice
        self.needed = NEEDED[:1] if names_suffice else NEEDED
        self.settled: dict[str, str] = {}
        for job, text in settled.items():
            job = {"boat": "name"}.get(job := " ".join(words_of(job)), job)
            if job not in COLUMNS:
                known = ", ".join(COLUMNS).replace("name", "boat")
                raise InputError(f"there is no column {job!r} to name; the columns are {known}")
            self.settled[job] = text

    def meaning(self, cell: str) -> Meaning | None:
        for job, text in self.settled.items():
            if is_same_heading(cell, text):
                return Meaning(job, SETTLED)
        meaning = meaning_in_list(cell) if self.names_suffice else meaning_of(cell)
        if meaning and meaning.column == "name" and any(is_same_heading(cell, typed) for typed in self.mix):
            return None
        is_settled = meaning and (
            meaning.column in self.settled or (meaning.column == "capacity" and "spare" in self.settled)
        )
        return None if is_settled else meaning

    def recognised(self, cells: list[str]) -> float:
        """How many of the needed columns a row has, a guess counting a little less."""
        found = {
            meaning.column.replace("spare", "capacity"): meaning for meaning in filter(None, map(self.meaning, cells))
        }
        found = found | {"name": found["surname"]} if "surname" in found else found
        return sum(1 - 0.1 * (found[job].sureness <= GUESSED) for job in self.needed if job in found)

    def columns(self, table: Table) -> dict[str, int]:
        header = table.header[1]
        candidates_by_job: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for at, meaning in enumerate(map(self.meaning, header)):
            if meaning and (
                meaning.sureness > GUESSED or _bears_out(meaning.column, [row[at] for _, row in table.rows])
            ):
                candidates_by_job[meaning.column].append((meaning.sureness, at))
        columns = {}
        for job, candidates in candidates_by_job.items():
            places = [at for sureness, at in candidates if sureness == max(candidates)[0]]
            if (
                len({tuple(row[at] for _, row in table.rows) for at in places}) > 1
                or len({header[at] for at in places}) > 1
            ):
                named = listed([repr(header[at]) for at in places])
                raise table.error(
                    table.header, f"the header is ambiguous: {named} could each be the {job}; {_advice(job)}"
                )
            columns[job] = places[0]
        shown = listed([quoted(cell) for cell in header if cell], 20)
        for job in self.settled.keys() - columns.keys():
            raise table.error(table.header, f"there is no heading {self.settled[job]!r}; the headings are {shown}")
        if "spare" in columns:
            columns["capacity"] = columns["spare"]
        if "surname" in columns and "name" not in columns:
            columns["name"] = columns.pop("surname")
        if missing := [job for job in self.needed if job not in columns]:
            lacking = " or ".join(missing).replace("name", "name" if self.names_suffice else "boat")
            cause = f"it has no {lacking} among the headings {shown}"
            advice = _advice(missing[0]).replace("boat=", "name=" if self.names_suffice else "boat=")
            other_events = "; a list of names will do with --groups-of or --rotate" * (missing == ["capacity", "crew"])
            raise table.error(table.header, f"{cause}; {advice}{other_events}")
        return columns


def is_same_heading(cell: str, typed: str) -> bool:
    return (words_of(cell) or cell) == (words_of(typed) or typed)


def _bears_out(job: str, cells: list[str]) -> bool:
    """Whether a column's cells support a guess from its heading."""
    filled = list(filter(None, cells))
    if "host" in job:
        return bool(filled) and all(answer_of(cell) in HOST_RULES for cell in filled)
    return job == "name" or 2 * sum(cell[0].isdigit() for cell in filled) > len(filled)


def _advice(job: str) -> str:
    return f'say which it is, as in --column {job.replace("name", "boat").replace(" ", "-")}="HEADING"'
