from hybrid.local_search.scored import ScoredWalk as ScoredWalk
