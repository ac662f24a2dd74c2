from hybrid.local_search.grouped import GroupedWalk as GroupedWalk
