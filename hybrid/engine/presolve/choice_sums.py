"""Rewrites rows by what is known of choices. Each rule adds multiples of equalities to them, and so changes no sum."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...core.arrays import Indices, Numbers, Values, ranges, segment_sums, starts_of
from ...core.form import MERGED, NormalForm, PbRow
from ...core.limits import MAX_MAGNITUDE
from ...core.rows import merge_terms
from ..propagation.residual import form_of, system_of
from ..structure.choices import LEAST_OPTIONS, choice_rows, is_in_exactly_one, optional_choices
from ..structure.sets import Sets

MAX_GROWTH = 5  # of the form, by substitution
LEAST_SAVING = 0.05  # of the form, for which it pays to rewrite it


class _Choices(NamedTuple):
    """Sets of literals, of which exactly one is true."""

    start: Indices
    literal: Indices

    def entries(self, which: Numbers) -> Numbers:
        return ranges(self.start[which], np.diff(self.start)[which])

    def set_last(self, values: Values) -> Values:
        """Return the values with each set's last literal true just where no other of its literals is."""
        truth = (values[self.literal >> 1] ^ (self.literal & 1)).astype(np.int64)
        last, whole = self.literal[self.start[1:] - 1], values.copy()
        whole[last >> 1] = (segment_sums(truth, self.start) == truth[self.start[1:] - 1]) ^ (last & 1)
        return whole


@dataclass(frozen=True)
class DefinedVariables:
    """The rewriting that substitutes defined variables. They stay in the form, but in no row and at no cost."""

    form: NormalForm
    definitions: _Choices

    def expand(self, values: Values) -> Values:
        return self.definitions.set_last(values)

    def project(self, values: Values) -> Values:
        return values


@dataclass(frozen=True)
class Completion:
    """The rewriting that adds a "none" option to some choices. Those variables come after the parent's."""

    form: NormalForm
    completed: _Choices

    def expand(self, values: Values) -> Values:
        return values[: len(values) + 1 - len(self.completed.start)]

    def project(self, values: Values) -> Values:
        return self.completed.set_last(np.pad(values, (0, len(self.completed.start) - 1)))


def eliminate_defined(form: NormalForm) -> DefinedVariables | None:
    """Substitutes each variable that only says whether one of some options of a choice is taken."""
    definitions = _definitions(form)
    start, definition_of = definitions.start, np.full(form.variables, -1)
    if len(start) == 1:
        return None
    definition_of[definitions.literal[start[1:] - 1] >> 1] = np.arange(len(start) - 1)
    uses = np.flatnonzero(definition_of[form.literal >> 1] >= 0)
    used, last = definition_of[form.literal[uses] >> 1], definitions.literal[start[1:] - 1]
    if np.diff(start)[used].sum() > MAX_GROWTH * form.size:
        return None
    factor = np.where(form.literal[uses] == last[used], -1, 1) * form.coefficient[uses]
    cost_factor = form.cost[last ^ 1] - form.cost[last]
    rewritten = _with_multiples(form, definitions, form.row_of_entry[uses], used, factor, cost_factor)
    return None if rewritten is None else DefinedVariables(rewritten, definitions)


def complete_choices(form: NormalForm) -> Completion | None:
    """Give an at-most-one a "none" where rows sum all its options, and put that one term in their place."""
    groups = Sets.of_rows(form, optional_choices(form, ~is_in_exactly_one(form)))
    group_of = np.full(len(form.cost), -1)
    group_of[groups.item ^ 1] = groups.owner
    group = np.maximum(group_of[form.literal], group_of[form.literal ^ 1])  # a row may have members or their negations
    entries = np.flatnonzero(group >= 0)
    keys = form.row_of_entry[entries].astype(np.int64) * groups.count + group[entries]
    order = np.argsort(keys, kind="stable")
    entries, firsts = entries[order], np.flatnonzero(np.diff(keys[order], prepend=-1))
    if not len(entries):
        return None
    signed = np.where(group_of[form.literal[entries]] >= 0, 1, -1) * form.coefficient[entries]
    is_whole = np.diff(firsts, append=len(entries)) == groups.length[group[entries[firsts]]]
    sums = firsts[is_whole & (np.minimum.reduceat(signed, firsts) == np.maximum.reduceat(signed, firsts))]
    sums = sums[np.bincount(group[entries[sums]])[group[entries[sums]]] > 1]  # one is the at-most-one itself
    if (groups.length[group[entries[sums]]] - 1).sum() <= LEAST_SAVING * form.size:
        return None
    which, used = np.unique(group[entries[sums]], return_inverse=True)
    groups, nones = groups.taken(which), 2 * (form.variables + np.arange(len(which), dtype=np.int32))
    literal = np.insert(groups.item ^ 1, groups.start[1:], nones)
    completed = _Choices(starts_of(groups.length + 1), literal)
    wider = replace(form, cost=np.pad(form.cost, (0, 2 * len(which))))
    rewritten = _with_multiples(wider, completed, form.row_of_entry[entries[sums]], used, -signed[sums], 0 * which)
    if rewritten is None:
        return None
    sides = [(own, np.ones(len(own), np.int64)) for own in np.split(literal, completed.start[1:-1])]
    rows = [row for own, ones in sides for row in (PbRow(own, ones, 1), PbRow(own ^ 1, ones, len(own) - 1))]
    return Completion(rewritten.with_rows(rows), completed)


