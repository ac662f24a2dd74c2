"""Turns a heuristic into a source of selections, and blames it by name for what goes wrong."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...core.arrays import Indices
from ...engine.propagation.propagator import Propagator
from ...engine.search import Search, Sources
from ...engine.stage_one.attempt import Report
from ...engine.stage_one.enumerator import Brancher, first_free
from ...engine.stage_one.master import MasterProblem
from ...errors import InputError
from ...modelling.expressions import Literal, Term
from ...result import PluginError
from ..given import Given
from ..plugin import describe
from ..problem import Problem
from .builtin import objective_greedy, resolve
from .node import Node, Outcome, Verdict

Heuristic = Callable[[Node], object]
_SUGGESTS = "_only_suggests"  # an attribute, since a bound method shows those of its function


def suggest_only(heuristic: Any) -> Callable[..., Generator[Any, Outcome, None]]:
    """Turn a source of selections into suggestions, which do not restrict the search.

    Its selections are tried, while the enumeration, the search of the whole system and the proofs go on beside it, and
    after it has run dry.

    Args:
        heuristic: A generator function of selections, or a `constraint.Problem`.

    Returns:
        A heuristic to pass to `Model.solve`.

    Raises:
        InputError: It yields no selections.
    """
    generator = resolve(heuristic)
    if not _generates(generator):
        raise InputError(f"{heuristic!r} yields no selections; an order or a branching rule restricts nothing anyway")

    def suggestions(*arguments: Any) -> Generator[Any, Outcome, None]:
        yield from generator(*arguments)  # type: ignore[misc]

    suggestions.__name__ = suggestions.__qualname__ = describe(generator)
    vars(suggestions)[_SUGGESTS] = True
    return suggestions


def restricts(heuristic: Heuristic) -> bool:
    """Whether only its selections may be searched."""
    return _generates(heuristic) and not getattr(heuristic, _SUGGESTS, False)


def sources_for(
    heuristic: Heuristic, problem: Problem, search: Search, root: Propagator, master: MasterProblem
) -> Sources:
    incumbent, context = search.incumbent, search.context
    node = Node(problem, root, master, incumbent, context.clock, search.seed)
    if restricts(heuristic):
        return Sources(_Proposals(heuristic, node))
    suggestions = None
    if _generates(heuristic):  # its node stays at the root, while the enumeration's moves
        suggestions = _Proposals(heuristic, Node(problem, master.root(), master, incumbent, context.clock, search.seed))
        heuristic = objective_greedy
    elif not node.free and context.stage_two is None:
        return Sources(None)
    return Sources(search.levels(root, master, _Branching(heuristic, node)), suggestions)


def _generates(heuristic: Heuristic) -> bool:
    return inspect.isgeneratorfunction(heuristic) or inspect.isgeneratorfunction(type(heuristic).__call__)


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
        self._order: Brancher | None = None
        self._principals = set(node._indices.tolist())

    def __call__(self, state: Propagator) -> int:
        if self._order is None:
            self._node._state = state  # stage one takes a new one when it has derived rows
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
            self._order = first_free(np.concatenate([listed, 2 * self._node._indices]))  # any it left out come last
        return self._order(state)


class _Proposals:
    """A generator of selections. It hears how each ended before it is asked again, and it proves nothing."""

    def __init__(self, heuristic: Heuristic, node: Node) -> None:
        self.frontier = node._state.form.offset
        self.is_exhausted = False
        self.derivations = ()
        self._heuristic = heuristic
        self._node = node
        self._outcome: Outcome | None = None
        self._waiting = False
        self._is_guessing = bool(node._problem.guessed)
        self._variable = dict(zip(node._indices.tolist(), node.principals, strict=True))
        with _blaming(heuristic):
            generator = heuristic(node)
        assert isinstance(generator, Generator)
        self._generator = generator

    def propose(self) -> Indices | None:
        if self._waiting:
            return None
        self._node._master.read()
        with _blaming(self._heuristic):
            try:
                selection = self._generator.send(self._outcome)
            except StopIteration:
                self.is_exhausted = True
                return None
            self._waiting = True
            return np.unique(self._literals(selection))

    def key(self, selection: Indices) -> bytes:
        return selection.tobytes()

    def tell(self, selection: Indices, report: Report, *, refuted: bool) -> None:
        self._waiting = False
        problem = self._node._problem
        bound = None if self._is_guessing else problem.objective_of(report.bound)
        if report.cost is not None and report.values is not None:
            found = problem.solution(report.values, report.cost)
            solution = found and problem.assignment(found.point)
            self._outcome = Outcome(Verdict.SOLVED, problem.objective_of(report.cost), bound=bound, solution=solution)
        elif refuted:
            blamed = (selection if report.nogood is None else report.nogood).tolist()
            nogood = {self._variable[code >> 1]: 1 - (code & 1) for code in blamed}
            self._outcome = Outcome(Verdict.REFUTED, nogood=nogood, bound=bound)
        else:
            self._outcome = Outcome(Verdict.UNDECIDED, None, report.violations, bound=bound)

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
        false = np.fromiter(self._variable.keys() - set((true >> 1).tolist()), np.int32)
        return np.concatenate([true, 2 * false + 1], dtype=np.int32)
