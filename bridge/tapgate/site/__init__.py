"""Several bridges as one site: a hub that owns the roster, and members that decide from copies.

The member starts every exchange. It says how far its copy goes, and the hub answers with the next
page of changes. The broker stores nothing, and a lost message only delays the next exchange.

    Member -> Follower -> RosterCopy        `member`, `follower`, `roster_copy`
       |  Lane, HubLink, MemberChannel      `lane`, `link`, `channel`
     broker
       |  HubChannel                        `channel`
      Hub  -> read_page                     `hub`, `pages`

`service.SiteService` is what the rest of the bridge sees. `urgent/` carries lockdowns and lost
cards ahead of those pages. `activity/` takes a member's registers, visits and passages the other
way. `joining/` brings in a bridge that has data of its own.
"""
