"""Turns a heuristic into a source of selections, and blames it by name for what goes wrong."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from ...core.form import UNSET, Indices
from ...errors import InputError
from ...modelling.expressions import Literal, Term
from ...propagation.propagator import Propagator
from ...result import PluginError
from ...stage_one.attempt import Report
from ...stage_one.sources import Levels, Source
from ..given import Given
from ..plugin import describe
from ..search import Search
from .node import Node, Outcome, Verdict

Heuristic = Callable[[Node], object]


def source_for(heuristic: Heuristic, node: Node, search: Search) -> Source | None:
    """None if there is nothing to enumerate, so that the whole system can go to stage two."""
    if inspect.isgeneratorfunction(heuristic) or inspect.isgeneratorfunction(type(heuristic).__call__):
        return _Proposals(heuristic, node)
    if not node.free and search.executor is None and search.context.stage_two is None:
        return None
    branch = _Branching(heuristic, node)
    return Levels(node._state, node._indices, branch, search.start, search.incumbent, search.context, search.seed)


@contextmanager
def _blaming(heuristic: Heuristic) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise PluginError(f"the heuristic {describe(heuristic)} failed: {cause}") from error


def _principal_codes(node: Node, codes: Iterable[int]) -> Indices:
    literals = np.fromiter(codes, np.int32)
    # Not np.setdiff1d, whose first call imports numpy.ma: that takes longer than most searches.
    if strangers := set((literals >> 1).tolist()) - set(node._indices.tolist()):
        raise InputError(f"{node._problem.name(min(strangers))} is not a principal")
    return literals


class _Branching:
    """Asks the heuristic at every node, until it answers with a whole order."""

    def __init__(self, heuristic: Heuristic, node: Node) -> None:
        self._heuristic = heuristic
        self._node = node
        self._order: Indices | None = None
        self._principals = set(node._indices.tolist())

    def __call__(self, state: Propagator) -> int:
        if self._order is None:
            code_of = self._node._problem.code_of
            with _blaming(self._heuristic):
                answer = self._heuristic(self._node)
                if isinstance(answer, Literal):
                    if answer._code >> 1 not in self._principals or self._node.value(answer) is not None:
                        raise InputError(f"it chose {answer!r}, which is not a free principal")
                    return answer._code
                if not isinstance(answer, list | tuple):
                    raise InputError(f"it returned {answer!r}, not a literal or a list of literals")
                listed = _principal_codes(self._node, map(code_of, answer))
            self._order = np.concatenate([listed, 2 * self._node._indices])  # any it left out come last
        return int(self._order[np.argmax(state.values[self._order >> 1] == UNSET)])


class _Proposals:
    """A generator of selections. It hears how each ended before it is asked again, and it proves nothing."""

    def __init__(self, heuristic: Heuristic, node: Node) -> None:
        self.frontier = node._state.form.offset
        self.dry = False
        self._heuristic = heuristic
        self._node = node
        self._outcome: Outcome | None = None
        self._waiting = False
        with _blaming(heuristic):
            generator = heuristic(node)
        assert isinstance(generator, Generator)
        self._generator = generator

    def propose(self) -> Indices | None:
        if self._waiting:
            return None
        with _blaming(self._heuristic):
            try:
                selection = self._generator.send(self._outcome)
            except StopIteration:
                self.dry = True
                return None
            self._waiting = True
            return np.unique(self._literals(selection))

    def key(self, selection: Indices) -> bytes:
        return selection.tobytes()

    def tell(self, selection: Indices, report: Report, *, refuted: bool) -> None:
        self._waiting = False
        if report.cost is not None:
            self._outcome = Outcome(Verdict.SOLVED, self._node._problem.objective_of(report.cost))
        elif refuted:
            blamed = (selection if report.nogood is None else report.nogood).tolist()
            nogood = {self._node._problem.variable(code >> 1): 1 - (code & 1) for code in blamed}
            self._outcome = Outcome(Verdict.REFUTED, nogood=nogood)
        else:
            self._outcome = Outcome(Verdict.UNDECIDED, None, report.violations)

    def _literals(self, selection: object) -> Indices:
        problem = self._node._problem
        if isinstance(selection, Mapping):
            values = Given(problem.catalog, selection)
            for own in selection:
                if isinstance(own, Term) and not isinstance(own, Literal) and not problem.is_pinned(own):
                    raise InputError(f"{own!r} is not a principal")
            return _principal_codes(self._node, problem.literals_of(values))
        if not isinstance(selection, Iterable):
            raise InputError(f"it yielded {selection!r}, not a dict of values or a collection of true variables")
        true = _principal_codes(self._node, map(problem.code_of, selection))
        return np.concatenate([true, 2 * np.setdiff1d(self._node._indices, true >> 1) + 1], dtype=np.int32)
