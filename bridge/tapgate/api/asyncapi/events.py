"""Every type of event: when it comes, and its own fields."""

from tapgate.api.asyncapi import shapes
from tapgate.api.asyncapi.shapes import (
    ANY_TEXT,
    DATE,
    FLAG,
    NUMBER,
    TEXT,
    TEXTS,
    TIME,
    UID,
    WHOLE,
    Members,
    each,
    one_of,
    optional,
    or_null,
    thing,
)
from tapgate.cards.card import CardType
from tapgate.cards.proof import Failure, Proof
from tapgate.events.enums import Direction, DoorMode, RefusalCause, UnlockCause

ENVELOPE = {
    "bridge": TEXT,
    "seq": WHOLE | {"minimum": 1},
    "time": TIME,
    **each(FLAG, "unrecorded? erased?"),
}

# Erasing a person leaves null in place of these.
_WHO = each(ANY_TEXT, "person name")
_CARD = {"reader": TEXT, "uid": UID, "card_type": one_of(CardType), "random_uid": FLAG}
_CARD |= {"person?": ANY_TEXT, "lost?": FLAG, "verified?": FLAG, "tag_id?": TEXT}
_CHECK = {"proof?": one_of(Proof), "key?": ANY_TEXT, "reason?": one_of(Failure)}
_DOOR = {"door": TEXT}
_ACCESS = {**_DOOR, "reader": TEXT, "uid": UID, **shapes.DECISION, "direction?": one_of(Direction)}
_LESSON = {**each(TEXT, "room lesson lesson_name group"), "date": DATE}
_MARK = {**_LESSON, **_WHO, "status": shapes.STATUS}
_VISIT = {"room": TEXT, **_WHO, **shapes.VISIT}
_NOTE = each(ANY_TEXT, "note by")
_PERSON = {**_WHO, "changes": thing(optional(shapes.ABOUT_PERSON))}
_WALLET = {**each(TEXT, "reader wallet"), "uid": UID, "balance": WHOLE}

EVENTS: dict[str, tuple[str, Members]] = {
    "card_tapped": ("A card has come to a reader.", {**_CARD, **_CHECK, "enrolling?": FLAG}),
    "card_removed": ("It has left.", _CARD),
    "access_granted": (
        "A tap may open a door.",
        {**_ACCESS, "uses?": WHOLE, "output_unavailable?": FLAG},
    ),
    "access_denied": ("A tap may not.", {**_ACCESS, "paused?": FLAG}),
    "door_unlocked": (
        "Something other than a card has unlocked a door.",
        {**_DOOR, "by": one_of(UnlockCause), "seconds": or_null(NUMBER)},
    ),
    "door_locked": ("A door is locked again.", {**_DOOR, "by": one_of(UnlockCause)}),
    "door_opened": ("A door's contact has opened.", _DOOR),
    "door_closed": ("It has closed.", _DOOR),
    "door_bell": ("A door's bell has been pressed.", _DOOR),
    "door_tampered": ("A door's tamper switch has opened.", _DOOR),
    "door_forced": ("A locked door has opened.", {**_DOOR, "by": {"type": "null"}}),
    "door_held_open": (
        "A locked door has stood open too long.",
        {**_DOOR, "by": or_null(one_of(UnlockCause)), "person?": ANY_TEXT, "groups?": TEXTS},
    ),
    "door_mode_changed": (
        "A door has another mode.",
        {**_DOOR, "mode": one_of(DoorMode), "own_mode?": one_of(DoorMode)},
    ),
    "lockdown_changed": ("The lockdown of all doors has begun or ended.", {"on": FLAG}),
    "reader_paused": (
        "A reader has met too many unknown cards.",
        {**_DOOR, "reader": TEXT, "seconds": NUMBER},
    ),
    "passback_forgiven": ("Passages have been forgotten.", {"zone": TEXT, "person": ANY_TEXT}),
    "clock_doubted": ("The clock is well before the latest time seen.", {"latest": TIME}),
    "clock_trusted": ("It is believed again.", {}),
    "person_added": ("The roster has someone new.", _PERSON),
    "person_changed": ("A person has been changed.", _PERSON),
    "person_removed": ("A person has been erased.", {"person": ANY_TEXT}),
    "card_enrolled": ("A person has a new card.", {**_WHO, "uid": UID, "reader": TEXT}),
    "group_changed": ("A group is new or changed.", {"group": TEXT, **shapes.ABOUT_GROUP}),
    "group_removed": ("A group has been removed.", {"group": TEXT}),
    "holiday_changed": ("A holiday is new or changed.", {"holiday": TEXT, **shapes.ABOUT_HOLIDAY}),
    "holiday_removed": ("A holiday has been removed.", {"holiday": TEXT}),
    "people_imported": ("A file of people has gone in.", shapes.IMPORT_COUNTS),
    "lesson_changed": ("A lesson is new or changed.", {"lesson": TEXT, **shapes.ABOUT_LESSON}),
    "lesson_removed": ("A lesson has left the timetable.", {"lesson": TEXT}),
    "lesson_cancelled": (
        "A lesson is cancelled on a date, or no longer.",
        {"lesson": TEXT, "date": DATE, "cancelled": FLAG},
    ),
    "lessons_imported": ("A timetable has gone in.", shapes.IMPORT_COUNTS),
    "lesson_started": ("A lesson has started.", {**_LESSON, **each(TIME, "starts ends")}),
    "lesson_ended": (
        "It has ended.",
        {**_LESSON, **shapes.MARK_COUNTS, "unavailable_seconds": WHOLE},
    ),
    "attendance_marked": (
        "A tap, or a lesson's end, has made a mark.",
        {**_MARK, "reader?": TEXT, "unavailable_seconds?": WHOLE},
    ),
    "attendance_corrected": (
        "Someone has corrected a mark.",
        {**_MARK, "was": shapes.STATUS, **_NOTE},
    ),
    "visit_started": ("A person has come in.", _VISIT),
    "visit_ended": ("They have gone, or their visit has been closed.", _VISIT),
    "visit_corrected": ("Someone has corrected a visit.", {**_VISIT, **_NOTE}),
    "wallet_changed": ("Money has moved.", {**shapes.PAYMENT, "late": FLAG}),
    "wallet_settled": (
        "An unknown outcome has been decided.",
        {**shapes.PAYMENT, "state": shapes.PAYMENT_STATE},
    ),
    "wallet_repaired": ("A torn block has been made whole.", {**_WALLET, "block": WHOLE}),
    "wallet_mismatch": (
        "The ledger cannot explain a balance.",
        {**_WALLET, "expected": or_null(WHOLE), "refused": FLAG},
    ),
    "request_accepted": (
        "A signed request is about to act.",
        {**each(TEXT, "signer verb door? reader? room? wallet?"), "request_id": shapes.REQUEST_ID},
    ),
    "request_refused": (
        "Requests have been refused.",
        {
            "cause": one_of(RefusalCause),
            "count": WHOLE,
            **each(ANY_TEXT, "verb signer"),
        },
    ),
    "config_reloaded": ("A changed config has been taken up.", {"changed": TEXTS}),
    "backup_failed": ("The daily backup could not be made.", {"message": TEXT}),
}
