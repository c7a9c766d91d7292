"""People and timetables from the files that offices keep. A process of its own does the work."""
