from hybrid.engine.local_search.scored import ScoredWalk as ScoredWalk
