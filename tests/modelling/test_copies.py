import copy
import pickle

import pytest

import hybrid

COPIERS = [hybrid.Model.copy, copy.copy, copy.deepcopy]


def base():
    model = hybrid.Model()
    x = model.bools("x", 4)
    model.add(x.sum() >= 2, name="two")
    model.minimize(x @ [1, 2, 3, 4])
    return model, x


@pytest.mark.parametrize("copier", COPIERS)
def test_a_copy_and_its_original_change_apart(copier):
    model, x = base()
    twin = copier(model)
    twin.add(x[3] == 0)
    twin.add(abs(x[0] - x[1]) + abs(x[1] - x[2]) <= 1 - x[0])
    model.add(x[1] == 0)
    assert (model.solve().objective, twin.solve().objective) == (4, 5)
    assert twin.solve()[x].tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize("copier", COPIERS)
def test_each_has_variables_of_its_own_that_mix_with_the_shared_ones(copier):
    model, x = base()
    n = model.int("n", 0, 9)
    twin = copier(model)
    spare, hired = twin.bools("spare", 4), model.int("spare", 0, 5)
    twin.add(x + spare <= 1)
    twin.add(hybrid.implies(x[0] | spare[0], hybrid.max_of(n, spare.sum()) <= 0))
    twin.add(n + spare[1] >= 10)
    model.add(x[0] + hired + n == 15)
    assert (model.solve().objective, twin.solve().objective) == (3, 7)
    assert (len(model.variables), len(twin.variables)) == (4, 8)
    assert twin.variable("x[2]") is x[2]
    assert twin.variable("n") is n
    assert pickle.loads(pickle.dumps(twin)).solve()[x].tolist() == [0, 0, 1, 1]
    with pytest.raises(hybrid.InputError, match="another copy"):
        model.add(spare[0] + x[0] <= 1)
    with pytest.raises(hybrid.InputError, match="another copy"):
        twin.add(hired >= 1)
    with pytest.raises(hybrid.InputError, match="two models"):
        hired + spare[0]


def test_a_planners_object_is_copied_deeply_with_all_that_it_holds():
    class Roster(hybrid.Model):
        def __init__(self):
            super().__init__()
            self.x = self.bools("x", 2)
            self.notes = {self.x[0]: ["early"]}

    model = Roster()
    twin = copy.deepcopy(model)
    twin.notes[twin.x[0]].append("late")
    twin.add(twin.x.sum() + twin.bool("more") == 3)
    assert (type(twin), model.notes[model.x[0]]) == (Roster, ["early"])
    assert (sum(map(bool, model.solutions())), sum(map(bool, twin.solutions()))) == (4, 1)
