from hybrid.local_search.counts import Counts as Counts
