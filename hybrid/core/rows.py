"""Linear passes over sparse rows: merging, normalising, transposing and finding components."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstFlags, ConstInts, ConstLongs, Ints, Long, Longs

from .arrays import Indices, Numbers


def merge_terms(
    start: ConstInts, variable: ConstInts, coefficient: ConstLongs, variables: cython.int
) -> tuple[Indices, Indices, Numbers]:
    """Return the same rows with each variable at most once and no zero coefficient."""
    merged = (np.zeros(len(start), np.int32), np.empty(len(variable), np.int32), np.empty(len(variable), np.int64))
    new_start: Ints = merged[0]
    new_variable: Ints = merged[1]
    new_coefficient: Longs = merged[2]
    total: Longs = np.zeros(variables, np.int64)
    size: cython.int = 0
    with cython.nogil:
        for row in range(len(start) - 1):
            for entry in range(start[row], start[row + 1]):
                total[variable[entry]] += coefficient[entry]
            for entry in range(start[row], start[row + 1]):
                if total[variable[entry]] != 0:
                    new_variable[size] = variable[entry]
                    new_coefficient[size] = total[variable[entry]]
                    total[variable[entry]] = 0
                    size += 1
            new_start[row + 1] = size
    return merged[0], merged[1][:size], merged[2][:size]


def normalise(system: Any) -> tuple[Indices, Indices, Numbers, Numbers, Indices]:
    """Make a saturated `>=` row of each side of a System's row that can be violated.

    Return the `start`, `literal`, `coefficient`, `degree` and `origin` of a normal form.
    """
    start: ConstInts = system.start
    variable: ConstInts = system.variable
    coefficient: ConstLongs = system.coefficient
    lower: ConstLongs = system.lower
    upper: ConstLongs = system.upper
    most_rows, most_entries = 2 * len(lower), 2 * len(variable)
    starts, literals = np.zeros(most_rows + 1, np.int32), np.empty(most_entries, np.int32)
    coefficients, degrees = np.empty(most_entries, np.int64), np.empty(most_rows, np.int64)
    origins = np.empty(most_rows, np.int32)
    new_start: Ints = starts
    new_literal: Ints = literals
    new_coefficient: Longs = coefficients
    new_degree: Longs = degrees
    origin: Ints = origins
    rows: cython.int = 0
    size: cython.int = 0
    least: Long
    most: Long
    with cython.nogil:
        for row in range(len(lower)):
            least = most = 0
            for entry in range(start[row], start[row + 1]):
                least += min(coefficient[entry], 0)
                most += max(coefficient[entry], 0)
            for side in range(2):
                if (lower[row] <= least) if side == 0 else (upper[row] >= most):
                    continue
                degree = lower[row] - least if side == 0 else most - upper[row]
                for entry in range(start[row], start[row + 1]):
                    new_literal[size] = 2 * variable[entry] + ((coefficient[entry] < 0) != side)
                    new_coefficient[size] = min(max(coefficient[entry], -coefficient[entry]), degree)
                    size += 1
                new_degree[rows] = degree
                origin[rows] = row
                rows += 1
                new_start[rows] = size
    return starts[: rows + 1], literals[:size], coefficients[:size], degrees[:rows], origins[:rows]


def transpose(
    start: ConstInts, literal: ConstInts, coefficient: ConstLongs, variables: int, selected: ConstFlags
) -> tuple[Indices, Indices, Numbers]:
    """Return the selected entries by literal: where each literal's entries start, their rows and their coefficients."""
    starts = np.zeros(2 * variables + 2, np.int32)
    cursor: Ints = starts  # shifted by one, so that filling leaves it at the columns' starts
    with cython.nogil:
        for entry in range(len(literal)):
            cursor[literal[entry] + 2] += selected[entry]
        for column in range(1, len(cursor)):
            cursor[column] += cursor[column - 1]
    size = cursor[len(cursor) - 1]
    column_row: Ints = np.empty(size, np.int32)
    column_coefficient: Longs = np.empty(size, np.int64)
    with cython.nogil:
        for row in range(len(start) - 1):
            for entry in range(start[row], start[row + 1]):
                if selected[entry]:
                    place = cursor[literal[entry] + 1]
                    cursor[literal[entry] + 1] += 1
                    column_row[place] = row
                    column_coefficient[place] = coefficient[entry]
    return starts[: len(starts) - 1], np.asarray(column_row), np.asarray(column_coefficient)


