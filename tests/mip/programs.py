"""Random mixed-integer programs of each kind that a rule is for, and what HiGHS makes of them."""

import math
import random
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np

from hybrid.mip.problem import Column, LinearProblem, Row

INF = math.inf
BIG = 1000  # for an indicator row, which HiGHS lacks; no sum here comes near it


class Program(LinearProblem):
    """Some whole columns with costs and a row. Its numbers are whole, decimal or irrational, by the seed."""

    def __init__(self, seed):
        super().__init__(maximises=seed % 2 == 1, constant=seed % 5)
        self.chance, self.grain = random.Random(seed), (1, 0.25, 0.1, None)[seed // 2 % 4]
        self.flags = [self.new(0, 1, self.number(-3, 6), whole=True) for _ in range(5)]
        self.wholes = [*self.flags, self.new(-1, 3, self.number(-2, 2), whole=True)]
        self.row(dict.fromkeys(self.flags, 1), 1, 4)

    def number(self, least, most):
        value = self.chance.uniform(least, most)
        return value if self.grain is None else round(round(value / self.grain) * self.grain, 2)

    def factor(self):
        return self.chance.choice((1, 1, -1, -1, self.number(1, 3), -self.number(1, 3)))

    def maybe(self, value, otherwise):
        return self.chance.choice((value, otherwise))

    def new(self, lower=0, upper=INF, cost=0, whole=False):
        name = f"{'n' if whole else 'c'}{len(self.columns)}"
        self.columns[name], self.objective[name] = Column(name, lower, upper, whole), -cost if self.maximises else cost
        return name

    def row(self, terms, lower=-INF, upper=INF, only_if=None):
        sign = self.maybe(1, -1)
        sides = (lower, upper) if sign > 0 else (-upper, -lower)
        self.rows.append(Row(f"r{len(self.rows)}", {name: sign * k for name, k in terms.items()}, *sides, only_if))

    def load(self):
        return {name: self.number(-2, 5) for name in self.chance.sample(self.wholes, 3)}


def slacks(p):
    for _ in range(3):
        bounds = [(p.maybe(0, p.maybe(-INF, -1)), p.maybe(INF, p.number(1, 6))) for _ in range(p.chance.randint(1, 4))]
        own = {p.new(*ends, p.maybe(p.number(-1, 4), 0) if ends[0] > -INF else 0): p.factor() for ends in bounds}
        need = p.number(0, 6)
        p.row(p.load() | own, *p.chance.choice([(need, need), (need, INF), (need, need + 2)]))


def pairs(p):
    """Under and over, at times declared whole, and at times with a limit on the worst."""
    whole, worst = p.grain == 1 and p.maybe(True, False), p.maybe(None, p.new(cost=p.number(0, 3)))
    for _ in range(3):
        under, over, need = p.new(0, INF, p.number(1, 9), whole), p.new(0, INF, p.number(0, 3), whole), p.number(0, 8)
        p.row(p.load() | {under: 1, over: -1}, need, need)
        if worst:
            p.row({worst: 1, under: -1}, 0)


def maxima(p):
    top, bottom = p.new(p.maybe(0, -INF), p.maybe(INF, 9), p.number(0, 3)), p.new(-INF, INF, -p.number(0, 2))
    for _ in range(3):
        load = p.load()
        p.row(load | {top: -p.maybe(1, p.number(1, 3))}, upper=0)
        p.row(load | {bottom: -1}, 0)
    p.row({top: 1, bottom: -1} | p.maybe({}, {p.new(cost=p.number(1, 5)): -1}), upper=p.number(2, 9))


def indicators(p):
    late = p.new(p.number(-2, 1), p.maybe(INF, 7), p.number(0, 3))
    for flag in p.flags[:3]:
        p.row(p.load() | {late: -1}, upper=p.number(-2, 2), only_if=p.maybe((flag, p.maybe(0, 1)), (flag, 1)))
    for flag in p.maybe([], p.flags[3:]):
        p.row({late: 1}, upper=p.number(-1, 2), only_if=(flag, p.maybe(0, 1)))


def stocks(p):
    """Each period's stock is defined by the one before it, at times with a backlog."""
    before, has_backlog = {}, p.maybe(True, False)
    for _ in range(4):
        now = {p.new(0, p.maybe(INF, 9), p.number(0, 2)): 1} | ({p.new(cost=p.number(1, 5)): -1} if has_backlog else {})
        need = p.number(0, 3)
        p.row(p.load() | before | {name: -k for name, k in now.items()}, need, need)
        before = now


def idle(p):
    free = p.new(p.maybe(-INF, 2), INF)
    for _ in range(p.chance.randint(0, 3)):
        p.row(p.load() | {free: -p.number(1, 2)}, upper=0)
    p.new(p.number(-3, 1), p.number(1, 3), p.number(-2, 2))


def products(p):
    """Of flags, and of a flag and an integer, in a row that draws them both ways."""
    made = []
    for _ in range(2):
        factors, both = p.chance.sample(p.flags, p.chance.randint(2, 4)), p.new(0, p.maybe(1, INF), p.number(-3, 3))
        for flag in factors:
            p.row({flag: 1, both: -1}, 0)
        p.row(dict.fromkeys(factors, 1) | {both: -1}, upper=len(factors) - 1)
        made.append(both)
    flag, count, scaled = p.flags[0], p.new(0, 4, p.number(-1, 1), whole=True), p.new(cost=p.number(-2, 2))
    p.row({scaled: 1, flag: -50}, upper=0)
    p.row({scaled: 1, count: -1}, upper=0)
    p.row({scaled: 1, count: -1, flag: -50}, -50)
    p.row({name: p.factor() for name in (*made, scaled)}, -1, 2)


def shares(p):
    """Uncapacitated location in shares or in amounts, linked one by one or by a big-M; at times with head counts."""
    sites, in_amounts = p.flags[:3], p.maybe(True, False)
    demands = [p.number(1, 5) for _ in range(4)]
    units = demands if in_amounts else [1] * 4
    serves = [[p.new(cost=p.number(0, 9)) for _ in sites] for _ in demands]
    for unit, own in zip(units, serves, strict=True):
        p.row(dict.fromkeys([*own, *p.maybe([], [p.new(cost=7)])], 1), unit, p.maybe(unit, INF))
    for site, own in zip(sites, zip(*serves, strict=True), strict=True):
        if p.maybe(True, False):
            for unit, share in zip(units, own, strict=True):
                p.row({share: 1, site: -p.maybe(unit, 100)}, upper=0)
        else:
            p.row(dict(zip(own, p.maybe(demands, [1] * 4), strict=True)) | {site: -200}, upper=0)
        if not in_amounts and p.maybe(True, False):
            p.row(dict.fromkeys(own, 1) | p.maybe({}, {p.new(cost=2): -1}), upper=2)


def head_counts(p):
    counts = [p.new(0, INF, p.number(1, 5), whole=True) for _ in range(4)]
    for _ in range(4):
        need = p.chance.randint(1, 60)
        p.row({name: p.number(1, 3) for name in p.chance.sample(counts, 2)} | p.load(), need)
    p.row({counts[0]: 2, counts[1]: -3}, p.maybe(0, -INF), p.maybe(0, 4))


def anything_whole(p):
    """Integers with any bounds missing, in any rows."""
    lowers = [p.maybe(0, p.maybe(0, -INF)) for _ in range(3)]
    counts = [p.new(lower, INF, p.maybe(0, p.chance.randint(-1, 4)), whole=True) for lower in lowers]
    _any_rows(p, counts, lambda: p.chance.choice((-3, -2, -1, 1, 2, 3, 40)))


def bounded_by_rows(p):
    """Integers that only rows bound, at times with a continuous column that follows from them."""
    counts = [p.new(0, INF, -p.chance.randint(1, 4), whole=True) for _ in range(2)]
    for name in counts * 2:
        p.row({name: p.chance.randint(1, 3)} | p.maybe({}, {p.flags[0]: 2}), upper=p.chance.randint(1, 12))
    p.row({counts[0]: 1, counts[1]: -1} | p.maybe({}, {p.new(cost=p.number(1, 5)): -1}), upper=p.chance.randint(-2, 3))


def anything(p):
    """Mostly true flows."""
    _any_rows(p, [p.new(p.maybe(0, -1), p.chance.choice((1, 4, INF)), p.number(-1, 3)) for _ in range(3)], p.factor)


def near_shares(p):
    """One step from a network: an odd circle, a capacity, or a side that is not whole."""
    own = [p.new(0, 1, p.number(-5, 1)) for _ in range(5)]
    for _ in range(4):
        terms = {name: p.chance.choice((1, 1, 1, 1, 1, -1, 2)) for name in p.chance.sample(own, p.maybe(2, 3))}
        p.row(terms | {p.chance.choice(p.flags): p.chance.choice((-1, -1, -1, -1.5, -9))}, upper=p.maybe(0, 1))


def _any_rows(p, names, factor):
    for _ in range(p.chance.randint(2, 4)):
        terms, side = {name: factor() for name in p.chance.sample(names, p.maybe(1, 2))}, p.chance.randint(-5, 20)
        terms |= {name: p.chance.randint(-4, 4) for name in p.chance.sample(p.wholes, 2)}
        p.row(terms, *p.chance.choice([(side, INF), (-INF, side), (-INF, side), (side, side), (side, side + 3)]))


def by_highs(problem):
    """Its status and its optimum."""
    with ThreadPoolExecutor(1) as aside:
        return aside.submit(_by_highs, problem).result()


def _by_highs(problem):
    highs, index = highspy.Highs(), {name: at for at, name in enumerate(problem.columns)}
    settings = {"output_flag": False, "presolve": "off", "mip_rel_gap": 0.0, "mip_max_nodes": 5000, "threads": 1}
    for name, value in (settings | {"mip_feasibility_tolerance": 1e-9, "time_limit": 5.0}).items():
        highs.setOptionValue(name, value)
    for name, own in problem.columns.items():
        highs.addCol(problem.objective.get(name, 0), own.lower, own.upper, 0, [], [])
        highs.changeColIntegrality(index[name], highspy.HighsVarType(int(own.is_integer)))
    for row in problem.rows:
        for sign in (1, -1):
            terms, most = {name: sign * factor for name, factor in row.terms.items()}, sign * row.side(sign)
            if row.only_if:
                flag, value = row.only_if
                terms[flag], most = terms.get(flag, 0) + (BIG if value else -BIG), most + BIG * value
            highs.addRow(-INF, most, len(terms), np.array([index[name] for name in terms]), list(terms.values()))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if problem.maximises else highspy.ObjSense.kMinimize)
    highs.run()
    return highs.getModelStatus().name, highs.getObjectiveValue() + problem.constant
