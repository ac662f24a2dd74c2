"""Joins the conflicts between the options of two choices, since at most one option of each is taken anyway."""

from __future__ import annotations

import numpy as np

from ...core.form import NormalForm
from ..structure.conflicts import binary_clauses
from ..structure.disjoint_choices import DisjointChoices

LEAST_SAVING = 0.05  # of the rows, for which it pays to rewrite them


def join_conflicts(form: NormalForm, groups: DisjointChoices) -> NormalForm:
    """Give a literal one at-most-one with the options of a choice that it excludes. Siblings that exclude the same join
    it.
    """
    pairs, one, other = binary_clauses(form)
    if len(pairs) < LEAST_SAVING * form.rows or not len(groups.member):
        return form
    group_of = groups.group_of.astype(np.int64)
    one, other = one ^ 1, other ^ 1
    selected = (np.maximum(group_of[one], group_of[other]) >= 0) & (group_of[one] != group_of[other])
    is_swapped = group_of[one] > group_of[other]
    one, other = np.where(is_swapped, other, one)[selected], np.where(is_swapped, one, other)[selected]
    # A star is an option with its neighbours in one choice.
    keys = one * (group_of.max(initial=0) + 1) + group_of[other]
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    if len(one) - len(firsts) <= LEAST_SAVING * form.rows:
        return form
    excluded, centre = other[order], one[order][firsts]
    by_excluded: dict[tuple[int, frozenset[int]], list[int]] = {}
    for option, group, own in zip(
        centre.tolist(), group_of[centre].tolist(), np.split(excluded, firsts[1:]), strict=True
    ):
        by_excluded.setdefault((group if group >= 0 else ~option, frozenset(own.tolist())), []).append(option)
    cliques = [[*options, *sorted(own)] for (_, own), options in by_excluded.items()]
    literal, length = (
        np.array([own for clique in cliques for own in clique], np.int32) ^ 1,
        np.array(list(map(len, cliques))),
    )
    kept = np.ones(form.rows, np.bool_)
    kept[pairs[selected]] = False
    ones, zeros = np.ones(len(literal), np.int64), np.zeros(len(length), np.int64)
    return form.only(kept).with_soft_rows(length, literal, ones, length - 1, zeros, form.cost)
