"""Variables, expressions and rows, as users write them.

It may import `system` and `core`.
"""

from . import expressions as expressions  # first, since the other modules and its operators need each other
