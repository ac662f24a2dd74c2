"""Half-reification (Feydy, Somogyi and Stuckey, 2011): encodes conditions and functions as sums of columns.

An atom's *polarity* is HIGH if the constraints and the objective gain from its being true or large, and LOW if they
gain from the opposite. An auxiliary column is tied to its atom only against that gain, as Plaisted and Greenbaum do for
clauses. For a condition `c` of polarity HIGH, the rows say `flag -> c`, and never `c -> flag`.

A *guard* is a sum that turns rows off where it is 1 or more. For `flag -> c` it is `1 - flag`.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction

from ..core.checkpoints import checkpoint, paced
from ..modelling import building
from ..modelling.nodes import Condition, Element, GraphNode, Junction
from ..modelling.reals import Number, tidy
from ..modelling.sums import ALWAYS, ONE, ZERO, Range, Sum, count_of
from ..modelling.terms import has_nodes
from .caps import Caps
from .draft import HIGH, LOW, Draft
from .encodings import Encodings
from .exact import Cases, ExactEncoder
from .pair_values import PairValues
from .program import AllFalse, Program

MAX_NESTING = 4  # conditions that are written out within each other; a deeper one gets a column, lest copies multiply
MAX_DEPTH = 30  # likewise for functions, which keeps a long chain of them off Python's stack
MAX_COPIES = 2  # of a function's parts: as many as a column for it would take
LONG = 24  # terms; a function of a shorter sum is a small table anyway
GRID = Fraction(1, 10**11)  # of a real function's smallest amount: a hundredth of what counts as equal

Branch = tuple[Sum, Sum, Range]  # unless the first sum is 1 or more, a function equals the second, which has this range


class Encoder(ExactEncoder):
    """Gives each atom a sum of columns, and adds the rows that define those.

    A sum *stands for* a value if the rows let it be right, and never let it err in its polarity's direction. `function`
    gives such a sum for a node. `condition` adds the rows that make a code hold, unless a guard is 1 or more.
    """

    def __init__(
        self,
        draft: Draft,
        program: Program,
        encodings: Encodings,
        function: Callable[[GraphNode, Encoder, int, int], Sum],
        condition: Callable[[GraphNode, Encoder, int, Sum], None],
    ) -> None:
        super().__init__(draft, encodings)
        self.program = program
        self.origin = ALWAYS  # of the rows that are being added
        self._function, self._condition = function, condition
        self._values: dict[tuple[int, int], Sum] = {}
        self._numbers: dict[tuple[int, int], Sum] = {}
        self._pending: deque[tuple[int, Callable[[], object]]] = deque()
        self._pair_values: dict[Sum, PairValues] = {}
        self._tied: set[tuple[Sum, int]] = set()  # those of them that have their clauses for a polarity
        self._caps = Caps(draft, program)
        self._depth = 0

    def linear(self, total: Sum, polarity: int) -> Sum:
        """Return what stands for a sum of atoms. A negative factor reverses its atom's polarity."""
        if not has_nodes(total.terms):
            return total
        parts = [(factor, self.value(atom, polarity if factor > 0 else -polarity)) for atom, factor in total.terms]
        return Sum.weighted(parts, total.constant)

    def truth(self, code: int, polarity: int) -> Sum:
        """Return what stands for a condition, as 1 or 0."""
        return self.value(code >> 1, -polarity).times(-1).shifted(1) if code & 1 else self.value(code >> 1, polarity)

    def value(self, atom: int, polarity: int) -> Sum:
        """Return what stands for an atom. Each atom is encoded once for each polarity."""
        if (exact := self._exact.get(atom) or self.exact(atom)) is not None:
            return exact
        if (atom, polarity) not in self._values:
            checkpoint()
            node = self.graph[atom]
            if isinstance(node, Condition):
                found = self._flag(atom, polarity)
            elif self._depth < MAX_DEPTH:
                self._depth += 1
                found = self._function(node, self, atom, polarity)
                self._depth -= 1
            else:
                whole = self.graph.range(atom)
                found = self.by_branches(
                    atom, polarity, lambda: [(ZERO, self._function(node, self, atom, polarity), whole)]
                )
            self._values[atom, polarity] = found
        return self._values[atom, polarity]

    def reach(self, total: Sum, atom: int) -> Range:
        """Return the range of a sum that this atom is a function of. A long one is capped by the rows."""
        least, most = self.graph.range_of(total)
        nodes = (own for own in total.atoms if own < 0)
        if len(total.terms) > LONG and all(self.exact(own) is not None for own in nodes):
            capped = self._caps.range_of(self.linear(total, LOW), atom)
            if max(least, capped[0]) <= min(most, capped[1]):
                return max(least, capped[0]), min(most, capped[1])
        return least, most

    def cases(self, item: Sum, polarity: int, values: Iterable[Number] = ()) -> Cases:
        """Return what stands for the item's taking each value. `values` lists them if it is no small table."""
        if (exact := self.exact_cases(item)) is not None:
            return exact
        if (codes := self._flags_of_pair(item, polarity)) is not None:
            return {value: Sum.of_code(code) for value, code in codes.items()}
        return {value: self.truth(building.equals(self.graph, item, value), polarity) for value in values}

    def cases_by_value(self, items: Sequence[Sum], polarity: int) -> dict[Number, list[Sum]]:
        """Return, for each value of some tabulated items, what stands for each item's taking it."""
        cases_by_value: dict[Number, list[Sum]] = defaultdict(list)
        for item in items:
            for value, case in self.cases(item, polarity).items():
                cases_by_value[value].append(case)
        return cases_by_value

    def entries(self, node: Element) -> Iterator[tuple[Sum, Sum]]:
        """Yield each entry that an element's indices can reach, with a guard that is 0 where they are at it."""
        axes = [self.cases(index, LOW, keys) for index, keys in zip(node.indices, node.keys, strict=True)]
        for keys, entry in zip(itertools.product(*node.keys), node.entries, strict=True):
            cases = [axis.get(key, ZERO) for axis, key in zip(axes, keys, strict=True)]
            if ZERO not in cases:
                yield Sum.weighted(((-1, case) for case in cases), len(cases)), entry

    def value_counts(self, items: Sequence[Sum]) -> Cases:
        """Return, for each value of some tabulated items, what stands for how many take it, with polarity LOW."""
        literals: dict[Number, list[int]] = defaultdict(list)
        others: dict[Number, list[Sum]] = defaultdict(list)
        for item in paced(items):
            if (grouped := self.grouped(item)) is not None:
                for value, codes in grouped.items():
                    literals[value] += codes
            elif (flags := self._flags_of_pair(item, LOW)) is not None:
                for value, code in flags.items():
                    literals[value].append(code)
            else:
                for value, case in self.cases(item, LOW).items():
                    others[value].append(case)
        return {value: Sum.total([count_of(literals[value]), *others[value]]) for value in literals | others}

    def require(self, code: int, guard: Sum = ZERO) -> None:
        """Add the rows that make a condition hold, unless the guard is 1 or more."""
        if not guard.terms and guard.constant >= 1:
            return
        checkpoint()
        if self._depth < MAX_NESTING and self.needs_rows(code) and not (self._depth and self._is_reused(code >> 1)):
            self._depth += 1
            self._condition(self.graph[code >> 1], self, code, guard)
            self._depth -= 1
        else:
            self.add_clause(self.truth(code, HIGH).plus(guard))

    def needs_rows(self, code: int) -> bool:
        node = self.graph.node(code >> 1)
        is_condition = isinstance(node, Condition) or (isinstance(node, Element) and not self.is_shared(code >> 1))
        return is_condition and self.exact(code >> 1) is None

    def is_shared(self, atom: int) -> bool:
        """Whether so many comparisons use a function that one column for it takes less than its parts in each."""
        return self.draft.users[atom] > MAX_COPIES

    def add_clause(self, count: Sum) -> None:
        self.program.add_row(count.shifted(-1), self.origin)

    def add_non_negative(self, total: Sum, least: Number, guard: Sum = ZERO) -> None:
        """Add the row `total >= 0`, unless guarded. The sum is never below `least`, which gives the big-M."""
        if least >= 0 or (not guard.terms and guard.constant >= 1):
            return
        program = self.program
        needs_all = guard.terms and len(total.terms) > 1 and not program.range_of(total)[1]
        if needs_all and program.are_flags(total):  # clauses search best
            for column in (column for column, factor in total.terms if factor > 0):
                self.add_clause(Sum.of_atom(column).plus(guard))
            self._add_all_false([column for column, factor in total.terms if factor < 0], guard)
        else:
            program.add_row(total.plus(guard, -least) if guard.terms else total, self.origin)

    def add_all_true(self, truths: Iterable[Sum], guard: Sum) -> None:
        """Add rows that make each of some 0-1 sums 1, unless guarded."""
        negated = []
        for truth in truths:
            if truth.constant == 1 and all(factor == -1 for _, factor in truth.terms):
                negated.append(truth)
            else:
                self.add_clause(truth.plus(guard))
        if len(negated) == 1:
            self.add_clause(negated[0].plus(guard))
        else:
            self._add_all_false(list(dict.fromkeys(column for truth in negated for column in truth.atoms)), guard)

    def by_branches(self, atom: int, polarity: int, branches: Callable[[], Iterable[Branch]]) -> Sum:
        """Return a column for a function that equals one sum here and another there."""
        (lower, upper), step = self.graph.range(atom), self.step(atom)
        number = self.number(atom, polarity)

        def tie() -> None:
            for guard, amount, (least, most) in branches():
                gap = amount.minus(number).times(polarity).shifted(step if self.graph.is_real(atom) else 0)
                self.add_non_negative(gap, least - upper if polarity == HIGH else lower - most, guard)

        self.later(atom, tie)
        return number

    def number(self, atom: int, polarity: int) -> Sum:
        """Return a function's column. A whole one serves both polarities, and a real one is rounded for each."""
        key = atom, polarity if self.graph.is_real(atom) else 0
        if key not in self._numbers:
            step, rounded = self.step(atom), math.ceil if polarity == HIGH else math.floor
            lower, upper = (rounded(Fraction(end) / step) for end in self.graph.range(atom))
            label = type(self.graph[atom]).__name__.lower()
            column = self.program.add_column(
                label, lambda own: rounded(Fraction(own[atom]) / step) - lower, upper - lower
            )
            self._numbers[key] = column.shifted(lower).times(step)
            self.draft.is_exact &= not self.graph.is_real(atom)
        return self._numbers[key]

    def later(self, atom: int, add_rows: Callable[[], object]) -> None:
        """Queue the rows that define a column, so that definitions never nest."""
        self._pending.append((atom, add_rows))

    def finish(self) -> None:
        while self._pending:
            self.origin, add_rows = self._pending.popleft()
            add_rows()

    def _add_all_false(self, columns: list[int], guard: Sum) -> None:
        checkpoint(len(columns))
        if len(columns) == 1:
            self.add_clause(Sum.of_code(2 * columns[0] + 1).plus(guard))
        elif columns:
            self.program.all_false.append(AllFalse(columns, guard, self.origin))

    def _is_reused(self, atom: int) -> bool:
        """Whether several nodes use a junction of junctions. One flag for it then takes less than a copy in each."""
        graph = self.graph
        if not isinstance(graph[atom], Junction) or self.draft.users[atom] < 2:
            return False
        return any(isinstance(graph[part], Junction) for part in graph.parts(atom))

    def _flag(self, atom: int, polarity: int) -> Sum:
        """Return the 0-1 column that half-reifies a condition."""
        for code in (2 * atom, 2 * atom + 1):
            if any(self.graph.range_of(surplus)[1] < 0 for surplus in self.draft.surpluses(code) or ()):
                return Sum((), code & 1)
        if (atom, 0) not in self._numbers:
            self._numbers[atom, 0] = self.program.add_column("holds", lambda values: values[atom])
        flag = self._numbers[atom, 0]
        code, guard = (2 * atom + 1, flag) if polarity == LOW else (2 * atom, ONE.minus(flag))
        self.later(atom, lambda: self.require(code, guard))
        return flag

    def _flags_of_pair(self, item: Sum, polarity: int) -> dict[Number, int] | None:
        """Return a flag for each value of an item on two unknowns, or None if it is no such table."""
        if item not in self._pair_values:
            if (table := self.table_of(item)) is None:
                return None
            self._pair_values[item] = PairValues(self.program, self.encodings, item, self.scopes.of(item) or (), table)
        flags = self._pair_values[item]
        if (item, polarity) not in self._tied:
            self._tied.add((item, polarity))
            (flags.raise_where_taken if polarity == LOW else flags.lower_elsewhere)()
        return flags.codes

    def step(self, atom: int) -> Number:
        """Return the amount by which a function's column counts."""
        if not self.graph.is_real(atom):
            return 1
        return tidy(GRID * Fraction(10) ** math.floor(math.log10(self.graph.grain(Sum.of_atom(atom)))))
