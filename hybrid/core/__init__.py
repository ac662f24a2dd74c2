"""What every stage shares: the normal form of a problem, the clock and the limits. It may import `errors` alone.

A literal is `2 * variable` or, negated, `2 * variable + 1`; `literal ^ 1` is its complement.
Work is counted in ticks, about one per matrix entry touched, so that budgets are repeatable.
"""

from pathlib import Path

from .stamp import require_current

require_current(Path(__file__).parents[1])
