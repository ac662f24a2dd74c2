"""Valid programs that once ended in an exception, a lost Ctrl-C or a disturbed host."""

import os
import signal
import threading

import highspy
import pytest

import hybrid
from hybrid.core.context import Clock
from hybrid.engine.bounds.relaxation import Relaxation
from hybrid.engine.propagation.residual import form_of

from ..engine.bounds.test_bounds import triangles


def test_a_part_without_rows_has_its_true_cost_even_if_never_searched():
    model = hybrid.Model()
    y, z = model.bools("y", 5), model.bool("z")
    model.add(~z)
    model.add_soft(~y + z >= 2, once=True)
    model.maximize(4 * y.sum())
    assert model.solve(workers=1, on_progress=lambda _: True).objective == 15


def test_a_stage_two_that_gives_up_at_once_can_do_so_for_ever():
    model, calls, enough = triangles(2), [], threading.Event()

    def greedy(system, **_):
        calls.append(system)
        if len(calls) > 2500:
            enough.set()
        return hybrid.Answer([1] * system.num_variables)

    assert model.solve(stage_two=greedy, workers=1, cancel=enough, time_limit=600).status == "feasible"
    assert len(calls) > 2500


def test_ctrl_c_inside_highs_reaches_the_caller(request):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, previous))
    clock = Clock(600)
    relaxation = Relaxation(form_of(triangles(20).system()), clock)

    def press_once(_):
        if clock.running:
            os.kill(os.getpid(), signal.SIGINT)
            clock.sleep(60)

    relaxation._highs.api.cbIpmInterrupt.subscribe(press_once)
    with pytest.raises(KeyboardInterrupt):
        relaxation.solve_whole()
    assert "hybrid" not in [thread.name for thread in threading.enumerate()]


def test_the_callers_own_highs_may_choose_its_threads():
    def use_both():
        triangles(3).lp_bound()
        own = highspy.Highs()
        own.setOptionValue("output_flag", False)
        own.setOptionValue("threads", 2)
        own.addIntegral(0, 4, obj=-1)
        statuses.append(own.run().name)

    statuses = []
    (thread := threading.Thread(target=use_both)).start()
    thread.join()
    assert statuses == ["kOk"]
