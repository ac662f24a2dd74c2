"""What planning code can rely on around a solve."""

import _thread
import gc
import math
import signal
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest

import hybrid
from benchmarks import instances

from ..reference import random_case


@pytest.fixture(scope="module")
def unbounded():
    """Solutions come at once, and no proof ever does."""
    model = hybrid.Model()
    x = model.bools("x", 400)
    model.add_rows(list(instances.planted_graph(400, 9, 12).edges), lower=1)
    model.minimize(sum(x))
    return model


@pytest.mark.parametrize(("hosts", "periods"), instances.LADDER)
def test_every_rung_is_solved_as_built_and_shuffled(hosts, periods):
    model = instances.rung(hosts, periods)
    for spelling in (model, instances.rebuilt(model.system(), shuffle_seed=1)):
        result = spelling.solve(workers=1, time_limit=120)
        assert result.status == "feasible"
        assert result.stats.flips < 100_000


def test_one_worker_and_one_seed_follow_one_path(unbounded):
    def path(seed):
        found = []
        unbounded.solve(seed=seed, workers=1, on_solution=lambda r: found.append(r.to_dict()) or len(found) == 3)
        return found[:3]

    assert path(1) == path(1) != path(2)


def test_callbacks_see_verified_improvements_and_can_stop(unbounded):
    objectives, reports = [], []
    result = unbounded.solve(
        time_limit=math.inf,
        on_solution=lambda found: objectives.append(found.objective),
        on_progress=lambda progress: reports.append(progress) or (len(reports) > 5 and progress.has_solution),
    )
    assert result.stats.stopped_by == "callback"
    assert objectives == sorted(set(objectives), reverse=True)
    assert result.objective == objectives[-1]
    assert reports[-1].gap == reports[-1].objective - reports[-1].bound


def test_an_error_in_a_callback_reaches_the_caller_and_leaves_no_thread(unbounded):
    threads = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        unbounded.solve(on_solution=lambda _: 1 / 0, workers=2)
    assert threading.active_count() == threads


@pytest.mark.parametrize("cause", ["cancel", "interrupt"])
def test_cancelling_and_ctrl_c_keep_the_best_solution(unbounded, cause):
    cancel = threading.Event()
    timer = threading.Timer(0.05, cancel.set if cause == "cancel" else _thread.interrupt_main)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    result = unbounded.solve(time_limit=math.inf, cancel=cancel, on_solution=lambda _: timer.ident or timer.start())
    assert signal.signal(signal.SIGINT, previous) is signal.default_int_handler
    assert (result.status, result.stats.stopped_by) == ("feasible", cause)


def test_a_hint_is_the_first_incumbent_even_from_another_model(unbounded):
    good = unbounded.solve(on_solution=lambda _: True)
    assert unbounded.solve(hint=good, time_limit=0).objective == good.objective
    assert unbounded.residual().solve(hint=good, time_limit=0).objective == good.objective


def test_fixing_lasts_one_solve_and_added_rows_stay():
    model = hybrid.Model()
    x = model.choice("x", 3)
    model.minimize(x[1] + 2 * x[2])
    assert [model.solve(fix={x[0]: 0})[x], model.solve()[x]] == [1, 0]
    assert model.solve(fix={x[0]: 1, x[1]: 1}).status == "infeasible"
    model.add(x[2] == 1)
    assert model.solve(hint={x[0]: 1})[x] == 2


def test_solutions_are_distinct_and_complete():
    for seed in range(60):
        case = random_case(seed, size=4)
        model, x = case.model()
        *found, last = model.solutions()
        assert sorted(tuple(result[x]) for result in found) == sorted(case.solutions())
        assert last.status == "infeasible"
        assert model.system().num_rows == case.model()[0].system().num_rows


def test_a_refutation_names_only_the_rows_behind_it():
    model = hybrid.Model()
    a, b, c = model.bools("x", 3)
    for name, row in {"unrelated": c == 1, "a": a == 1, "a needs b": a <= b, "not both": a + b <= 1}.items():
        model.add(row, name)
    result = model.solve()
    assert result.proof_rows == ("a", "a needs b", "not both")
    with pytest.raises(hybrid.InputError, match="infeasible"):
        result[a]


def test_with_no_solution_the_closest_assignment_names_its_violated_rows():
    model = instances.rung("1-13", 10)
    result = model.solve(strategy=hybrid.Wsat(max_flips=2000, max_tries=1), workers=1)
    violated, _ = model.system().evaluate(result.closest.to_array())
    assert result.violated_rows == tuple(map(model.row_name, violated)) != ()


def test_one_model_solves_in_several_threads_silently(capfd):
    model = instances.rung("1-13", 7)
    with ThreadPoolExecutor(4) as threads:
        together = list(threads.map(lambda seed: model.solve(seed=seed, workers=1).to_dict(), range(4)))
    assert together == [model.solve(seed=seed, workers=1).to_dict() for seed in range(4)]
    assert capfd.readouterr() == ("", "")


def test_many_solves_leak_neither_memory_nor_threads():
    model, x = random_case(3, size=60, huge=False).model()

    def held_after(solves):
        for seed in range(solves):
            model.solve(seed=seed, workers=2, time_limit=0.06, principal=x[:3] if seed % 2 else None)
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    model.lp_bound()  # or whichever solve first lasts long enough would import HiGHS
    threads = threading.active_count()
    tracemalloc.start()
    try:
        before = held_after(20)
        assert held_after(100) - before < 100_000
    finally:
        tracemalloc.stop()
    assert threading.active_count() == threads
