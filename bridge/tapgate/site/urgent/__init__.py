"""The urgent lane, on which lockdowns and lost cards go ahead of the copying of the roster.

The lane has the same topics and signing as the others, but its own nonces, and its own thread at
each end. Neither thread writes to the roster, and both carry on if they cannot read it. So an
import, a large copy, a full disk or a damaged roster holds nothing up, and a member that waits for
a confirmation is served too.

Each message states how things are, and not what has changed, so it may be lost or repeated. The
exception is a reply's `pending`. If that is lost, the member says that the hub lacks the loss.

    UrgentMember  <->  UrgentHub            `member`, `hub`, with the fields in `messages`
"""
