"""Curtois and Qu's shift rosters, written as a planner would write them."""

from __future__ import annotations

from pathlib import Path

import numpy as np

import hybrid

Lines = list[list[str]]


def natural_roster(path: Path) -> hybrid.Model:
    """The model of a file in the format of schedulingbenchmarks.org."""
    return roster_and_shifts(path)[0]


def roster_and_shifts(path: Path) -> tuple[hybrid.Model, hybrid.VariableArray]:
    """And its variables, by employee, day and shift."""
    given = _sections(path)
    days = int(given["HORIZON"][0][0])
    minutes = {shift: int(length) for shift, length, _ in given["SHIFTS"]}
    model = hybrid.Model()
    works = model.bools("works", [who for who, *_ in given["STAFF"]], days, minutes)
    model.add(works.sum(axis=2) <= 1, name="one shift a day")
    for shift, _, barred in given["SHIFTS"]:
        if barred:
            model.add(works[:, :-1, shift] + works[:, 1:, barred.split("|")].sum(axis=2) <= 1, name=f"after {shift}")
    for who, limits, *contract in given["STAFF"]:
        most, least, longest, shortest, rest, weekends = map(int, contract)
        worked, on = (works[who] @ np.array([*minutes.values()])).sum(), works[who].sum(axis=1)
        for shift, limit in (own.split("=") for own in limits.split("|")):
            model.add(works[who, :, shift].sum() <= int(limit), name=f"{who}: {shift} shifts")
        model.add([worked >= least, worked <= most], name=f"{who}: minutes")
        model.add(hybrid.runs(on, shortest, longest, ends="open"), name=f"{who}: days on in a row")
        model.add(hybrid.runs(on == 0, shortest=rest, ends="open"), name=f"{who}: days off in a row")
        model.add((on[5::7] + on[6::7] >= 1).sum() <= weekends, name=f"{who}: weekends")
    for who, *free in given["DAYS_OFF"]:
        model.add(works[who, list(map(int, free))] == 0, name=f"{who}: leave")
    for section, wanted in (("SHIFT_ON_REQUESTS", 1), ("SHIFT_OFF_REQUESTS", 0)):
        for who, date, shift, weight in given[section]:
            model.add_soft(works[who, int(date), shift] == wanted, int(weight), name="requests")
    for date, shift, needed, under, over in given["COVER"]:
        present = works[:, int(date), shift].sum()
        model.add_soft(present >= int(needed), int(under), name="understaffed")
        model.add_soft(present <= int(needed), int(over), name="overstaffed")
    return model, works


def _sections(path: Path) -> dict[str, Lines]:
    sections: dict[str, Lines] = {}
    for line in path.read_text().splitlines():
        if line.startswith("SECTION_"):
            lines = sections[line.strip().removeprefix("SECTION_")] = []
        elif line.strip() and not line.startswith("#"):
            lines.append(line.strip().split(","))
    return sections
