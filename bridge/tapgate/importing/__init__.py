"""Imports people and timetables from the files that offices keep: CSV, XLSX, iCalendar and others.

The work is done in a process of its own, so that a large or hostile file cannot slow the bridge or
exhaust its memory. The bridge loads only `imports`, which takes the upload and starts that process,
and the small `options`, `limits` and `findings`.

In the process, `importer` runs three steps. It reads the file into entries, compares them with the
roster, and applies the differences in one transaction. A single problem stops the whole import.
`people` and `timetable` have these steps for the two kinds of file.
"""
