"""Constraints on the runs of 1s in a sequence, such as days worked in a row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence, Sized
from typing import Any, Literal

from ..core import limits
from ..errors import InputError
from .arrays import ExpressionArray
from .distances import Tally
from .expressions import Constraint, Disjunction, Holds, Term, is_array, require_expression
from .functions import flattened, is_choice
from .reals import NUMBERS, number
from .sums import FALSE, TRUE

ENDS = ("closed", "open", "cyclic")


def runs(
    sequence: Any,
    shortest: int | None = None,
    longest: int | None = None,
    *,
    ends: Literal["closed", "open", "cyclic"] = "closed",
) -> Constraint:
    """Limit the length of each run of consecutive 1s, such as working days in a row.

    As a soft constraint it costs its weight for each place by which a run is too short or too long.

    Args:
        sequence: 0-1 variables or conditions. A number or any other expression is a 1 where it is positive. Of an array
            with more axes, each line along the last is a sequence.
        shortest: The least length of a run, if there is one.
        longest: The greatest length of a run, if there is one.
        ends: "closed": there are 0s beyond the ends, so a run at an end is like any other. "open": such a run may go on
            outside, and so is never too short. "cyclic": the first entry follows the last, and all 1s is too long.

    Returns:
        A condition, for `Model.add` or `Model.add_soft`.

    Raises:
        InputError: A length is no whole number, the shortest exceeds the longest, `ends` is none of those, or the
            runs are so long that the model would be too large.

    >>> import hybrid
    >>> model = hybrid.Model()
    >>> works = model.bools("works", 7)
    >>> _ = model.add(hybrid.runs(works, longest=3))
    >>> model.maximize(works.sum())
    >>> model.solve()[works].tolist()
    [1, 1, 1, 0, 1, 1, 1]
    """
    least, most = _length(shortest, "shortest") or 0, _length(longest, "longest")
    if most is not None and least > max(most, 1):
        raise InputError(f"no run is at least {least} and at most {most} long")
    if ends not in ENDS:
        raise InputError(f"ends must be one of {', '.join(map(repr, ENDS))}, not {ends!r}")
    priced: list[tuple[Constraint, int]] = []
    lines = [list(map(_is_positive, line)) for line in _lines(sequence)]
    _refuse_too_many(lines, least, most)
    for ones in lines:
        zeros = [~one for one in ones]
        priced += _not_too_short(ones, zeros, least, ends)
        priced += () if most is None else _not_too_long(zeros, most, is_cyclic=ends == "cyclic")
    lengths = "".join(
        f", {name}={own}" for name, own in (("shortest", shortest), ("longest", longest)) if own is not None
    )
    if not priced:  # it always holds, but its lookups still limit their indices
        with_lookups = (one for ones in lines for one in ones if one._partial_atoms())
        priced = [(Disjunction([Holds(None, TRUE), *with_lookups]), 1)]
    return Tally(priced, f"runs(...{lengths})")


def _refuse_too_many(lines: Sequence[Sized], least: int, most: int | None) -> None:
    """Raise if the clauses would be past the limits. There is one for each place and each length that is too short."""
    clauses = terms = 0
    for size, count in Counter(map(len, lines)).items():
        windows = [(length + 2, size - length + 1) for length in range(1, min(least, size + 1))]
        windows += [] if most is None else [(most + 1, max(size - most, 0))]
        clauses += count * sum(places for _, places in windows)
        terms += count * sum(width * places for width, places in windows)
    what = f"for runs of at least {least}" if least > 1 else f"for runs of at most {most}"
    limits.require_at_most(clauses, limits.MAX_CONDITIONS, f"conditions {what}")
    limits.require_at_most(terms, limits.MAX_TERMS, f"terms {what}")


def _not_too_short(
    ones: list[Constraint], zeros: list[Constraint], least: int, ends: str
) -> Iterator[tuple[Constraint, int]]:
    """Yield a clause against each short run between two 0s, with the number of places that the run lacks."""
    size = len(ones)
    if ends == "closed":
        ones, zeros = [Holds(None, FALSE), *ones, Holds(None, FALSE)], [Holds(None, TRUE), *zeros]
    elif ends == "cyclic":
        ones, zeros = ones * 2, zeros * 2
    for length in range(1, min(least, size + (ends == "closed"))):
        for before in range(size if ends == "cyclic" else len(ones) - length - 1):
            after = before + length + 1
            yield Disjunction([ones[before], *zeros[before + 1 : after], ones[after]]), least - length


def _not_too_long(zeros: list[Constraint], most: int, *, is_cyclic: bool) -> Iterator[tuple[Constraint, int]]:
    """Yield a clause for each window that is one too long. A run fills one for each place that it has too many."""
    size = len(zeros)
    wrapped, width = zeros * (1 + is_cyclic), min(most + 1, size)
    return ((Disjunction(wrapped[first : first + width]), 1) for first in range(size if is_cyclic else size - most))


def _lines(sequence: Any) -> Iterator[Sequence[Any]]:
    if isinstance(sequence, Term | str | bytes) or is_choice(sequence) or not hasattr(sequence, "__iter__"):
        raise InputError(f"runs needs a sequence, such as a list or an array, not {sequence!r}")
    if isinstance(sequence, ExpressionArray) or hasattr(sequence, "shape"):
        entries, size = list(flattened([sequence])), sequence.shape[-1]
        yield from (entries[first : first + size] for first in range(0, len(entries), size or 1))
        return
    entries = list(sequence.values() if isinstance(sequence, dict) else sequence)
    if entries and all(is_array(entry) and not is_choice(entry) for entry in entries):
        yield from (line for entry in entries for line in _lines(entry))
    else:
        yield entries


def _is_positive(entry: object) -> Constraint:
    if is_choice(entry):
        raise InputError(f"the choice {entry!r} is no 0 or 1; compare it with an option")
    positive = entry if isinstance(entry, Constraint) else require_expression(entry) > 0
    return Holds(positive._catalog, positive._code(), partial=positive._partial_atoms())


def _length(value: object, what: str) -> int | None:
    whole = number(value, what) if isinstance(value, NUMBERS) else None
    if value is not None and (not isinstance(whole, int) or whole < 0):
        raise InputError(f"{what} must be a whole number of 0 or more, not {value!r}")
    return whole if isinstance(whole, int) else None
