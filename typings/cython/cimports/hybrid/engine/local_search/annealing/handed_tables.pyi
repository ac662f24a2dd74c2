from hybrid.engine.local_search.annealing.handed_tables import HandedTables as HandedTables
