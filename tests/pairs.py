"""Random models whose conditions and costs are on two unknowns at a time, with their solutions by brute force."""

import itertools
import random

import hybrid

from .formulas import OURS

PLAIN = {
    "lookup": lambda table, one, other: table[one][other],
    "implies": lambda one, other: not one or bool(other),
    "all_different": lambda values: len(set(values)) == len(values),
    "count_distinct": lambda values: len(set(values)),
    "allowed": lambda values, tuples: tuple(values) in tuples,
}
INTEGERS, CHOICES = "wxyz", "pq"


class PairCase:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.domains = {name: range(chance.choice([2, 3, 3, 4])) for name in INTEGERS}
        self.domains |= {name: chance.sample(range(4), chance.choice([2, 3])) for name in CHOICES}
        self.domains["f"] = range(2)
        self.rules = {f"rule {at}": self.rule() for at in range(chance.choice([1, 2, 3, 5]))}
        self.cost = " + ".join(
            f"{chance.choice([1, -1, 3, -2])} * {self.amount()}" for _ in range(chance.randint(1, 4))
        )
        name = chance.choice("pqf")
        self.fixed = chance.choice([{}, {}, {name: chance.choice(self.domains[name])}])

    def lookup(self, entries):
        table = [[self.chance.choice(entries) for _ in range(4)] for _ in range(4)]
        one, other = self.chance.sample(INTEGERS + CHOICES, 2)
        return f"lookup({table}, {one}, {other})"

    def condition(self):
        pick, (one, other) = self.chance.choice, self.chance.sample(INTEGERS, 2)
        either = sorted(self.chance.sample(INTEGERS + CHOICES, 2))  # on the right of an integer, a choice is an array
        tuples = [(pick(range(3)), pick(range(3))) for _ in range(4)]
        conditions = [
            *["({} {} {})".format(either[0], pick(["==", "==", "!="]), either[1])] * 3,
            f"({one} + {pick([1, -1, 2])} * {other} == {pick(range(4))})",
            f"(abs({one} - {other}) == 1)",
            f"({self.lookup(range(4))} >= 2)",
            f"allowed([{one}, {other}], {tuples})",
        ]
        return pick(conditions)

    def rule(self):
        one, other, third = (self.condition() for _ in range(3))
        items = [f"{pair[0]} * {self.chance.choice([1, 3])} + {pair[1]}" for pair in ("wx", "yz", "xy")]
        rules = [
            one,
            f"{one} | {other}",
            f"implies(f, {one})",
            f"implies(w == 1, {one})",
            f"1 * {one} + 1 * {other} + 1 * {third} >= 2",
            f"all_different([{', '.join(items)}])",
            f"count_distinct([{', '.join(items)}]) {self.chance.choice(['<=', '>='])} 2",
        ]
        return self.chance.choice(rules)

    def amount(self):
        lookups = self.lookup(range(2)), self.lookup(range(3)), self.lookup(range(-9, 30))
        return self.chance.choice([self.condition(), self.condition(), *lookups, "f"])

    def model(self):
        """It, its unknowns in the order of a point, and what to fix."""
        model = hybrid.Model()
        things = {name: model.int(name, 0, self.domains[name][-1]) for name in INTEGERS}
        things |= {name: model.choice(name, self.domains[name]) for name in CHOICES} | {"f": model.bool("f")}
        for name, source in self.rules.items():
            model.add(eval(source, OURS, things), name)
        model.minimize(eval(self.cost, OURS, things))
        return model, list(things.values()), {things[name]: value for name, value in self.fixed.items()}

    def solutions(self, names=None):
        """With their costs, under the rules of these names or under all."""
        rules = [f"({source})" for name, source in self.rules.items() if names is None or name in names]
        rules += (f"{name} == {value}" for name, value in self.fixed.items())
        unknowns = ", ".join(self.domains)
        holds, cost = (eval(f"lambda {unknowns}: {own}", PLAIN) for own in (" and ".join([*rules, "1"]), self.cost))
        return {point: cost(*point) for point in itertools.product(*self.domains.values()) if holds(*point)}
