"""Solves for one objective: sets the engine up on a lowered model, runs it, and refines the lowering if need be."""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial

from ..core.context import Clock, Context
from ..core.limits import MAX_AUTO_SIZE
from ..engine.incumbent import Incumbent, Relay
from ..engine.presolve.big_m import Reformulation, reformulate_big_m
from ..engine.search import Search
from ..engine.stage_one.principals import Principals
from ..lowering.needs import Refinements
from ..modelling.variables import atoms_in
from ..result import PluginError, Result
from .heuristics.adapters import restricts, sources_for
from .heuristics.builtin import resolve
from .hints import start_from
from .monitor import Monitor
from .options import Options, available_cores
from .plugin import CheckedStageTwo
from .problem import Problem
from .refinement import Refiner
from .reporter import Reporter

log = logging.getLogger(__name__)
logging.getLogger("hybrid").addHandler(logging.NullHandler())

WIND_DOWN_SECONDS_PER_TICK = 4e-8  # kept back from the time limit, for the pass under way and the one that verifies


def solve_objective(
    lower: Callable[[Refinements], Problem], options: Options, monitor: Monitor, share: float = 1
) -> Result:
    """Search until no refinement calls for another search. With a solution, use just this share of the time left."""
    clock = Clock(options.time_limit, options.cancel)
    refiner = Refiner(lower, clock, share)
    result = _search(refiner, options, monitor)
    try:
        while refiner.refine(result):
            hint = result if result.solution or result.closest else options.hint
            result = _search(refiner, replace(options, hint=hint), monitor)
    except KeyboardInterrupt:  # between the searches
        clock.stop("interrupt")
    stopped_by = clock.stopped_by or result.stats.stopped_by
    return replace(result, stats=replace(result.stats, seconds=clock.elapsed, stopped_by=stopped_by))


def _search(refiner: Refiner, options: Options, monitor: Monitor) -> Result:
    """Run the engine once, on the present lowering."""
    problem, (seconds, share) = refiner.problem, refiner.budget()
    clock, stage_two = Clock(seconds, options.cancel), CheckedStageTwo(options.stage_two) if options.stage_two else None
    context = Context(clock, options.wsat, stage_two, is_repeatable=options.workers == 1 and options.executor is None)
    form = problem.form()
    clock.reserve(form.size * WIND_DOWN_SECONDS_PER_TICK)
    may_rewrite = context.is_auto and not form.meetings
    reformulation = reformulate_big_m(form) if may_rewrite and form.size < MAX_AUTO_SIZE else Reformulation(form)
    reporter = Reporter(problem, reformulation, context, options, monitor, refiner.known, share)
    search = _set_up(problem, reporter, context, options, may_rewrite=may_rewrite)
    try:
        with _remote_searches(search, options):
            search.run()
    except KeyboardInterrupt:
        clock.stop("interrupt")
    except PluginError as error:
        clock.stop("error")
        error.result = monitor.stamped(reporter.result(search))
        raise
    result, refiner.refusals = reporter.result(search), reporter.refusals()
    monitor.end_search(result)
    for name, spent in context.seconds_by_search.items():
        log.info("%.3f s went to %s", spent, name)
    log.info("%s after %.3f s", result.status, result.stats.seconds)
    return result


def _set_up(problem: Problem, reporter: Reporter, context: Context, options: Options, *, may_rewrite: bool) -> Search:
    named, heuristic, executor = options.named_principals, resolve(options.heuristic), options.executor
    indices = None if named is None else problem.indices_of(atoms_in(problem.catalog, named))
    is_steered = named is not None or len(problem.given) > 0 or options.heuristic is not None
    incumbent, symmetric = _without_order(reporter) if may_rewrite and not is_steered else (reporter, [])
    return Search(
        incumbent,
        context,
        given=problem.given,
        start=start_from(problem, options.hint),
        seed=options.seed % 2**64,
        principals=Principals(indices, options.principal is not None, may_rewrite, symmetric),
        make_sources=partial(sources_for, heuristic, problem),
        threads=options.workers if executor is None or options.stage_two else min(options.workers, available_cores()),
        between_steps=reporter.report_if_due,
        executor=executor if options.stage_two or restricts(heuristic) else None,
        tasks=options.workers,
    )


def _without_order(incumbent: Incumbent) -> tuple[Incumbent, list[int]]:
    """Drop the model's own symmetry-breaking order, if it has one. Also return the variables that it ordered."""
    if incumbent.form.cost.any() and incumbent.form.size < MAX_AUTO_SIZE:
        from ..engine.presolve.unordering import drop_order  # a steered solve never loads it

        if unordering := drop_order(incumbent.form):
            return Relay(unordering, incumbent, assumes=False), [literal >> 1 for literal in unordering.indicators]
    return incumbent, []


def _remote_searches(search: Search, options: Options) -> AbstractContextManager[None]:
    """Let an executor's workers search the whole system, unless the search needs them for single attempts."""
    if options.executor is None or search.executor is not None:
        return nullcontext()
    from ..engine.parallel.remote_search import remote_searches

    return remote_searches(search, options.executor, options.workers)