def largest_coefficients(start: ConstInts, coefficient: ConstLongs) -> Numbers:
    result = np.zeros(len(start) - 1, np.int64)
    largest: Longs = result
    with cython.nogil:
        for row in range(len(largest)):
            for entry in range(start[row], start[row + 1]):
                largest[row] = max(largest[row], coefficient[entry])
    return result


def opposite_clauses(form: Any, rows: ConstInts) -> Indices:
    """For each of these rows of a form, find the hard clause that has just the negations of its literals, or -1."""
    start: ConstInts = form.start
    literal: ConstInts = form.literal
    is_clause: ConstFlags = ((form.weight == 0) & (form.degree == 1)).view(np.uint8)
    column_start: ConstInts = form.columns.start
    column_row: ConstInts = form.columns.row
    occurrences: ConstInts = np.diff(form.columns.start)
    marked_by: Ints = np.full(len(occurrences), -1, np.int32)
    found: Ints = np.full(len(rows), -1, np.int32)
    with cython.nogil:
        for at in range(len(rows)):
            first, last = start[rows[at]], start[rows[at] + 1]
            rarest = literal[first] ^ 1
            for entry in range(first, last):
                marked_by[literal[entry] ^ 1] = rows[at]
                rarest = literal[entry] ^ 1 if occurrences[literal[entry] ^ 1] < occurrences[rarest] else rarest
            for place in range(column_start[rarest], column_start[rarest + 1]):
                row = column_row[place]
                if is_clause[row] and start[row + 1] - start[row] == last - first:
                    entry = start[row]
                    while entry < start[row + 1] and marked_by[literal[entry]] == rows[at]:
                        entry += 1
                    if entry == start[row + 1]:
                        found[at] = row
                        break
    return np.asarray(found)


def neighbours_in_sets(start: ConstInts, item: ConstInts, count: cython.int) -> tuple[Indices, Indices]:
    """List for each of so many items, in order, the others that share a set with it. It takes no memory for repeats."""
    sets_of = transpose(start, 2 * np.asarray(item), np.zeros(len(item), np.int64), count, np.ones(len(item), np.uint8))
    set_start: ConstInts = sets_of[0][::2].copy()
    own_set: ConstInts = sets_of[1]
    met_by: Ints = np.full(count, -1, np.int32)
    cursor: Ints = np.zeros(count + 2, np.int32)  # shifted by one, so that filling leaves it at the lists' starts
    neighbour: Ints = np.empty(0, np.int32)
    own: cython.int
    for fills in range(2):  # the first round only counts
        with cython.nogil:
            for own in range(count):
                met_by[own] = own + fills * count
                for place in range(set_start[own], set_start[own + 1]):
                    for entry in range(start[own_set[place]], start[own_set[place] + 1]):
                        other = item[entry]
                        if met_by[other] != own + fills * count:
                            met_by[other] = own + fills * count
                            if fills:
                                neighbour[cursor[other + 1]] = own
                            cursor[other + 2 - fills] += 1
        if not fills:
            cursor = np.cumsum(np.asarray(cursor), dtype=np.int32)
            neighbour = np.empty(cursor[count + 1], np.int32)
    return np.asarray(cursor)[: count + 1], np.asarray(neighbour)


def component_roots(start: ConstInts, literal: ConstInts, variables: cython.int) -> Indices:
    """Label each variable with the lowest one that rows connect it with, by union-find."""
    result = np.arange(variables, dtype=np.int32)
    parent: Ints = result
    with cython.nogil:
        for row in range(len(start) - 1):
            joined = -1
            for entry in range(start[row], start[row + 1]):
                root = literal[entry] >> 1
                while parent[root] != root:
                    parent[root] = parent[parent[root]]
                    root = parent[root]
                if joined >= 0:
                    parent[max(root, joined)] = min(root, joined)
                joined = root if joined < 0 else min(root, joined)
        for variable in range(len(parent)):
            parent[variable] = parent[parent[variable]]
    return result
