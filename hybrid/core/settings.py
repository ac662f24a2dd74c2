"""The parameters of WSAT(PB)."""

from dataclasses import dataclass

from ..errors import InputError


@dataclass(frozen=True, kw_only=True)
class Wsat:
    """The parameters of Walser's WSAT(PB), to pass as `strategy`. The defaults are the paper's for the party.

    Attributes:
        p_noise: The chance of flipping the oldest variable, where no flip improves the score.
        p_hard: The chance of repairing a hard row, where both kinds are violated.
        p_zero: The paper's p_z: the chance that a variable starts at 0.
        tabu: For how many flips a flipped variable must stay.
        max_flips: Restart after this many flips; None for never.
        max_tries: Give up after this many starts; None for never.

    Raises:
        InputError: A chance is not between 0 and 1, or a count is no whole number in its range.
    """

    p_noise: float = 0.01
    p_hard: float = 1.0
    p_zero: float = 0.9
    tabu: int = 1
    max_flips: int | None = None
    max_tries: int | None = None

    def __post_init__(self) -> None:
        for name in ("p_noise", "p_hard", "p_zero"):
            value = getattr(self, name)
            if not isinstance(value, int | float) or not 0 <= value <= 1:
                raise InputError(f"{name} must be between 0 and 1, not {value!r}")
        for name, least in (("tabu", 0), ("max_flips", 1), ("max_tries", 1)):
            value = getattr(self, name)
            if (value is not None or least == 0) and not (isinstance(value, int) and least <= value < 2**60):
                raise InputError(f"{name} must be a whole number from {least} up, not {value!r}")
