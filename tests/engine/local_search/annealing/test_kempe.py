import pytest

from hybrid.engine.local_search.annealing.kempe import KempeChain

from . import problems


@pytest.mark.parametrize("shuffle_seed", [None, 1])
def test_an_exchange_of_two_periods_never_makes_a_conflict(shuffle_seed):
    neighbourhoods = problems.neighbourhoods_of(problems.shuffled(problems.exams(), shuffle_seed))
    violated, costs = zip(
        *problems.walk_by(neighbourhoods, lambda state: KempeChain(state, neighbourhoods.colouring)), strict=True
    )
    assert set(violated) == {0}
    assert len(set(costs)) > 20


def test_without_conflicts_there_are_no_options_to_exchange():
    assert problems.neighbourhoods_of(problems.sequence()).colouring is None
