"""The subsolvers of each portfolio, for forms in which all constraints are rows."""

from . import annealing, complete_searches, lagrangian, lns, local_searches

PUBLISHED = (complete_searches.FIRST_LEARNING, local_searches.ONLY_WSAT)
FOR_RESIDUALS = (
    complete_searches.FIRST_LEARNING,
    local_searches.REPAIR,
    local_searches.FLIPS,
    local_searches.UNIFORM_FLIPS,
    annealing.ANNEALING,
    local_searches.WSAT,
    complete_searches.LEARNING,
    complete_searches.LP_TREE,
)
FOR_THE_WHOLE = (
    *FOR_RESIDUALS,
    complete_searches.CORES,
    lagrangian.VOLUME,
    lagrangian.CORE_COLUMNS,
    lns.LP_ROUNDING,
    lns.LP_CORE,
    lns.RELEASE,
)