def _definitions(form: NormalForm) -> _Choices:
    """Find the exactly-ones that lie within a longer at-most-one but for one literal, which is put last."""
    rows, clauses = choice_rows(form, LEAST_OPTIONS)
    is_exact = clauses >= 0
    length = form.length[rows]
    literal, owner = form.literal[ranges(form.start[rows], length)] ^ 1, np.repeat(np.arange(len(rows)), length)
    is_own = is_exact[owner] & (np.bincount(literal >> 1, is_exact[owner], form.variables)[literal >> 1] == 1)
    # Each entry of a candidate meets each entry of the same literal.
    mine, by_literal = np.flatnonzero((np.bincount(owner, is_own, len(rows)) > 0)[owner]), np.argsort(literal)
    first, last = (np.searchsorted(literal[by_literal], literal[mine], side) for side in ("left", "right"))
    if (last - first).sum() > MAX_GROWTH * form.size:
        return _Choices(np.zeros(1, np.int32), literal[:0])
    mine, theirs = np.repeat(mine, last - first), by_literal[ranges(first, last - first)]
    is_longer = length[owner[theirs]] > length[owner[mine]]
    mine, theirs = mine[is_longer], theirs[is_longer]
    pairs, pair_of, shared = np.unique(owner[mine] * len(rows) + owner[theirs], return_inverse=True, return_counts=True)
    inner, start = pairs // len(rows), np.cumsum([0, *length])
    odd_one = segment_sums(np.arange(len(literal)), start)[inner]  # what is left once the shared entries are taken off
    np.subtract.at(odd_one, pair_of, mine)
    odd_one = odd_one[shared == length[inner] - 1]
    odd_one = odd_one[is_own[odd_one]]
    odd_one = odd_one[np.unique(owner[odd_one], return_index=True)[1]]
    entries = ranges(start[owner[odd_one]], length[owner[odd_one]])
    entries = entries[np.lexsort((np.isin(entries, odd_one), owner[entries]))]
    return _Choices(starts_of(length[owner[odd_one]]), literal[entries])


def _with_multiples(
    form: NormalForm, choices: _Choices, row: Indices, which: Numbers, factor: Numbers, cost_factor: Numbers
) -> NormalForm | None:
    """Add multiples of `a choice's sum - 1` to the listed rows and to the objective. None if that could overflow."""
    size, system = np.diff(choices.start), system_of(form)
    peak = max(float(np.abs(factor).max()), float(np.abs(cost_factor).max()))
    if peak * float(size[which].sum() + size.sum()) * float(form.weight.max() + 1) + form.max_cost >= MAX_MAGNITUDE / 4:
        return None
    sign = 1 - 2 * (choices.literal & 1)
    constant = segment_sums((choices.literal & 1).astype(np.int64), choices.start) - 1
    added = choices.entries(which)
    rows = np.concatenate([form.row_of_entry, np.repeat(row, size[which])])
    order = np.argsort(rows, kind="stable")
    start, variable, coefficient = merge_terms(
        np.searchsorted(rows[order], np.arange(form.rows + 1)).astype(np.int32),
        np.concatenate([system.variable, choices.literal[added] >> 1])[order],
        np.concatenate([system.coefficient, sign[added] * np.repeat(factor, size[which])])[order],
        form.variables,
    )
    lower, objective = system.lower.copy(), system.objective.copy()
    np.subtract.at(lower, row, factor * constant[which])
    np.add.at(objective, choices.literal >> 1, sign * np.repeat(cost_factor, size))
    system = replace(system, start=start, variable=variable, coefficient=coefficient, lower=lower, objective=objective)
    merged = form_of(replace(system, offset=system.offset + int(cost_factor @ constant)))
    return replace(merged, origin=np.full_like(merged.origin, MERGED))
