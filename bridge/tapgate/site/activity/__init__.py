"""The activity lane, on which a member's registers, visits and passages go to its hub.

The member stays the only writer of those rows, and the hub keeps copies for reports and the roll
call. `store.roster.activity` has the tables.

1. The hub stores each page of rows together with the position that the page leads to. Its reply has
   that position, and the member sends what follows. So a row is never missed, and one that is sent
   twice is stored once.
2. If the member does not know the hub's position, or there is none, it sends all its rows again.
   That follows a join, and may follow a restore or a replacement of either bridge.
3. The hub takes rows only from a member that has applied all its erasures. Otherwise an erased
   person's marks could go to a new person who has the same id.

The lane also carries *orders*: requests that the hub passes on, such as a correction of a mark. An
order's outcome comes back with the rows that it has changed. The hub orders a ping to make sure
that its copy is up to date.

    ActivityMember  <->  ActivityHub        `member`, `hub`, with the fields in `messages`
    next_page            store_page         `pages`, which has the rules, and no thread or broker
"""
