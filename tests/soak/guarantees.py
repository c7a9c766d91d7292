"""Checks the bridge's guarantees after a soak, from the cards, the relays and the MQTT messages.

Each `check_` function returns a `Verdict`. None passes for lack of things to check: if the run had
no orders, say, that is a violation too. A `journal` is the bridge's records, as JSON text by `seq`.
"""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import datetime

from tests.soak.actors import FIRST_BALANCE

MAX_LIVE_AGE_SECONDS = 5
# What the broker had taken when it froze comes out when it thaws. No sender can prevent that. So an
# event is excused if it happened within these bounds of a freeze.
EXCUSED_BEFORE_FREEZE_SECONDS = 0.5
EXCUSED_AFTER_FREEZE_SECONDS = 0.01
# The bounds of the time from a grant until its relay unlocks.
MIN_OPENING_DELAY_SECONDS = -0.1
MAX_OPENING_DELAY_SECONDS = 3.5
DISK_RECOVERY_SECONDS = 3
CLOCK_LOOKBACK_SECONDS = 15
# A pool's thread starts at its first use, and a refused request keeps a timer for a minute.
MAX_GROWTH = {"resident_mb": 2, "threads": 2, "descriptors": 2}


@dataclass
class Verdict:
    """Whether a guarantee held: it did if there are no violations."""

    evidence: str
    """How much was checked, such as "120 orders, 97 applied"."""
    violations: list


def make_verdict(violations, **counts):
    """Return a verdict with `counts` as its evidence. Each count of zero is a violation too."""
    evidence = ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in counts.items())
    missing = [f"no {name}" for name, count in counts.items() if count == 0]
    return Verdict(evidence, violations + missing)


def check_events(journal, received):
    """The journal and the broker have the same events, except those that were marked unrecorded."""
    recorded = {seq: json.loads(record) for seq, record in journal.items()}
    violations = []
    published = {}
    unrecorded = set()
    for message in received:
        event = {name: value for name, value in message.event.items() if name != "sig"}
        seq = event["seq"]
        if event.pop("unrecorded", False):
            unrecorded.add(seq)
        elif seq not in recorded:
            violations.append(f"published, and not in the journal: {event}")
        if published.setdefault(seq, event) != event:
            violations.append(f"two events have one number: {event}")
    for seq, event in recorded.items():
        if published.get(seq) != event:
            violations.append(f"not received: {event}")
    on_backlog = {message.event["seq"] for message in received if not message.is_live}
    verdict = make_verdict(violations, events=len(recorded), on_the_backlog=len(on_backlog))
    verdict.evidence += f", {len(unrecorded)} unrecorded at first"
    return verdict


def check_freshness(environment, broker_freezes):
    """No event is live twice or late. A tap is also judged by when its card was on the reader."""
    live = [message for message in environment.observer.events if message.is_live]
    deliveries = Counter(message.event["seq"] for message in live)
    violations = [f"live {count} times: {seq}" for seq, count in deliveries.items() if count > 1]
    excused = 0
    stays = stays_by_reader_and_uid(environment)
    for message in live:
        event = message.event
        happened_at = true_time_of(message, environment.clock_steps)
        age = message.at - happened_at
        if was_caught_by_freeze(happened_at, broker_freezes):
            if age > MAX_LIVE_AGE_SECONDS:
                excused += 1
        elif abs(age) > MAX_LIVE_AGE_SECONDS:
            violations.append(f"{age:.1f} s old: {event}")
        elif event["type"] == "card_tapped":
            stays_of_card = stays[event["reader"], event["uid"]]
            if stays_of_card and not was_recently_there(stays_of_card, message.at):
                violations.append(f"the card had long gone: {event}")
    verdict = make_verdict(violations, live_events=len(live))
    verdict.evidence += f", {excused} held inside the frozen broker"
    return verdict


def timestamp_of(event):
    """Return an event's time by the bridge's clock, which the soak steps."""
    return datetime.fromisoformat(event["time"]).timestamp()


def true_time_of(message, clock_steps):
    """Return a received event's time by the machine's clock, with the offset that fits it best."""
    offsets = recent_clock_offsets(clock_steps, message.at)
    candidates = [timestamp_of(message.event) - offset for offset in offsets]
    return min(candidates, key=lambda candidate: abs(message.at - candidate))


def recent_clock_offsets(clock_steps, at):
    """Return every offset that the bridge's clock had shortly before that time."""
    since = at - CLOCK_LOOKBACK_SECONDS
    earlier = [offset for when, offset in clock_steps if when < since]
    recent = [offset for when, offset in clock_steps if since <= when <= at]
    return earlier[-1:] + recent


def was_caught_by_freeze(happened_at, broker_freezes):
    return any(
        -EXCUSED_BEFORE_FREEZE_SECONDS < happened_at - frozen_at < EXCUSED_AFTER_FREEZE_SECONDS
        for frozen_at in broker_freezes
    )


def stays_by_reader_and_uid(environment):
    stays = defaultdict(list)
    for reader, uid, placed_at, lifted_at in environment.card_stays:
        stays[reader, uid].append((placed_at, lifted_at))
    return stays


