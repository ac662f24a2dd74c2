"""Turns a table into a fleet, and says how it understood it."""

from __future__ import annotations

import logging
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace

from hybrid import InputError

from ..fleet import MAX_BOATS, MAX_PEOPLE, Boat, Fleet, tidy
from ..wording import Words, counted, listed
from . import vocabulary
from .fleet_columns import Headings, is_same_heading
from .headings import Uncounted, plain_heading, uncounted, unknown_remark
from .host_headings import mentions_hosting
from .tables import Lines, Row, Table, quoted, words_of
from .vocabulary import BLANKS, HOST_RULES, answer_of
from .workbooks import UNSAVED

log = logging.getLogger(__name__)

_BETWEEN_NAMES = re.compile(r"([,;/|+&\n•]|(?<!\S)(?:-|and|und|en|et|y|e|och|og|i|ja)(?!\S))")
_HOST_ADVICE = "; if it says who hosts, name it with --column must-host=..., can-host=... or never-host=..."
# What a yes and a no mean in each column. Under "must host" a no only lifts the duty, and so on.
_ANSWERS = {"host": (True, False), "must host": (True, None), "can host": (None, False), "never host": (False, None)}


class FleetSheet:
    """`shown` are further headings, whose cells go with the boats as details."""

    def __init__(self, table: Table, headings: Headings, shown: Collection[str] = ()) -> None:
        self._table = table
        self._columns = headings.columns(table)
        self._details = [self._place_of(typed, "show") for typed in shown]
        self._traits = {typed: self._place_of(typed, "mix by") for typed in headings.mix}
        self._numbers = {job: self._columns[job] for job in ("capacity", "crew") if job in self._columns}
        self._has_defaults = headings.names_suffice
        self._uncounted = defaultdict(
            Uncounted, {job: self._who_is_left_out(job, headings.settled) for job in self._numbers}
        )
        if self._numbers.keys() == {"capacity"}:
            log.warning("%s: no column says how many people each row is, so each counts as one", table.name)
        self._note_unused_columns()
        self.fleet = self._read_boats()

    def summary(self, words: Words) -> str:
        header = self._table.header[1]
        titles = {"name": "boat" if words.member == "boat" else "name", "prefers": "the preferred course"}
        jobs = [
            f"{titles.get(job, job)} from {quoted(header[at])}" for job, at in self._columns.items() if job != "spare"
        ]
        tables = sum(boat.is_table for boat in self.fleet) * (words.member != "boat")
        members, people = len(self.fleet) - tables, sum(boat.crew for boat in self.fleet)
        sizes = [counted(tables, "table")] * bool(tables) + [counted(members, words.member)]
        sizes += [counted(people, "person")] * (words.member == "boat" or people != members)
        return f"Read {self._table.name}: {listed(sizes)}, with {listed(jobs)}."

    def _noun(self) -> str:
        """Return the word for one row, by the names' heading if it can. Homes have people, and boats crews."""
        header = self._table.header[1]
        words = words_of(header[self._columns["name"]])
        if nouns := [vocabulary.NOUNS[word] for word in words if word in vocabulary.NOUNS]:
            return nouns[0] if "family name" not in " ".join(words) else ""
        if vocabulary.BOAT & {*words}:
            return "boat"
        counts_people = "crew" in self._columns and not vocabulary.PEOPLE.isdisjoint(
            words_of(header[self._columns["crew"]])
        )
        has_tables = "crew" in self._columns and any(row[self._columns["crew"]] == "0" for _, row in self._table.rows)
        return "home" * (counts_people and not has_tables and not self._has_defaults)

    def _place_of(self, typed: str, use: str) -> int:
        header = self._table.header
        for at, cell in enumerate(header[1]):
            if is_same_heading(cell, typed):
                return at
        known = listed([quoted(cell) for cell in header[1] if cell], 20)
        raise self._table.error(header, f"there is no column {typed!r} to {use}; the headings are {known}")

    def _who_is_left_out(self, job: str, settled: Collection[str]) -> Uncounted:
        table, cell = self._table, self._table.header[1][self._columns[job]]
        if job in settled or (job == "capacity" and "spare" in settled):
            return Uncounted(crew=job not in settled)
        left_out = uncounted(cell, job)
        if left_out.unclear:
            remedy = f'count everyone, or take the numbers as they are with --column {job}="{cell}"'
            raise table.error(table.header, f"{quoted(cell)} seems to leave some people out; {remedy}")
        if left_out.crew or left_out.skipper:
            added = "each boat's own crew" if left_out.crew else "1 for the skipper"
            log.warning("%s: %s is added to %s", table.name, added, quoted(cell))
        elif unknown_remark(cell):
            log.warning("%s: the remark in %s is ignored, and the numbers count everyone", table.name, quoted(cell))
        return left_out

    def _note_unused_columns(self) -> None:
        table = self._table
        for at in sorted(
            set(range(len(table.header[1]))) - {*self._columns.values(), *self._details, *self._traits.values()}
        ):
            answers = {answer_of(cells[at]) for _, cells in table.rows}
            says_who_hosts = mentions_hosting(table.header[1][at]) or answers & {"must", "never", "host"}
            table.ignore_columns([at], _HOST_ADVICE * bool(says_who_hosts))

    def _read_boats(self) -> Fleet:
        table, boats = self._table, list[Boat]()
        first_seen: dict[str, int] = {}
        rows = self._rows_of_boats()
        names = [self._name_in(cells) for _, cells in table.rows]
        spelling = {name.casefold(): name for name in names}
        coming = {self._name_in(cells) for _, cells in rows}
        for row in rows:
            table.require_aligned(row)
            try:
                boat = self._boat(row[1], spelling, coming)
            except InputError as error:
                raise table.error(row, error) from None
            if boat.name.casefold() in first_seen:
                raise table.error(row, f"the name {boat.name} is a duplicate of row {first_seen[boat.name.casefold()]}")
            first_seen[boat.name.casefold()] = row[0]
            boats.append(boat)
        if not boats:
            raise table.error(
                table.header, f"there are no {'names' if self._has_defaults else 'boats'} below this header"
            )
        if max(Counter(boat.is_table for boat in boats).values()) > MAX_BOATS:
            raise InputError(f"{table.name}: it has more than {MAX_BOATS:,} boats, which is the limit")
        return Fleet(self._with_offers(boats, rows), noun=self._noun())

    def _name_in(self, cells: list[str]) -> str:
        return " ".join(cells[self._columns[job]] for job in ("name", "surname") if job in self._columns).strip()

    def _with_offers(self, boats: list[Boat], rows: list[Row]) -> list[Boat]:
        """Mark the boats that have said nothing as reluctant, where others have offered to host."""
        at = self._columns.get("can host")
        if at is None:
            return boats
        has_offered = [HOST_RULES[answer_of(cells[at])] for _, cells in rows]
        if not any(has_offered):
            return boats
        boats = [
            replace(boat, reluctant=not offer and boat.host is None)
            for boat, offer in zip(boats, has_offered, strict=True)
        ]
        if silent := [boat.name for boat in boats if boat._is_last_resort]:
            note = "%s: %s did not say yes under %s, and will host only if the others will not do"
            log.warning(note, self._table.name, listed(silent), quoted(self._table.header[1][at]))
        return boats

    def _rows_of_boats(self) -> list[Row]:
        table, skipped = self._table, defaultdict(list)
        numbers, name_at = self._numbers.values(), self._columns["name"]

        def is_data(cells: list[str]) -> bool:
            has_rule = any(
                HOST_RULES.get(answer_of(cells[at])) is not None for job, at in self._columns.items() if "host" in job
            )
            return has_rule or self._has_defaults or any(re.fullmatch(r"[-+']?[\d.,]+", cells[at]) for at in numbers)

        footnotes = {number for number, _ in table.footnotes(is_data)}
        last = max((number for number, cells in table.rows if is_data(cells) and cells[name_at]), default=0)
        kept: list[Row] = []
        since_total: list[Row] = []
        for row in table.rows:
            number, cells = row
            if self._name_in(cells) in ("", "0", UNSAVED) and all(_is_empty(cells[at]) for at in numbers):
                reason = "it has no boat"
            elif number in table.withdrawn:
                reason = f"it is {table.withdrawn[number]}"
            elif word := self._withdrawal(cells):
                reason = f"it says {word}"
            elif self._is_total(cells, [kept, since_total], is_last=number >= last):
                reason, since_total = "it is taken for a total", []
            elif number in footnotes:
                reason = "it is a note below the table"
            else:
                kept.append(row)
                since_total.append(row)
                continue
            skipped[reason].append(row)
        for reason, rows in skipped.items():
            table.skip(rows, reason)
        if len(kept) > 3 and all(kept[-1][1][at] for at in numbers) and self._adds_up(kept[-1][1], kept[:-1]):
            log.warning(
                "%s, row %d: read as a boat, though its numbers are the totals of the others", table.name, kept[-1][0]
            )
        return kept

    def _withdrawal(self, cells: list[str]) -> str | None:
        """The words by which a row says that its boat is not coming."""
        for at, (title, cell) in enumerate(zip(self._table.header[1], cells, strict=False)):
            remark = " ".join(re.findall(r"(?:[(\[]| - )([^)\]]*)", cell)) if at == self._columns["name"] else cell
            if cell and vocabulary.WITHDRAWN.fullmatch(answer_of(remark)):
                return quoted(remark)
            is_no = plain_heading(title) in vocabulary.ATTENDING and answer_of(cell) in vocabulary.NO
            if is_no or (vocabulary.WITHDRAWN.fullmatch(plain_heading(title)) and answer_of(cell) in vocabulary.YES):
                return f"{quoted(cell)} under {quoted(title)}"
        return None

    def _is_total(self, cells: list[str], blocks: list[list[Row]], *, is_last: bool) -> bool:
        """Say whether a row is a total. A boat may be called Total Eclipse, so the sums must bear a longer name out."""
        name = cells[self._columns["name"]]
        words = set(words_of(name or " ".join(cell for cell in cells if not cell.isdigit())))
        if name and not words & vocabulary.TOTAL:
            return False
        is_plain = words & vocabulary.TOTAL and words <= vocabulary.TOTAL | vocabulary.BOAT | {
            "grand",
            "sub",
            "general",
            "fleet",
            "all",
        }
        return bool(is_plain and is_last) or any(
            self._adds_up(cells, rows) for rows in blocks if len(rows) > (not name)
        )

    def _adds_up(self, cells: list[str], rows: list[Row]) -> bool:
        places = [at for at in self._numbers.values() if cells[at]]
        sums = (sum(int(row[at]) for _, row in rows if row[at].isdecimal() and len(row[at]) < 19) for at in places)
        return bool(places) and all(cells[at] == str(total) for at, total in zip(places, sums, strict=True))

    def _boat(self, row: list[str], spelling: dict[str, str], coming: set[str]) -> Boat:
        cells = {job: row[at] for job, at in self._columns.items()}
        for job, cell in cells.items():
            if cell == UNSAVED:
                raise InputError(f"the {job} is a formula that has no saved value; open the workbook and save it again")
        host, cells["name"] = _host_rule(cells), self._name_in(row)
        cells = {"capacity": str(MAX_PEOPLE), "crew": "1"} | cells  # where names suffice
        crew = _count(cells, "crew") + self._uncounted["crew"].skipper
        if host is False and cells["capacity"].casefold() in BLANKS:
            capacity = 0
        else:
            left_out = self._uncounted["capacity"]
            capacity = _count(cells, "capacity")
            capacity += (left_out.skipper + left_out.crew * crew) * (capacity != MAX_PEOPLE)
        apart, together = (
            tuple(name for name in _boats_named(cells.get(job, ""), job, spelling) if name in coming)
            for job in ("apart", "together")
        )
        details = tuple((self._table.header[1][at], row[at]) for at in self._details if row[at] not in ("", UNSAVED))
        if UNSAVED in (traits := {typed: row[at] for typed, at in self._traits.items()}).values():
            raise InputError("a formula has no saved value; open the workbook and save it again")
        kinds = tuple((typed, "" if text.casefold() in BLANKS else text) for typed, text in traits.items())
        return Boat(
            cells["name"], capacity, crew, host, apart, together, details, False, cells.get("prefers", ""), kinds
        )


