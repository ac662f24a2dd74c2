from hybrid.engine.local_search.counts import Counts as Counts
