"""People from the files that offices keep. The work is done by a process of its own."""