def _is_empty(cell: str) -> bool:
    """Say whether a cell is empty, or has what a formula gives that was filled down beyond the boats."""
    return cell.casefold() in (*BLANKS, "0", UNSAVED) or cell.startswith("#")


def _boats_named(cell: str, job: str, spelling: dict[str, str]) -> list[str]:
    """Read a list of names. A name may itself hold a comma, an "and" or a line end, so the longest known is taken."""
    if cell.casefold() in {*BLANKS, "none"} - spelling.keys():
        return []
    parts, names = _BETWEEN_NAMES.split(cell.typed if isinstance(cell, Lines) else cell), list[str]()
    while parts:
        beginnings = {size: tidy("".join(parts[:size])).casefold() for size in range(1, len(parts) + 1, 2)}
        size = max((size for size, name in beginnings.items() if name in spelling), default=1)
        found = [beginnings[size]] if beginnings[size] in spelling else beginnings[size].split()
        if not set(found) <= spelling.keys():
            raise InputError(f"the {job} column names {tidy(parts[0])!r}, which is not in the fleet")
        names += map(spelling.__getitem__, found)
        del parts[: size + 1]
    return names


def _count(cells: dict[str, str], column: str) -> int:
    text = unicodedata.normalize("NFKC", cells[column]).replace("\u2212", "-")
    subject = f"the {column} of {cells['name'] or 'the boat'}"
    if not text:
        raise InputError(f"{subject} is missing")
    if re.fullmatch(r"\d(\.\d+)?[eE]\+?0?\d", text) and float(text).is_integer():
        text = str(int(float(text)))
    number = re.fullmatch(r"'?([-+]?\d{1,18})(?:[.,](0*))?", text)
    if number is None:
        raise InputError(f"{subject} must be a whole number, not {text!r}")
    if number[2] == "000":
        raise InputError(f"{subject} is {text}, which could be {number[1]} or {number[1]}000; write it plainly")
    if int(number[1]) < 0:
        raise InputError(f"{subject} is negative: {text}")
    return int(number[1])


def _host_rule(cells: dict[str, str]) -> bool | None:
    rules = set()
    for job, (yes, no) in _ANSWERS.items():
        word = answer_of(cells.get(job, ""))
        if word not in HOST_RULES:
            raise InputError(f"the {job} column must say yes, no, must or never, or be empty, not {cells[job]!r}")
        rule = HOST_RULES[word]
        if word in vocabulary.HOST and job == "never host":
            continue
        rules.add(rule if word in vocabulary.OUTRIGHT else yes if rule else no)
    if {True, False} <= rules:
        raise InputError(f"{cells['name']} is told both to host and not to host")
    return next(iter(rules - {None}), None)
