"""Random formulas of every construct. Each is Python source, which runs on our objects and on plain numbers."""

import functools
import itertools
import math
import operator
import random
from fractions import Fraction

import numpy as np

import hybrid

RELATIONS = ["eq", "ne", "le", "lt", "ge", "gt"]
IRRATIONALS = [math.pi, -math.e, math.sqrt(2), math.sqrt(3) / 7, 1000 * math.log(3)]
HUGE = [10**9, -(10**12), 2**40 + 1]
OFFSET = 1_700_000_000


class TooCloseError(Exception):
    """Two real numbers differ by so little that either answer is right."""


class Real:
    """An exact number that remembers the size of the irrational ones that went into it."""

    def __init__(self, value, doubt=0):
        self.value, self.doubt = Fraction(value), doubt

    def __add__(self, other):
        other = real(other)
        return Real(self.value + other.value, self.doubt + other.doubt)

    def __mul__(self, other):
        other = real(other)
        return Real(self.value * other.value, abs(self.value) * other.doubt + abs(other.value) * self.doubt)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other):
        return self + real(other) * -1

    def __rsub__(self, other):
        return real(other) - self

    def __abs__(self):
        return Real(abs(self.value), self.doubt)

    def __pow__(self, exponent):
        return math.prod([self] * exponent)


def real(number):
    if isinstance(number, float):
        return Real(number, abs(number)) if round(number, 3) != number else Real(Fraction(str(number)))
    return number if isinstance(number, Real) else Real(number)


def _compared(relation, one, other):
    if not isinstance(one, Real) and not isinstance(other, Real):
        return relation(one, other)
    gap = real(one) - other
    if 0 < abs(gap.value) <= 1e-7 * gap.doubt:
        raise TooCloseError
    return relation(gap.value, 0)


def _extreme(pick, *values):
    values = list(map(real, values))
    return Real(pick(own.value for own in values), max(own.doubt for own in values))


def _distinct(values):
    return sum(not any(_compared(operator.eq, own, seen) for seen in values[:at]) for at, own in enumerate(values))


OURS = {
    **vars(hybrid),
    **{name: getattr(operator, name) for name in RELATIONS},
    "negation": operator.invert,
    "given": lambda number: number,
    "element": lambda entries, index: np.concatenate([index * np.zeros(0, int), entries])[index],
}
PLAIN = {
    **{name: functools.partial(_compared, getattr(operator, name)) for name in RELATIONS},
    "negation": operator.not_,
    "given": real,
    "element": operator.getitem,
    "max_of": functools.partial(_extreme, max),
    "min_of": functools.partial(_extreme, min),
    "implies": lambda one, other: not one or bool(other),
    "all_different": lambda values: _distinct(values) == len(values),
    "count_distinct": _distinct,
    "allowed": lambda values, tuples: tuple(values) in tuples,
    "lookup": lambda table, *indices: real(functools.reduce(operator.getitem, indices, table)),
    "at_least_one": any,
    "at_most_one": lambda values: sum(values) <= 1,
    "exactly_one": lambda values: sum(values) == 1,
}


def domains_for(seed):
    """Some are narrow enough to be choices, some only just, and one is far from 0."""
    pick = random.Random(seed).choice
    return {
        "a": (0, 1),
        "b": (0, 1),
        "m": pick([range(-2, 3), range(3), range(-1, 1)]),
        "n": pick([range(1, 4), range(4), range(3), range(19)]),
        "t": pick([range(OFFSET, OFFSET + 3), range(2)]),
        "p": "rg" if seed % 2 else "rgb",
        "q": "gb",
    }


def things_in(model, domains):
    things = {name: model.bool(name) for name in "ab"}
    things |= {name: model.int(name, domains[name][0], domains[name][-1]) for name in "mnt"}
    return things | {name: model.choice(name, domains[name]) for name in "pq"}


def points_of(domains):
    return (dict(zip(domains, point, strict=True)) for point in itertools.product(*domains.values()))


