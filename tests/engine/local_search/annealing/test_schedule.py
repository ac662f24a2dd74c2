import itertools

from hybrid.engine.local_search.annealing.parameters import TEMPERATURE_DRIVEN, CoolingPlan
from hybrid.engine.local_search.annealing.schedule import FIRST_TICKS, Schedule

PLAN = CoolingPlan(TEMPERATURE_DRIVEN, 4, 100 / TEMPERATURE_DRIVEN.hot)


class StoppedClock:
    elapsed, remaining = 0, 100


def test_each_cycle_cools_and_takes_twice_as_long_as_the_last():
    schedule, cycles = Schedule(PLAN, 0, None), [[]]
    while len(cycles) < 4:
        cycles[-1].append(schedule.temperature)
        cycles += [[]] if schedule.advance(FIRST_TICKS // 50) else []
    assert list(map(len, cycles)) == [50, 100, 200, 0]
    for cycle in cycles[:-1]:
        assert round(cycle[0]) == 100
        assert all(earlier >= later for earlier, later in itertools.pairwise(cycle))
        assert cycle[-1] < 4 / 10


def test_the_last_cycle_ends_at_the_time_limit():
    clock = StoppedClock()
    schedule = Schedule(PLAN, 0, clock)
    clock.elapsed, clock.remaining = 20, 80
    assert schedule.advance(FIRST_TICKS)
    clock.elapsed, clock.remaining = 60, 40
    assert not schedule.advance(100 * FIRST_TICKS)
    assert schedule.left == 0.5
