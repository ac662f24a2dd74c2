"""What every layer shares: the normal form of a problem, array helpers, the clock and the limits.

Start with `NormalForm` in `form.py`. A literal is `2 * variable` or, negated, `2 * variable + 1`, so `literal ^ 1` is
its complement. Work is counted in *ticks*, about one for each matrix entry touched, so that budgets are repeatable.

To add a compiled kernel anywhere in the package, list it in `stamp.py`.
"""

from pathlib import Path

from .stamp import require_current

require_current(Path(__file__).parents[1])
