"""Reads fleets and timetables from files, as people save them."""
