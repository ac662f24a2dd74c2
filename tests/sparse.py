"""Random models with few constraints, in which a lost value shows. Dense ones have too few solutions for that.

Each formula is Python source, which runs on our objects and on plain numbers.
"""

import functools
import itertools
import operator
import random

import hybrid

from .formulas import OURS

FLAGS, INTEGERS = "abcd", "xyz"


class OutsideTableError(Exception):
    pass


def _entry(table, index):
    if index not in (table if isinstance(table, dict) else range(len(table))):
        raise OutsideTableError
    return table[index]


PLAIN = {
    "max_of": max,
    "min_of": min,
    "lookup": _entry,
    "element": _entry,
    "negation": operator.not_,
    "implies": lambda one, other: not one or bool(other),
    "all_different": lambda values: len(set(values)) == len(values),
    "count_distinct": lambda values: len(set(values)),
    "allowed": lambda values, tuples: tuple(values) in tuples,
}


class SparseCase:
    """Up to four named rules; at times a soft one, an objective, and an expression that is fixed."""

    def __init__(self, seed, rules=(1, 1, 2, 3)):
        self.chance = random.Random(seed)
        self.pick = pick = self.chance.choice
        self.domains = dict.fromkeys(FLAGS, range(2))
        self.domains |= {name: pick([range(6), range(4), range(-2, 3), range(1, 4)]) for name in INTEGERS}
        self.rules = {f"rule {at}": self.rule() for at in range(pick(rules))}
        self.wish = pick([None, None, self.rule()])
        self.cost = pick([None, self.linear(), self.linear(), f"{self.linear()} + {self.function()}"])
        self.fixed = pick([None, None, (self.function(), pick(range(4)))])

    def linear(self):
        return " + ".join(f"{self.pick((1, -1, 2, -3))} * {name}" for name in self.chance.sample("abxyz", 3))

    def table(self):
        values = self.pick([(0, 1), (5, 7), range(5)])
        entries = [self.pick(values) for _ in range(self.pick((2, 3, 4)))]
        return self.pick([entries, entries, dict(zip((1, 3, 4, 0), entries, strict=False))])

    def function(self):
        pick, (one, other, third), flag = self.pick, self.chance.sample(INTEGERS, 3), self.pick(FLAGS)
        entry = f"lookup({self.table()}, {pick([one, one, f'{one} + {flag}', f'{one} - {other}'])})"
        folded = [
            f"max_of({entry}, 8) - 7 + {other}",
            f"{entry} * 0 + {other}",
            f"({entry} - {entry} + {flag}) * {other}",
            f"{entry} ** 0",
            f"({entry} <= 1) + {flag}",
        ]
        functions = [
            f"abs({one} - {other})",
            f"max_of({one}, {other})",
            f"min_of({one}, {other} + {flag})",
            f"max_of({one} - {other}, {third}, 0)",
            f"{one} * {pick([other, flag])}",
            f"({one} + {other}) {pick(['//', '%'])} {pick((2, 3))}",
            f"count_distinct([{one}, {other}, {pick([third, 2])}])",
            f"element([{other}, {flag}, {third} + 1], {one})",
            "max_of(a + b, c + d)",
            entry,
            pick(folded),
        ]
        return f"({pick(functions)})"

    def comparison(self):
        pick = self.pick
        subject = pick([self.function(), self.function(), pick(INTEGERS), pick(["(a + b)", "(c + 2 * d)"])])
        return (
            f"({subject} {pick(['==', '==', '==', '!=', '<=', '>=', '>'])} {pick([0, 1, 2, 2, 3, 4, pick(INTEGERS)])})"
        )

    def rule(self):
        one, other, third = (self.comparison() for _ in range(3))
        name, value = self.pick(INTEGERS), self.pick(range(4))
        rules = [
            one,
            f"{one} | {other}",
            f"{one} | {other} | {self.pick([third, 'a'])}",
            f"implies({self.pick([one, 'b'])}, {other})",
            f"negation({one} & {other})",
            f"({one} & {other}) | {third}",
            self.pick(["a + b <= 1", "c + d <= 1", "a + b + c + d <= 1", "all_different([x, y, z])"]),
            self.pick([f"{name} >= {value}", f"{name} == {self.function()}", f"(x == {value}) & (y == {value}) | a"]),
            f"allowed([{name}, {self.function()}], {[(self.pick(range(4)), self.pick(range(4))) for _ in range(5)]})",
        ]
        return self.pick(rules)

    def model(self):
        """It, its variables in the order of a point, and what to fix."""
        model = hybrid.Model()
        things = {name: model.bool(name) for name in FLAGS}
        things |= {name: model.int(name, self.domains[name][0], self.domains[name][-1]) for name in INTEGERS}
        for name, source in self.rules.items():
            model.add(eval(source, OURS, things), name)
        if self.wish:
            model.add_soft(eval(self.wish, OURS, things), 3, "wish", once=True)
        if self.cost:
            model.minimize(eval(self.cost, OURS, things))
        fix = {eval(self.fixed[0], OURS, things): self.fixed[1]} if self.fixed else {}
        return model, list(things.values()), fix

    @functools.cached_property
    def points(self):
        return list(itertools.product(*self.domains.values()))

    def values(self, source):
        """At each point; None where an index is outside its table."""
        code = compile(source, source, "eval")
        used = [name in code.co_names for name in self.domains]

        @functools.cache
        def value(*own):
            try:
                return eval(code, PLAIN, dict(zip(itertools.compress(self.domains, used), own, strict=True)))
            except OutsideTableError:
                return None

        return [value(*itertools.compress(point, used)) for point in self.points]

    def solutions(self, names=None):
        """With their costs, under the rules of these names or under all."""
        names = [*self.rules, "wish"] if names is None else names
        hard = [self.values(source) for name, source in self.rules.items() if name in names]
        hard += [self.values("{} == {}".format(*self.fixed))] if self.fixed else []
        wishes = self.values(self.wish if self.wish and "wish" in names else "True")
        found = zip(self.points, self.values(self.cost or "0"), wishes, *hard, strict=True)
        return {
            point: cost + 3 * (not wish)
            for point, cost, wish, *holds in found
            if all(holds) and None not in (cost, wish)
        }
