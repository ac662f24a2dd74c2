"""A plain list of names, which need have no heading."""

from __future__ import annotations

import logging
import re
from dataclasses import replace

from .fleet_columns import Headings
from .tables import Table, find_table, heading, quoted
from .vocabulary import LISTED

log = logging.getLogger(__name__)


def find_list(name: str, content: str | bytes, headings: Headings) -> Table:
    """Find a list of names in a file. A table with further columns is left as it is."""
    table = find_table(name, content, headings.recognised, is_list=True)
    titles = list(filter(None, table.header[1]))
    has_heading = headings.recognised(titles) or (len(titles) == 1 and heading(titles[0]) in LISTED)
    if (has_heading and len(titles) > 1) or headings.settled:
        return table
    rows = [(number, list(filter(None, cells))) for number, cells in [table.header] * (not has_heading) + table.rows]
    gaps = [at for at in range(1, len(rows)) if rows[at][0] > rows[at - 1][0] + 1]
    if not has_heading and len(rows) > 2 and (gaps == [1] or rows[0][1][0].startswith("# ")):
        table.skip([rows.pop(0)], "it is taken for a title")
    if len(rows) == 1:  # all on one line
        rows = [(rows[0][0], [cell]) for cell in rows[0][1]]
    # A comma that a space follows is part of a name, as in "Lee, Ann".
    has_commas = isinstance(content, str) and not re.search(r",\S|[;\t|]", content) and not headings.mix
    if max((len(cells) for _, cells in rows), default=0) > 1 + has_commas:
        return table
    if not has_heading:
        log.warning("%s has no heading, so %s is the first name", table.name, quoted(", ".join(rows[0][1])))
    title = titles[0] if has_heading and headings.recognised(titles) else "Name"
    return replace(table, header=(table.header[0], [title]), rows=[(number, [", ".join(own)]) for number, own in rows])
