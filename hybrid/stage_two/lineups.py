"""The searches that take part in a portfolio, where all rules are rows."""

from . import cooling, neighbourhoods, pricing, provers, walks

PUBLISHED = (provers.FIRST_LEARNING, walks.ONLY_WSAT)
FOR_RESIDUALS = (
    provers.FIRST_LEARNING,
    walks.REPAIR,
    walks.FLIPS,
    walks.UNIFORM_FLIPS,
    walks.COVER,
    cooling.ANNEALING,
    walks.WSAT,
    provers.LEARNING,
    provers.LP_TREE,
)
FOR_THE_WHOLE = (
    *FOR_RESIDUALS,
    provers.CORES,
    pricing.PRICES,
    pricing.CORE_COLUMNS,
    neighbourhoods.LP_ROUNDING,
    neighbourhoods.LP_CORE,
    neighbourhoods.RELEASE,
)
