import multiprocessing
import os
import signal
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from hybrid.models import party

from hybrid.stage_one import remote
from hybrid.stage_one.remote import Job

from .test_two_stages import pigeons


class Counting(ThreadPoolExecutor):
    tasks = with_job = 0

    def submit(self, function, *arguments):
        self.tasks += 1
        self.with_job += any(isinstance(argument, Job) for argument in arguments)
        return super().submit(function, *arguments)


def test_the_problem_is_sent_once_and_not_with_each_task():
    model = pigeons(5, 7)[0]

    def each_pair(node):
        yield from ([a, b] for a in node.principals for b in node.principals)
        yield node.principals[:5]

    with Counting(1) as executor:
        result = model.solve(principal=model.variables[:7], heuristic=each_pair, executor=executor, workers=1)
    assert result.objective == 5
    assert executor.with_job == 1 < executor.tasks


@pytest.mark.parametrize("holes", [3, 5])
def test_processes_find_and_prove(holes):
    model, opened = pigeons(4, holes)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        for principal in (opened, None):
            result = model.solve(principal=principal, executor=executor, workers=2)
            assert (result.status, result.objective) == (("optimal", 4) if holes == 5 else ("infeasible", None))


def test_a_dead_executor_is_reported_and_the_solve_goes_on(caplog):
    executor = ThreadPoolExecutor()
    executor.shutdown()
    assert pigeons(3, 4)[0].solve(executor=executor, workers=1).objective == 3
    assert "going on without it" in caplog.text


def test_an_executor_without_workers_is_reported_and_the_solve_goes_on(caplog, monkeypatch):
    class Empty(Executor):
        def submit(self, *task):
            return Future()

    monkeypatch.setattr(remote, "GREETING_SECONDS", 0)
    assert pigeons(3, 4)[0].solve(executor=Empty(), workers=1).objective == 3
    assert "going on locally" in caplog.text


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


def test_the_answer_arrives_though_a_dask_worker_is_killed(client, tmp_path, caplog):
    cluster, killed = client.get_executor(pure=False), tmp_path / "killed"

    def die_with_the_first_solution(function, *arguments):
        answer = function(*arguments)
        if answer and answer.best and not killed.exists():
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