def was_recently_there(stays, at):
    return any(placed <= at <= lifted + MAX_LIVE_AGE_SECONDS for placed, lifted in stays)


def check_doors(environment, doors, journal, injector):
    """A relay unlocks only just after a grant, for a member's card that was on its reader."""
    events = [json.loads(record) for record in journal.values()]
    events += [message.event for message in environment.observer.events]
    grants = [event for event in events if event["type"] == "access_granted"]
    violations = []
    for door in doors:
        own_grants = [grant for grant in grants if grant["door"] == door.name]
        for at in unjustified_openings(environment, door, own_grants, injector):
            violations.append(f"{door.name} opened at {at}")
        for uid in {grant["uid"] for grant in own_grants} - set(door.members):
            violations.append(f"{door.name} granted {uid}")
    openings = {f"openings_of_{door.name}": len(door.openings) for door in doors}
    denials = sum('"access_denied"' in record for record in journal.values())
    return make_verdict(violations, **openings, denials=denials)


def unjustified_openings(environment, door, grants, injector):
    """Yield the times at which the door opened with no member there, or with no grant."""
    stays = stays_by_reader_and_uid(environment)
    stays_of_members = []
    for uid in door.members:
        stays_of_members += stays[door.name, uid]
    grant_times = {timestamp_of(grant) for grant in grants}
    for at in door.openings:
        has_grant = follows_a_grant(at, grant_times, environment.clock_steps)
        is_accounted_for = has_grant or grant_may_be_lost(injector, at)
        if not (was_recently_there(stays_of_members, at) and is_accounted_for):
            yield at


def follows_a_grant(opened_at, grant_times, clock_steps):
    for offset in recent_clock_offsets(clock_steps, opened_at):
        delays = (opened_at + offset - granted_at for granted_at in grant_times)
        if any(MIN_OPENING_DELAY_SECONDS < delay < MAX_OPENING_DELAY_SECONDS for delay in delays):
            return True
    return False


def grant_may_be_lost(injector, at):
    """Return whether an event of that time may have left no record.

    Events wait in memory while the disk is full and a little longer, and a kill then loses them.
    """
    for filled_at, freed_at in injector.full_disks:
        recovered_at = freed_at + DISK_RECOVERY_SECONDS
        if any(filled_at <= at <= killed_at <= recovered_at for killed_at in injector.bridge_kills):
            return True
    return False


def check_locks(doors):
    """Every door locked in every pause between acts."""
    violations = [
        f"{door.name} stood unlocked in {door.pauses_left_unlocked} pauses"
        for door in doors
        if door.pauses_left_unlocked
    ]
    return make_verdict(violations, openings=sum(len(door.openings) for door in doors))


def check_money(tills, order_states):
    """Responses agree with an order's final state, and balances with the applied orders."""
    orders = []
    cards = []
    for till in tills:
        orders += till.orders
        cards += till.cards
    violations = []
    for order in orders:
        state = order_states[order.id]
        if state not in ("applied", "not_applied", "not_found"):
            violations.append(f"{order.id} ends as {state}")
        if any((outcome == "ok") != (state == "applied") for outcome in order.outcomes):
            violations.append(f"{order.id} is {state}, and was answered with {order.outcomes}")
    applied = [order for order in orders if order_states[order.id] == "applied"]
    for card in cards:
        expected = FIRST_BALANCE + sum(order.amount for order in applied if order.card is card)
        # The wallet is in block 4, and a value block starts with its value.
        balance = int.from_bytes(card.block(4)[:4], "little", signed=True)
        if balance != expected:
            violations.append(f"{card.uid} holds {balance}, and its orders make {expected}")
    return make_verdict(violations, orders=len(orders), applied=len(applied))


def check_attendance(classroom, marks, journal):
    """Only pupils who tap are marked as there, and the register agrees with every marking event."""
    attended = [mark for mark in marks if mark["status"] in ("present", "late")]
    violations = [
        f"never tapped: {mark}" for mark in attended if mark["person"] not in classroom.attendees
    ]
    register = {(mark["date"], mark["lesson"], mark["person"]): mark["status"] for mark in marks}
    events = [json.loads(record) for record in journal.values() if '"attendance_marked"' in record]
    for event in events:
        if register.get((event["date"], event["lesson"], event["person"])) != event["status"]:
            violations.append(f"the register disagrees with {event}")
    lessons = {(mark["date"], mark["lesson"]) for mark in marks}
    return make_verdict(violations, lessons=len(lessons), pupils_marked_as_there=len(attended))


def check_resources(first, last):
    """Return a verdict for each resource, by its guarantee's name: it has hardly grown."""
    names = {"resident_mb": "memory", "threads": "threads", "descriptors": "file descriptors"}
    verdicts = {}
    for field, name in names.items():
        before = getattr(first, field)
        after = getattr(last, field)
        violations = ["it has grown"] if after - before > MAX_GROWTH[field] else []
        verdicts[f"flat {name}"] = Verdict(f"From {before:.3g} to {after:.3g}", violations)
    return verdicts
