from hybrid.local_search.walk import Walk as Walk
