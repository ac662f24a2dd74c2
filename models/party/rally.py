"""The fleet that is planned where none is given."""

from pathlib import Path

from .fleet import Boat, Fleet


def rally42() -> Fleet:
    """Load the rally of Smith, Brailsford, Hubbard and Williams (1996): CSPLib problem 13, CC BY 4.0.

    Returns:
        Its 42 boats, named "1" to "42".
    """
    _, *lines = Path(__file__).with_name("rally42.csv").read_text(encoding="utf-8").split()
    return Fleet(Boat(name, int(capacity), int(crew)) for name, capacity, crew in (line.split(",") for line in lines))
