"""Small random problems of suppliers and demands, in many spellings, with all their solutions by brute force."""

import random
from operator import eq, ge, le
from typing import NamedTuple

import numpy as np

import hybrid
from hybrid.core.context import Clock, Context
from hybrid.core.form import NormalForm
from hybrid.engine.incumbent import Incumbent
from hybrid.engine.propagation.propagator import Propagator
from hybrid.engine.propagation.residual import form_of
from hybrid.engine.stage_one.master import MasterProblem


def random_network(seed):
    """The model, and the suppliers' variables."""
    chance = random.Random(seed)
    suppliers, demands = chance.choice([(2, 5), (3, 3), (3, 4), (4, 2), (4, 3)])
    scale = chance.choice([1, 1, 1, 1000, 10**13])
    model = hybrid.Model()
    opened, serves = model.bools("open", suppliers), model.bools("serves", suppliers, demands)
    indicators = [~own if chance.random() < 0.1 else own for own in opened]
    options = [
        [~own if chance.random() < 0.05 else own for own in row] for row in map(serves.__getitem__, range(suppliers))
    ]
    relations = chance.choice([[eq], [eq], [eq], [ge], [le], [eq, ge, le]])
    for demand in range(demands):
        served = sum(row[demand] for row in options)
        if chance.random() < 0.15:
            served += chance.choice([*indicators, ~indicators[0]])
        need = 2 if chance.random() < 0.1 else 1
        model.add(chance.choice(relations)(served, need), name=f"served[{demand}]")
    sizes, kind = [chance.randint(1, 6) for _ in range(demands)], chance.choice(["none", "room", "tied", "rivals"])
    conflict_matrix = [chance.sample(range(demands), chance.randint(2, demands)) for _ in range(2)]
    for at, (indicator, row) in enumerate(zip(indicators, options, strict=True)):
        load = sum((size + (chance.random() < 0.2)) * scale * option for size, option in zip(sizes, row, strict=True))
        room = chance.randint(3, 12) * scale + chance.randrange(scale)
        if kind in ("room", "tied"):
            model.add(load <= (room * indicator if kind == "tied" else room), name=f"room[{at}]")
        for number, group in enumerate(conflict_matrix if kind == "rivals" else []):
            model.add(sum(row[demand] for demand in group) <= indicator, name=f"apart[{at},{number}]")
        for demand, option in enumerate(row if kind in ("none", "room") else []):
            if chance.random() < 0.95:
                model.add(option <= indicator, name=f"link[{at},{demand}]")
    if chance.random() < 0.3:
        count = chance.randint(1, suppliers)
        model.add(
            chance.choice([sum(indicators) == count, sum(indicators) <= count, sum(indicators) >= count]), name="count"
        )
    for number in range(chance.choice([0, 0, 1, 2])):
        side = sum(chance.sample(list(model.variables), 3)) <= chance.randint(1, 2)
        model.add_soft(side, chance.randint(1, 9)) if chance.random() < 0.3 else model.add(side, name=f"side {number}")
    if chance.random() < 0.2:
        model.add(chance.choice(list(model.variables)) == chance.randint(0, 1), name="fixed")
    lowest, highest = chance.choice([(0, 0), (0, 20), (0, 20), (-20, 0), (-9, 9)])
    fees = sum(chance.randint(0, 30) * scale * indicator for indicator in indicators)
    model.minimize(
        fees
        + sum(
            (chance.randint(lowest, highest) * scale + chance.randrange(scale)) * own for row in options for own in row
        )
    )
    return model, opened


def solutions_of(system, rows=None):
    """Each as a line of values, and their costs; under just these rows, if any are given."""
    values = np.arange(2**system.num_variables)[:, None] >> np.arange(system.num_variables) & 1
    costs = values @ system.objective + system.offset
    for row in range(system.num_rows) if rows is None else rows:
        variables, coefficients, lower, upper = system.row(row)
        total = values[:, variables] @ np.array(coefficients, np.int64)
        short = np.maximum(0 if lower is None else lower - total, 0 if upper is None else total - upper).clip(0)
        if system.weight[row]:
            costs = costs + system.weight[row] * short
        else:
            values, costs = values[short == 0], costs[short == 0]
    return values, costs


class Read(NamedTuple):
    system: hybrid.System
    form: NormalForm
    master: MasterProblem
    incumbent: Incumbent
    values: np.ndarray
    costs: np.ndarray

    def selections(self):
        """Each that propagation allows: its literals, the root's values with it, and which solutions have it."""
        principals = self.master.principals
        for number in range(2 ** len(principals)):
            chosen = number >> principals & 1
            values = self.master.root_values.copy()
            if (values[principals] != 1 - chosen).all():
                values[principals] = chosen
                has_it = (self.values[:, principals] == chosen).all(axis=1)
                yield (2 * principals + 1 - chosen).astype(np.int32), values, has_it

    def assert_holds(self, row, values=None, costs=None):
        values, costs = (self.values, self.costs) if values is None else (values, costs)
        totals = (values[:, row.literal >> 1] != row.literal & 1) @ row.coefficient
        for total, cost in set(zip(totals.tolist(), costs.tolist(), strict=True)):
            assert row.unit * total + row.cost_weight * cost >= row.degree
            assert total >= row.degree_below(cost + 1)


def read_networks(seeds):
    """Those that propagation alone does not refute."""
    for seed in seeds:
        model, opened = random_network(seed)
        system = model.system()
        form = form_of(system)
        if (root := Propagator(form, form.max_cost + 1)).propagate_root():
            incumbent, principals = Incumbent(form), np.arange(len(opened), dtype=np.int32)
            master = MasterProblem(root, principals[:0], principals, incumbent, Context(Clock(1e9), None))
            master.read()
            yield Read(system, form, master, incumbent, *solutions_of(system))
