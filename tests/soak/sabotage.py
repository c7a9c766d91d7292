"""Patches that each break one of the bridge's guarantees, to show that the soak detects it.

Each is Python source, which runs in the bridge's process before the bridge starts.

- `no-backlog`: an event that misses the live topic by itself is never delivered.
- `ever-fresh`: an event may be published as live for an hour.
- `open-for-all`: a door opens for every card, whatever was decided.
- `never-lock`: the relay on a reader's LED pin is switched on, and never off.
- `forget-ids`: a repeated order is taken for a new one.
- `mark-others`: every tap in the classroom counts for a pupil who never attends.
- `leak-memory`, `leak-threads`, `leak-descriptors`: taps leak that resource.
"""

_AT_EACH_TAP = """
import os, threading
from tapgate.access.tap_handler import TapHandler
kept, tapped = [], TapHandler.card_tapped
def card_tapped(*arguments, **options):
    {}
    tapped(*arguments, **options)
TapHandler.card_tapped = card_tapped
"""

SABOTAGES = {
    "no-backlog": """
from tapgate.mqtt.outbox import Outbox
owe = Outbox.add_to_backlog
Outbox.add_to_backlog = lambda outbox, numbers: len(numbers) > 1 and owe(outbox, numbers)
""",
    "ever-fresh": """
from tapgate.common.freshness import FreshnessLimits
from tapgate.mqtt.outbox import Outbox
build, for_an_hour = Outbox.__init__, FreshnessLimits(event_seconds=3600, event_ack_seconds=3600)
Outbox.__init__ = lambda outbox, read, last_seq, _: build(outbox, read, last_seq, for_an_hour)
""",
    "open-for-all": """
from tapgate.access.tap_handler import TapHandler
carry_out = TapHandler._carry_out
def open_anyway(handler, decision, tap, *rest):
    carry_out(handler, decision, tap, *rest)
    handler._doors.admit(tap.source, None, is_late=False)
TapHandler._carry_out = open_anyway
""",
    "never-lock": """
from tapgate.door_io.door_io import _PinOutput
drive = _PinOutput.set
_PinOutput.set = lambda output, unlocked: unlocked and drive(output, True)
""",
    "forget-ids": """
import dataclasses, os
from tapgate.wallet.wallets import Wallets
seen, submit = set(), Wallets.submit
def as_new(wallets, order, target):
    is_repeat = order.id in seen
    seen.add(order.id)
    order = dataclasses.replace(order, id=os.urandom(8).hex()) if is_repeat else order
    return submit(wallets, order, target)
Wallets.submit = as_new
""",
    "mark-others": """
from tapgate.access.roster import Roster
holder = Roster.holder
Roster.holder = lambda roster, uid: holder(roster, "4231413D" if uid[:2] == "42" else uid)
""",
    "leak-memory": _AT_EACH_TAP.format("kept.append(os.urandom(200_000))"),
    "leak-threads": _AT_EACH_TAP.format(
        "arguments[1].source == 'class' and "
        "threading.Thread(target=threading.Event().wait, daemon=True).start()"
    ),
    "leak-descriptors": _AT_EACH_TAP.format("os.open(os.devnull, os.O_RDONLY)"),
}
