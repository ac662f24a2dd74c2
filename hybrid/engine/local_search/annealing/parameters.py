"""The sets of annealing parameters, by what is hard about a problem."""

from typing import NamedTuple


class AnnealingParameters(NamedTuple):
    hot: float  # the temperature at which a cycle begins, as a share of a large step of the cost
    initial_penalty: float  # of a typical step into a hard row at first, likewise
    growth: float  # the factor on a violated hard row's penalty, in each epoch
    decay: float  # the share of their penalty that the hard rows lose, in an epoch that ends with none violated
    decay_exponent: float  # the decay falls as this power of what is left of a cycle: it stirs the search, as heat does
    rewards_repairs: bool  # whether a kind of move earns time for repairing hard rows, or only for moving along them
    cold: float = 0.5  # the temperature at which a cycle's work is done, as a share of a small step of the cost
    max_ratio: float = 20  # but the first temperature is at most so many times that


class CoolingPlan(NamedTuple):
    """The parameters for one form, with the small and the large steps of its cost that scale the temperatures."""

    parameters: AnnealingParameters
    small_step: float
    large_step: float
    keeps_partitions: bool = False  # by cycles, from a solution on


# Where it is hard to fit everything in, the penalties do the exploring and heat only disturbs them. A violated row
# is repaired within some thousand moves.
PENALTY_DRIVEN = AnnealingParameters(
    hot=0.018, initial_penalty=2, growth=1.05, decay=0.005, decay_exponent=0, rewards_repairs=True
)
# Where exchanges get about among solutions, heat does the exploring, and the penalties must not outrun it.
TEMPERATURE_DRIVEN = AnnealingParameters(
    hot=0.17, initial_penalty=0.7, growth=1.02, decay=0.0005, decay_exponent=2, rewards_repairs=False
)
# Where blocks can be exchanged and costs differ in size, the large ones freeze long before the small ones.
MULTI_SCALE = TEMPERATURE_DRIVEN._replace(cold=0.25, max_ratio=70)
