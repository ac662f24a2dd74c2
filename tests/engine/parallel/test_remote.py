import itertools
import multiprocessing
import os
import signal
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from hybrid.models import party

import hybrid
from benchmarks import instances
from hybrid.engine.incumbent import Found, Proof
from hybrid.engine.parallel import channel, remote_search, remote_worker
from hybrid.engine.parallel.remote_attempts import Job
from hybrid.engine.search import Search

from ..bounds.networks import solutions_of
from ..stage_one.test_two_stages import pigeons


class Counting(ThreadPoolExecutor):
    tasks = with_job = 0

    def submit(self, function, *arguments):
        self.tasks += 1
        self.with_job += any(isinstance(argument, Job | remote_worker.WholeJob) for argument in arguments)
        return super().submit(function, *arguments)


@pytest.fixture
def idle_home(monkeypatch):
    """All that is found is then the workers' doing."""
    run = Search.run

    def waiting(search):
        while search.is_home and search.context.clock.running and not search.incumbent.settled:
            search.between_steps()
            search.context.clock.sleep(0.01)
        if not search.is_home:
            run(search)

    monkeypatch.setattr(Search, "run", waiting)


def brute_force(system, *, cutoff, time_limit, seed):
    values, costs = solutions_of(system)
    return hybrid.Answer(values[costs.argmin()] if len(costs) else None, complete=True)


def test_a_plugged_in_stage_two_runs_there_and_gets_the_problem_once():
    model, opened = pigeons(2, 4)
    with Counting(1) as executor:
        result = model.solve(
            principal=opened, heuristic=lambda node: node.free[0], stage_two=brute_force, executor=executor, workers=1
        )
    assert (result.status, result.objective) == ("optimal", 2)
    assert executor.with_job == 1 < executor.tasks


def test_workers_keep_to_a_generators_selections_and_take_up_the_undecided():
    model = instances.rung("1-13", 10)  # it is too hard to solve

    def once(node):
        yield {}

    with Counting(1) as executor:
        result = model.solve(
            principal=[], heuristic=once, executor=executor, workers=1, on_progress=lambda _: executor.tasks > 3
        )
    assert (result.stats.selections, result.stats.stopped_by, executor.with_job) == (1, "callback", 1)
    model, opened = pigeons(3, 5)
    with Counting(1) as executor:
        result = model.solve(principal=opened, heuristic=lambda _: (yield opened[:4]), executor=executor)
    assert (result.status, result.objective) == ("feasible", 4)


def test_a_worker_keeps_its_search_from_task_to_task_and_none_is_left(idle_home, monkeypatch):
    searches, begin = [], remote_worker._WorkerSearch.__init__
    monkeypatch.setattr(
        remote_worker._WorkerSearch, "__init__", lambda *all: (searches.append(all[2].seed), begin(*all))[1]
    )
    monkeypatch.setattr(remote_search, "LEAST_ROUND", 0.01)
    before = threading.active_count()
    with Counting(2) as executor:
        result = instances.rung("1-13", 10).solve(
            executor=executor, workers=2, on_progress=lambda _: executor.tasks > 30
        )
    assert len(searches) == len(set(searches)) <= 2
    assert result.stats.flips > 0
    assert threading.active_count() == before


def test_a_worker_hears_the_best_solution_and_bound_and_brings_back_its_own():
    jobs = []

    class Capturing(Executor):
        def submit(self, _function, *arguments):
            jobs.extend(own for own in arguments if isinstance(own, remote_worker.WholeJob))
            (future := Future()).set_result(None)
            return future

    model = instances.plants(30, 150, 3, seed=1)
    result = model.solve(executor=Capturing(), workers=1, on_progress=lambda now: bool(jobs) and now.has_solution)
    found = Found(result.solution.to_array().astype("uint8"), result.objective)
    reply = remote_worker.trade(jobs[0], 0, remote_worker.News(found, Proof(1, "a guess"), 1000, 1))
    assert reply.findings.best.cost <= found.cost
    assert not reply.is_last
    best = reply.findings.best
    reply = remote_worker.trade(jobs[0], 1000, remote_worker.News(None, Proof(best.cost, "a guess"), 1000, 1))
    remote_worker.dismiss(jobs[0].token)
    assert reply.proof.bound >= reply.findings.best.cost


