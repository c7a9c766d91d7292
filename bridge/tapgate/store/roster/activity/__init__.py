"""The tables by which a site's hub has the activity of its members.

A bridge's *activity* is what happens there and only it writes: sittings, marks, outages, visits
and passages through doors.

- `kinds` lists those tables.
- `log` is a member's record of which of its rows have changed.
- `copies` stores a member's rows at the hub.
- `sources` and `site_registers` read the hub's own rows and the copies as one.
"""
