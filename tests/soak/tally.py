"""The soak's guarantees, judged from the cards, the relays and the witness.

None passes for want of things to judge: a verdict with too few of them is a fault.
"""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import datetime

from tests.soak.people import FIRST_BALANCE

LIVE_SECONDS = 5
# What the broker had taken when it froze comes out when it thaws. No sender can prevent that.
IN_THE_BROKER_SECONDS = 0.5
OPENING_SECONDS = 3.5
RECOVERY_SECONDS = 3
# A pool's thread starts at its first use, and a refused request keeps a timer for a minute.
MOST_GROWTH = {"resident_mb": 2, "threads": 2, "descriptors": 2}


@dataclass
class Verdict:
    basis: str
    faults: list


def verdict(faults, **counts):
    basis = ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in counts.items())
    return Verdict(basis, [*faults, *(f"no {name}" for name, n in counts.items() if not n)])


def events(journal, sightings):
    """The journal and the broker have the same events, except those that were marked unrecorded."""
    recorded = {seq: json.loads(record) for seq, record in journal.items()}
    faults, heard, unrecorded = [], {}, set()
    for sighting in sightings:
        event = {name: value for name, value in sighting.event.items() if name != "sig"}
        if event.pop("unrecorded", False):
            unrecorded.add(event["seq"])
        elif event["seq"] not in recorded:
            faults.append(f"published, and not in the journal: {event}")
        if heard.setdefault(event["seq"], event) != event:
            faults.append(f"two events have one number: {event}")
    faults += [f"not heard: {event}" for seq, event in recorded.items() if heard.get(seq) != event]
    late = {sighting.event["seq"] for sighting in sightings if not sighting.is_live}
    result = verdict(faults, events=len(recorded), on_the_backlog=len(late))
    result.basis += f", {len(unrecorded)} unrecorded at first"
    return result


def freshness(world, freezes):
    """By each event's own time, and for a tap also by when the card was on the reader."""
    live = [sighting for sighting in world.witness.events if sighting.is_live]
    times = Counter(sighting.event["seq"] for sighting in live)
    faults, excused = [f"live {n} times: {seq}" for seq, n in times.items() if n > 1], 0
    stays = stays_by_card(world)
    for sighting in live:
        event, stamp = sighting.event, datetime.fromisoformat(sighting.event["time"]).timestamp()
        moments = [stamp - ahead for ahead in recent_settings(world.steps, sighting.at)]
        happened = min(moments, key=lambda moment: abs(sighting.at - moment))
        if any(-IN_THE_BROKER_SECONDS < happened - freeze < 0.01 for freeze in freezes):
            excused += sighting.at - happened > LIVE_SECONDS
        elif abs(sighting.at - happened) > LIVE_SECONDS:
            faults.append(f"{sighting.at - happened:.1f} s old: {event}")
        elif event["type"] == "card_tapped":
            own = stays[event["reader"], event["uid"]]
            if own and not was_there(own, sighting.at):
                faults.append(f"the card had long gone: {event}")
    result = verdict(faults, live_events=len(live))
    result.basis += f", {excused} held inside the frozen broker"
    return result


def recent_settings(steps, at):
    """How far ahead the clock has been in the quarter of a minute before that time."""
    earlier = [ahead for when, ahead in steps if when < at - 15]
    return earlier[-1:] + [ahead for when, ahead in steps if at - 15 <= when <= at]


def stays_by_card(world):
    stays = defaultdict(list)
    for reader, uid, came, left in world.stays:
        stays[reader, uid].append((came, left))
    return stays


def was_there(stays, at):
    return any(came <= at <= left + LIVE_SECONDS for came, left in stays)


def doors(world, doors, journal, struck):
    """A relay unlocks only just after a grant, for a member's card that was on its reader."""
    stays, faults = stays_by_card(world), []
    known = [*map(json.loads, journal.values()), *(each.event for each in world.witness.events)]
    grants = [event for event in known if event["type"] == "access_granted"]
    for door in doors:
        own = [stay for uid in door.members for stay in stays[door.name, uid]]
        granted = [grant for grant in grants if grant["door"] == door.name]
        stamps = {datetime.fromisoformat(grant["time"]).timestamp() for grant in granted}
        for at in door.openings:
            delays = (at + ahead - s for ahead in recent_settings(world.steps, at) for s in stamps)
            has_grant = any(-0.1 < delay < OPENING_SECONDS for delay in delays)
            if not (was_there(own, at) and (has_grant or left_no_record(struck, at))):
                faults.append(f"{door.name} opened at {at}")
        strangers = {grant["uid"] for grant in granted} - set(door.members)
        faults += [f"{door.name} granted {uid}" for uid in strangers]
    openings = {f"openings_of_{door.name}": len(door.openings) for door in doors}
    denials = sum('"access_denied"' in record for record in journal.values())
    return verdict(faults, **openings, denials=denials)


def left_no_record(struck, at):
    """Events wait in memory while the disk is full and a little longer, and a kill takes them."""
    spans = ((began, ended + RECOVERY_SECONDS) for began, ended in struck.full_disks)
    return any(began <= at <= kill <= end for began, end in spans for kill in struck.kills)


def locks(doors):
    left = [door for door in doors if door.calms_left_unlocked]
    faults = [f"{door.name} stood unlocked in {door.calms_left_unlocked} calms" for door in left]
    return verdict(faults, openings=sum(len(door.openings) for door in doors))


def money(tills, states):
    """What is in each card's memory is what its applied orders add up to."""
    orders, faults = [order for till in tills for order in till.orders], []
    for order in orders:
        state = states[order.id]
        if state not in ("applied", "not_applied", "not_found"):
            faults.append(f"{order.id} ends as {state}")
        if any((outcome == "ok") != (state == "applied") for outcome in order.outcomes):
            faults.append(f"{order.id} is {state}, and was answered with {order.outcomes}")
    applied = [order for order in orders if states[order.id] == "applied"]
    for card in (card for till in tills for card in till.cards):
        owed = FIRST_BALANCE + sum(order.amount for order in applied if order.card is card)
        if (balance := int.from_bytes(card.block(4)[:4], "little", signed=True)) != owed:
            faults.append(f"{card.uid} holds {balance}, and its orders make {owed}")
    return verdict(faults, orders=len(orders), applied=len(applied))


def attendance(pupils, marks, journal):
    """Only those who tap are marked as there, and each once in a lesson."""
    there = [mark for mark in marks if mark["status"] in ("present", "late")]
    faults = [f"never tapped: {mark}" for mark in there if mark["person"] not in pupils.attendees]
    told = [json.loads(record) for record in journal.values() if '"attendance_marked"' in record]
    statuses = {(m["date"], m["lesson"], m["person"]): m["status"] for m in marks}
    faults += [
        f"the register disagrees with {event}"
        for event in told
        if statuses.get((event["date"], event["lesson"], event["person"])) != event["status"]
    ]
    lessons = {(mark["date"], mark["lesson"]) for mark in marks}
    return verdict(faults, lessons=len(lessons), pupils_marked_as_there=len(there))


def flatness(first, last):
    names = {"resident_mb": "memory", "threads": "threads", "descriptors": "file descriptors"}
    verdicts = {}
    for field, name in names.items():
        before, after = getattr(first, field), getattr(last, field)
        faults = ["it has grown"] * (after - before > MOST_GROWTH[field])
        verdicts[f"flat {name}"] = Verdict(f"From {before:.3g} to {after:.3g}", faults)
    return verdicts