class Formulas:
    def __init__(self, seed):
        self.chance, self.domains = random.Random(seed), domains_for(seed)
        self.pick = self.chance.choice
        self.factors = [2, -1, 3, 0.5, -0.125] + [[], IRRATIONALS, HUGE, IRRATIONALS + HUGE][seed // 2 % 4]

    def one_of(self, *makers):
        return f"({self.pick(makers)()})"

    def place(self):
        """An integer less its lower bound, and how many values it has."""
        name = self.pick("mnt")
        return f"({name} - {self.domains[name][0]})", len(self.domains[name])

    def whole(self, depth):
        pick, inner, leaf = self.pick, lambda: self.whole(depth - 1), lambda: self.whole(0)
        simple = [lambda: pick("abmmnn"), lambda: self.place()[0]]
        nested = [
            lambda: f"{inner()} + {leaf()} * {pick((1, -1, 2, 5))} + {pick((0, 1, -3))}",
            lambda: f"{inner()} // {pick((2, 3, -2))}",
            lambda: f"{pick([inner(), 't'])} % {pick((2, 3, -3))}",
            lambda: f"{inner()} * {leaf()}",
            lambda: f"{inner()} ** {pick((2, 2, 3))}",
            lambda: f"abs({inner()} - {leaf()})",
            lambda: f"count_distinct([{inner()}, {leaf()}, {leaf()}])",
            lambda: f"{self.condition(depth - 1)} + {leaf()}",
        ]
        return self.one_of(*simple, *nested * (depth > 0))

    def table(self, *sizes):
        values = self.pick([(0, 1), (0, 0, 4, 7), range(-9, 20), self.factors])
        return np.array([self.pick(values) for _ in range(math.prod(sizes))], object).reshape(sizes).tolist()

    def looked_up(self, depth):
        (one, size), (other, width) = self.place(), self.place()
        return self.one_of(
            lambda: f"lookup({self.table(size)}, {one})",
            lambda: f"lookup({self.table(size, width)}, {one}, {other})",
            lambda: f"lookup({self.table(size, 2, width)}, {one}, a, {other})",
            lambda: f"lookup({dict(zip('bgr', self.table(3), strict=True))}, p)",
            lambda: f"lookup({self.pick([list, sorted])(self.table(size + width + 1))}, {one} + {other} + 2 * b)",
            lambda: f"element([{', '.join(self.number(depth - 1) for _ in range(3))}], {one} % 3)",
        )

    def number(self, depth):
        pick, inner, leaf = self.pick, lambda: self.number(depth - 1), lambda: self.number(0)
        if depth <= 0:
            return f"({self.whole(0)} * given({pick([1, pick(self.factors)])}) + {pick((0, 0, 1, -3))})"
        return self.one_of(
            leaf,
            lambda: self.whole(depth),
            lambda: self.looked_up(depth),
            lambda: f"{inner()} + {inner()}",
            lambda: f"abs({inner()})",
            lambda: f"max_of({inner()}, {leaf()}, {pick((0, 2))})",
            lambda: f"min_of({inner()}, {leaf()})",
            lambda: f"max_of({self.whole(0)}, {self.whole(0)}, {self.whole(0)})",
            lambda: f"{self.condition(depth - 1)} * {inner()}",
            lambda: f"{leaf()} * {self.whole(0)}",
            lambda: f"({self.whole(1)} - given({pick(self.factors[:7]) % 5})) ** 2",
            lambda: f"({self.whole(1)} * 7 + {self.whole(0)} - 20) ** 2",
            lambda: f"{leaf()} - {self.condition(depth - 1)}",
        )

    def condition(self, depth):
        pick, inner = self.pick, lambda: self.condition(depth - 1)
        equality, relation, factor = pick(RELATIONS[:2]), pick(RELATIONS), f"given({pick(self.factors)})"
        simple = [
            lambda: pick("ab"),
            lambda: f"{relation}({self.number(depth)}, {self.number(0)})",
            lambda: f"{relation}({self.number(depth)}, {pick((0, 1, 2.5, 4))})",
            lambda: f"{equality}({self.whole(depth)}, {pick((0, 1, 2))})",
            lambda: f"{relation}(t * {factor}, {factor} * {self.domains['t'][0] + 1})",
            lambda: f"{equality}(p, {pick(['q', repr('r'), repr('g')])})",
        ]
        nested = [
            lambda: f"{inner()} & {inner()}",
            lambda: f"{inner()} | {inner()}",
            lambda: f"negation({inner()})",
            lambda: f"implies({inner()}, {inner()})",
            lambda: f"{equality}({inner()}, {inner()})",
            lambda: f"all_different([{', '.join(pick([self.whole, self.number])(depth - 1) for _ in range(3))}])",
            self.allowed,
            lambda: f"{pick(('at_least_one', 'at_most_one', 'exactly_one'))}([{inner()}, {inner()}])",
        ]
        return self.one_of(*simple, *nested * (depth > 0))

    def allowed(self):
        items = [self.whole(self.pick((0, 0, 1))) for _ in range(self.pick((1, 2, 3)))]
        rows = [tuple(self.chance.randrange(-1, 4) for _ in items) for _ in range(self.pick((2, 3 ** len(items) * 2)))]
        return f"allowed([{', '.join(items)}], {rows})"

    def problem(self):
        """The hard conditions; and a soft one, the two sides of a soft comparison, a cost, and something to read."""
        second = self.pick([self.condition(1), self.condition(1), f"eq({self.pick('mn')}, {self.whole(2)})"])
        rest = self.condition(1), self.number(1), self.number(0), self.number(2), self.number(2)
        return (self.condition(2), second), rest
