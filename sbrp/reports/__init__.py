"""Plans as people read them: figures, timetables, maps and the HTML report."""
