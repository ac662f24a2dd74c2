"""Reads fleets and timetables from files, as people save them. The readers load only when a file is read.

Start with `fleet_files.py` and `timetable_files.py`. To understand another column heading, add its words to
`vocabulary.py`.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping

from hybrid import files

from ..fleet import Fleet
from ..timetable import Timetable


def read_fleet(
    path: files.AnyPath,
    encoding: str | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    show: Collection[str] = (),
    mix: str | Collection[str] = (),
    names_suffice: bool = False,
) -> Fleet:
    """Read a fleet from a spreadsheet or a text file. The content decides the format, whatever the file's name.

    Args:
        path: The file. "-" is standard input.
        encoding: The codec of text that is not Unicode.
        columns: Settles headings, as in `{"crew": "How many are you?"}`.
        show: Further headings, whose cells become the boats' `details`.
        mix: Further headings, whose cells become their `traits`.
        names_suffice: For groups or a running dinner. Without numbers, each is one person with room for any number.

    Returns:
        The fleet.

    Raises:
        InputError: The file cannot be read or understood. The message names the row or the column.
    """
    from .fleet_columns import Headings
    from .fleet_files import read_and_describe

    headings = Headings(columns or {}, [mix] if isinstance(mix, str) else mix, names_suffice=names_suffice)
    return read_and_describe(path, encoding, headings, show)[0]


def read_timetable(path: files.AnyPath, fleet: Fleet | None = None, encoding: str | None = None) -> Timetable:
    """Read a timetable without judging it.

    Args:
        path: A .csv, .xlsx or .json timetable, as `write_plan` wrote it or as someone has edited it.
        fleet: With it, names may be typed in any case.
        encoding: The codec of text that is not Unicode.

    Returns:
        The timetable.

    Raises:
        InputError: The file cannot be read, or is no timetable.
    """
    from .timetable_files import timetable_in_file

    return timetable_in_file(path, fleet, encoding)
