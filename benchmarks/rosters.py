"""Curtois and Qu's shift rosters, written as a planner would write them."""

from __future__ import annotations

from pathlib import Path

import numpy as np

import hybrid

Lines = list[list[str]]


def natural_roster(path: Path) -> hybrid.Model:
    """The model of a file in the format of schedulingbenchmarks.org."""
    given = _sections(path)
    days = int(given["HORIZON"][0][0])
    minutes = {shift: int(length) for shift, length, _ in given["SHIFTS"]}
    model = hybrid.Model()
    works = model.bools("works", [who for who, *_ in given["STAFF"]], days, minutes)
    model.add(works.sum(axis=2) <= 1)
    for shift, _, barred in given["SHIFTS"]:
        if barred:
            model.add(works[:, :-1, shift] + works[:, 1:, barred.split("|")].sum(axis=2) <= 1)
    for who, limits, *contract in given["STAFF"]:
        most, least, longest, shortest, rest, weekends = map(int, contract)
        for shift, limit in (own.split("=") for own in limits.split("|")):
            model.add(works[who, :, shift].sum() <= int(limit))
        worked, on = (works[who] @ np.array([*minutes.values()])).sum(), works[who].sum(axis=1)
        model.add([worked >= least, worked <= most])
        model.add([on[day : day + longest + 1].sum() <= longest for day in range(days - longest)])
        for state, length in ((on, shortest), (1 - on, rest)):
            for run in range(1, length):
                for day in range(days - run - 1):
                    model.add(state[day] + run - state[day + 1 : day + run + 1].sum() + state[day + run + 1] >= 1)
        model.add(sum(on[day] + on[day + 1] >= 1 for day in range(5, days, 7)) <= weekends)
    for who, *free in given["DAYS_OFF"]:
        model.add(works[who, list(map(int, free))] == 0)
    for section, wanted in (("SHIFT_ON_REQUESTS", 1), ("SHIFT_OFF_REQUESTS", 0)):
        for who, date, shift, weight in given[section]:
            model.add_soft(works[who, int(date), shift] == wanted, int(weight))
    surplus = []
    for date, shift, needed, under, over in given["COVER"]:
        present = works[:, int(date), shift].sum()
        model.add_soft(present >= int(needed), int(under))
        extra = model.int(f"over {date} {shift}", 0, len(works))
        model.add(present - extra <= int(needed))
        surplus.append(int(over) * extra)
    model.minimize(sum(surplus))
    return model


def _sections(path: Path) -> dict[str, Lines]:
    sections: dict[str, Lines] = {}
    for line in path.read_text().splitlines():
        if line.startswith("SECTION_"):
            lines = sections[line.strip().removeprefix("SECTION_")] = []
        elif line.strip() and not line.startswith("#"):
            lines.append(line.strip().split(","))
    return sections