def test_a_search_without_tasks_ends_by_itself(idle_home, monkeypatch):
    monkeypatch.setattr(remote_worker, "IDLE_SECONDS", 0.05)
    monkeypatch.setattr(remote_worker, "dismiss", lambda _: None)
    threads = set()

    def note(_):
        threads.update(own._thread for own in remote_worker._searches if own._thread.ident)
        return bool(threads)

    with ThreadPoolExecutor(1) as executor:
        instances.rung("1-13", 10).solve(executor=executor, workers=1, on_progress=note, time_limit=1000)
    for thread in threads:
        thread.join(100)
    assert threads
    assert not remote_worker._searches


@pytest.mark.parametrize("holes", [3, 5])
def test_processes_find_and_prove(holes, idle_home):
    model, opened = pigeons(4, holes)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        for principal in (opened, None):
            result = model.solve(principal=principal, executor=executor, workers=2)
            assert (result.status, result.objective) == (("optimal", 4) if holes == 5 else ("infeasible", None))
            assert holes == 5 or {f"hole {hole}" for hole in range(3)} <= set(result.proof_rows)


def test_a_dead_executor_is_reported_and_the_solve_goes_on(caplog):
    executor = ThreadPoolExecutor()
    executor.shutdown()
    assert pigeons(3, 4)[0].solve(executor=executor, workers=1).objective == 3
    assert "going on without it" in caplog.text


def test_an_executor_without_workers_is_reported_and_the_solve_goes_on(caplog, monkeypatch):
    class Empty(Executor):
        def submit(self, *task):
            return Future()

    monkeypatch.setattr(channel, "GREETING_SECONDS", 0)
    assert pigeons(3, 4)[0].solve(executor=Empty(), workers=1).objective == 3
    assert pigeons(2, 3)[0].solve(executor=Empty(), workers=1, stage_two=brute_force).objective == 2
    assert "going on locally" in caplog.text


def test_the_search_at_home_goes_on_when_a_pool_breaks(caplog):
    model = instances.plants(30, 150, 3, seed=1)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        victims, looks = [executor.submit(os.getpid).result()], itertools.count()

        def kill_and_wait(progress):
            if victims and progress.has_solution:
                os.kill(victims.pop(), signal.SIGKILL)
            return "going on without it" in caplog.text and next(looks) > 2

        result = model.solve(executor=executor, workers=2, on_progress=kill_and_wait, time_limit=1000)
    assert result
    assert not victims


def test_a_pool_gets_to_fork_before_any_thread_of_ours_runs():
    class Watching(ThreadPoolExecutor):
        def submit(self, *task):
            threads.append([thread.name for thread in threading.enumerate()])
            return super().submit(*task)

    threads = []
    with Watching(1) as executor:
        pigeons(3, 4)[0].solve(executor=executor, workers=2)
    assert "hybrid" not in threads[0]


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, distributed.Client(cluster) as client:
        yield client


def test_the_command_uses_a_scheduler(client, run):
    code, output, _ = run("party", "--scheduler", client.scheduler.address)
    assert code == 0
    assert "13 hosts for 42 boats over 6 periods (optimal)" in output


def test_the_answer_arrives_though_a_dask_worker_is_killed(client, tmp_path, caplog, idle_home):
    cluster, killed = client.get_executor(pure=False), tmp_path / "killed"

    def die_with_the_first_solution(function, *arguments):
        answer = function(*arguments)
        if answer and answer.findings.best and not killed.exists():
            killed.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return answer

    class Unlucky(Executor):
        def submit(self, *task):
            return cluster.submit(die_with_the_first_solution, *task)

    plan = party.solve(executor=Unlucky(), workers=1)
    assert (plan.status, len(plan.timetable.hosts)) == ("optimal", 13)
    assert party.check(plan.fleet, plan.timetable) == []
    assert "going on without it" not in caplog.text
    client.wait_for_workers(2)  # Dask replaces it
    assert int(killed.read_text()) not in client.run(os.getpid).values()
