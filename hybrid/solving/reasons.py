"""Puts a proof into words, with the names of the model's constraints."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Indices
from ..core.form import MERGED
from ..engine.incumbent import Derivation, Proof
from .problem import Problem

SHOWN = 3  # names of one kind; a constraint that has many rows counts as one


def reason_for(proof: Proof, problem: Problem) -> str:
    """Word a proof, as in "enumeration, with supply against demand in the rows room and served"."""
    parts = [_in_words(derivation, problem) for derivation in proof.derivations]
    return parts[0] if _is_one_derived_row(proof) else ", with ".join([proof.method, *parts])


def rows_behind(proof: Proof) -> Indices:
    """The System's rows, where one row shows the bound: that one, or those that it was derived from."""
    if proof.row is not None:
        return np.array([proof.row] * (proof.row != MERGED), np.int32)
    rows = proof.derivations[0].rows if _is_one_derived_row(proof) else None
    return np.empty(0, np.int32) if rows is None or MERGED in rows else rows


def _is_one_derived_row(proof: Proof) -> bool:
    return [derivation.method for derivation in proof.derivations] == [proof.method]


def _in_words(derivation: Derivation, problem: Problem) -> str:
    kinds = dict.fromkeys(filter(None, (_first_names(rows, problem) for rows in derivation.main)))
    return f"{derivation.method} in the rows {' and '.join(kinds)}" if kinds else derivation.method


def _first_names(rows: Indices, problem: Problem) -> str:
    names: dict[str, None] = {}
    for constraint in problem.constraints_behind(rows[rows >= 0].tolist()):
        if constraint >= 0:
            names[problem.statement.rows.names.of_rule(constraint)] = None
        if len(names) > SHOWN:
            return ", ".join([*list(names)[:SHOWN], "..."])
    return ", ".join(names)
