from hybrid.engine.local_search.grouped import GroupedWalk as GroupedWalk
