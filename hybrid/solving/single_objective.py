"""Solves for one objective: sets the engine up on a lowered model, runs it, and refines the lowering if need be."""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import replace
from functools import partial

from ..core.checkpoints import StoppedError, interruptible
from ..core.context import NOTICEABLE_SIZE, Clock, Context
from ..core.limits import HUGE, MAX_AUTO_SIZE
from ..engine.construction import construct
from ..engine.incumbent import Incumbent, Relay
from ..engine.presolve.big_m import reformulate_big_m
from ..engine.search import Search
from ..engine.stage_one.principals import Principals
from ..lowering.needs import Refinements
from ..modelling.variables import atoms_in
from ..result import PluginError, Result, Stats, Status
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
    lower: Callable[[Refinements], Problem],
    options: Options,
    monitor: Monitor,
    share: float = 1,
    hinted: Result | None = None,
) -> Result:
    """Search until no refinement calls for another search. With a solution, use just this share of the time left.

    If the clock stops while the model is lowered, the last result stands: at first that of a valid hint, if any.
    """
    clock = Clock(options.time_limit, options.cancel)
    result = hinted or Result(
        status=Status.UNKNOWN, objective=None, bound=None, stats=Stats(seconds=0, stopped_by=None)
    )
    try:
        refiner = Refiner(partial(_lowered, lower, clock, monitor), clock, share, hinted)
        result = _search(refiner, options, monitor)
        while refiner.refine(result):
            hint = result if result.solution or result.closest else options.hint
            result = _search(refiner, replace(options, hint=hint), monitor)
    except KeyboardInterrupt:  # outside the searches
        clock.stop("interrupt")
        monitor.end_search(result)
    except StoppedError:
        monitor.end_search(result)
    stopped_by = clock.stopped_by or result.stats.stopped_by
    return replace(result, stats=replace(result.stats, seconds=clock.elapsed, stopped_by=stopped_by))


def _lowered(
    lower: Callable[[Refinements], Problem], clock: Clock, monitor: Monitor, refinements: Refinements
) -> Problem:
    began, name = clock.elapsed, "lowering, with the earlier aims held," if monitor.level else "lowering"
    try:
        with interruptible(clock):
            problem = lower(refinements)
    except (StoppedError, KeyboardInterrupt):
        monitor.note_phase(name, clock.elapsed - began, is_cut_short=True)
        raise
    monitor.note_phase(name, clock.elapsed - began, is_noticeable=len(problem.system.variable) >= NOTICEABLE_SIZE)
    return problem


def _search(refiner: Refiner, options: Options, monitor: Monitor) -> Result:
    """Run the engine once, on the present lowering."""
    problem, (seconds, share) = refiner.problem, refiner.budget()
    clock, stage_two = Clock(seconds, options.cancel), CheckedStageTwo(options.stage_two) if options.stage_two else None
    is_repeatable = options.workers == 1 and options.executor is None
    context, form = Context(clock, options.wsat, stage_two, is_repeatable, monitor.note_phase), problem.form()
    clock.reserve(form.size * WIND_DOWN_SECONDS_PER_TICK)
    reporter, search = Reporter(problem, form, context, options, monitor, refiner.known, share), None
    try:
        with ExitStack() as during_set_up:
            search = _set_up(problem, reporter, context, options, during_set_up)
            with _remote_searches(search, options):
                search.run()
    except StoppedError:
        pass
    except KeyboardInterrupt:
        clock.stop("interrupt")
    except PluginError as error:
        clock.stop("error")
        error.result = monitor.stamped(reporter.final_result(search))
        raise
    result, refiner.refusals = reporter.final_result(search), reporter.refusals()
    monitor.end_search(result)
    for name, spent in context.seconds_by_search.items():
        log.info("%.3f s went to %s", spent, name)
    log.info("%s after %.3f s", result.status, result.stats.seconds)
    return result


def _set_up(problem: Problem, reporter: Reporter, context: Context, options: Options, meanwhile: ExitStack) -> Search:
    """Construct a first plan and rewrite the form. The plan goes on improving until the stack is closed."""
    named, heuristic, executor = options.named_principals, resolve(options.heuristic), options.executor
    indices = None if named is None else problem.indices_of(atoms_in(problem.catalog, named))
    start, seed, descent = start_from(problem, options.hint), options.seed % 2**64, None
    if context.is_auto and options.heuristic is None and (indices is None or not len(indices)):
        descent = construct(reporter, context, problem.given, start, seed)
    if descent is not None:
        start = descent.plan if reporter.form.size >= HUGE else start
        meanwhile.enter_context(descent.meanwhile(options.workers))
    may_rewrite = context.is_auto and not reporter.form.has_unwritten
    is_steered = named is not None or len(problem.given) > 0 or options.heuristic is not None
    incumbent: Incumbent = reporter
    symmetric: list[int] = []
    if may_rewrite and reporter.form.size < MAX_AUTO_SIZE:
        with context.phase("reformulation", reporter.form.size), interruptible(context.clock):
            reporter.adopt(reformulate_big_m(reporter.form))
            incumbent, symmetric = (reporter, []) if is_steered else _without_order(reporter)
    return Search(
        incumbent,
        context,
        given=problem.given,
        start=start,
        seed=seed,
        principals=Principals(indices, options.principal is not None, may_rewrite, symmetric),
        make_sources=partial(sources_for, heuristic, problem),
        threads=options.workers if executor is None or options.stage_two else min(options.workers, available_cores()),
        between_steps=reporter.report_if_due,
        executor=executor if options.stage_two or restricts(heuristic) else None,
        tasks=options.workers,
        extra=() if descent is None else [descent.as_subsolver()],
        on_set_up=meanwhile.close,
    )


def _without_order(incumbent: Incumbent) -> tuple[Incumbent, list[int]]:
    """Drop the model's own symmetry-breaking order, if it has one. Also return the variables that it ordered."""
    if incumbent.form.cost.any():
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
