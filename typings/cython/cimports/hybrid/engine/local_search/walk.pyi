from hybrid.engine.local_search.walk import Walk as Walk
