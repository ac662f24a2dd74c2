"""Finds a timetable, bounds what any could achieve, and says why none exists."""
