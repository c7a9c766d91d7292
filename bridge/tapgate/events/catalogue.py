"""Every type of event: its name, its own fields, and when it comes.

Code makes an event from its entry here, and mypy checks the fields:

    DOOR_LOCKED.new("main", {"door": "main", "by": UnlockCause.TIMEOUT})

The journal puts `type`, `bridge`, `seq` and `time` before those fields. `scripts/reference`
turns this catalogue into the AsyncAPI document, the manual's tables and the panel's TypeScript
types. Names and fields are published and stored, so none may be renamed or removed.

Erasing a person sets `person`, `name` and `note` to null in their past events. That is why those
fields may be null even where a new event always has them.
"""

from collections.abc import Sequence
from typing import Any, NotRequired, TypedDict

from tapgate.cards.card import CardType
from tapgate.cards.proof import Failure, Proof
from tapgate.events.enums import (
    Direction,
    DoorMode,
    MarkStatus,
    OrderState,
    RefusalCause,
    UnlockCause,
)
from tapgate.events.event import EventType, FieldsT
from tapgate.events.json_types import DateString, TimeString, UidString
from tapgate.events.records import (
    DecisionFields,
    GroupFields,
    HolidayFields,
    LessonFields,
    PaymentFields,
    PersonName,
    VisitFields,
)

EVENT_TYPES: dict[str, EventType[Any]] = {}
"""All the types below, by their names."""


def _event(name: str, fields: type[FieldsT], summary: str) -> EventType[FieldsT]:
    event_type = EventType(name, fields, summary)
    EVENT_TYPES[name] = event_type
    return event_type


# Cards. The source is the reader.


class CardFields(TypedDict):
    reader: str
    uid: UidString
    card_type: CardType
    random_uid: bool
    tag_id: NotRequired[str]
    verified: NotRequired[bool]
    person: NotRequired[str | None]
    lost: NotRequired[bool]


class CardTappedFields(CardFields, total=False):
    proof: Proof
    key: str | None
    reason: Failure
    enrolling: bool


CARD_TAPPED = _event("card_tapped", CardTappedFields, "A card has come to a reader.")
CARD_REMOVED = _event("card_removed", CardFields, "A card has left a reader.")


# Doors. The source is the door.


class DoorFields(TypedDict):
    door: str


class AccessFields(DoorFields, DecisionFields):
    reader: str
    uid: UidString
    direction: NotRequired[Direction]


class AccessGrantedFields(AccessFields, total=False):
    uses: int
    output_unavailable: bool


class AccessDeniedFields(AccessFields, total=False):
    paused: bool


ACCESS_GRANTED = _event(
    "access_granted",
    AccessGrantedFields,
    "A card that may open a door has been tapped at it. `uses` is how many uses its holder has "
    "left. With `output_unavailable`, the door's relay cannot be reached.",
)
ACCESS_DENIED = _event(
    "access_denied",
    AccessDeniedFields,
    "A card that may not open a door has been tapped at it. `reason` says why. `paused` means "
    "that the card is unknown, and came after a `reader_paused`.",
)


class DoorUnlockedFields(DoorFields):
    by: UnlockCause
    seconds: float | None


DOOR_UNLOCKED = _event(
    "door_unlocked",
    DoorUnlockedFields,
    "Something other than a card has unlocked a door. `by` is `request`, `button`, `mode` or "
    "`schedule`. A card causes `access_granted` instead.",
)


class DoorLockedFields(DoorFields):
    by: UnlockCause


DOOR_LOCKED = _event(
    "door_locked",
    DoorLockedFields,
    "A door is locked again. `by` is `timeout`, `closing`, `request`, `mode`, `schedule`, `card` "
    "(on a door with `toggle`, after the card's grant), `fault` (the output has failed, or the "
    "disk has held up a grant) or `stop`.",
)
DOOR_OPENED = _event("door_opened", DoorFields, "A door's contact reports that it has opened.")
DOOR_CLOSED = _event("door_closed", DoorFields, "A door's contact reports that it has closed.")
DOOR_BELL = _event("door_bell", DoorFields, "A door's bell has been pressed.")
DOOR_TAMPERED = _event("door_tampered", DoorFields, "A door's tamper switch has opened.")


class DoorForcedFields(DoorFields):
    by: None


DOOR_FORCED = _event("door_forced", DoorForcedFields, "A door has opened while it was locked.")


class LastUnlock(TypedDict):
    by: UnlockCause | None
    person: NotRequired[str | None]
    groups: NotRequired[Sequence[str]]


class DoorHeldOpenFields(DoorFields, LastUnlock):
    pass


DOOR_HELD_OPEN = _event(
    "door_held_open",
    DoorHeldOpenFields,
    "A locked door has stood open for too long. `by` is what last unlocked it. If that was a "
    "`card`, the event has its holder's `person` and `groups`.",
)


class DoorModeChangedFields(DoorFields):
    mode: DoorMode
    own_mode: NotRequired[DoorMode]


DOOR_MODE_CHANGED = _event(
    "door_mode_changed",
    DoorModeChangedFields,
    "A door's mode has changed. `mode` and `own_mode` mean the same as in the door's state.",
)


class ReaderPausedFields(DoorFields):
    reader: str
    seconds: float


READER_PAUSED = _event(
    "reader_paused",
    ReaderPausedFields,
    "Too many unknown cards have been tapped at a door's reader, so it shows nothing for such "
    "cards for `seconds`.",
)


# The lockdown, with the source `bridge`, and the clock, with the source `clock`.


class LockdownChangedFields(TypedDict):
    on: bool


LOCKDOWN_CHANGED = _event(
    "lockdown_changed", LockdownChangedFields, "The lockdown of all doors has begun or ended."
)


class ClockDoubtedFields(TypedDict):
    latest: TimeString


class NoFields(TypedDict):
    pass


CLOCK_DOUBTED = _event(
    "clock_doubted",
    ClockDoubtedFields,
    "The bridge no longer trusts its clock, which is well behind the `latest` time it has seen.",
)
CLOCK_TRUSTED = _event("clock_trusted", NoFields, "The bridge trusts its clock again.")


# People, groups and holidays. The source is `roster`.


class PersonChanges(TypedDict, total=False):
    """The new value of each of a person's fields that has changed, other than the name."""

    cards: Sequence[UidString]
    lost_cards: Sequence[UidString]
    groups: Sequence[str]
    valid_from: str | None
    valid_until: str | None
    enabled: bool
    uses: int | None


class PersonChangedFields(PersonName):
    changes: PersonChanges


PERSON_ADDED = _event(
    "person_added",
    PersonChangedFields,
    "A person has been added. `changes` has each field but the name that is not at its default.",
)
PERSON_CHANGED = _event(
    "person_changed",
    PersonChangedFields,
    "A person has been changed. `changes` has the new value of each changed field but the name.",
)


class PersonRemovedFields(TypedDict):
    person: str | None


PERSON_REMOVED = _event("person_removed", PersonRemovedFields, "A person has been erased.")


class CardEnrolledFields(PersonName):
    uid: UidString
    reader: str


CARD_ENROLLED = _event(
    "card_enrolled", CardEnrolledFields, "A card has been given to a person by tapping it."
)


class GroupChangedFields(GroupFields):
    group: str


class GroupRemovedFields(TypedDict):
    group: str


GROUP_CHANGED = _event("group_changed", GroupChangedFields, "A group has been added or changed.")
GROUP_REMOVED = _event("group_removed", GroupRemovedFields, "A group has been removed.")


class HolidayChangedFields(HolidayFields):
    holiday: str


class HolidayRemovedFields(TypedDict):
    holiday: str


HOLIDAY_CHANGED = _event(
    "holiday_changed", HolidayChangedFields, "A holiday has been added or changed."
)
HOLIDAY_REMOVED = _event("holiday_removed", HolidayRemovedFields, "A holiday has been removed.")


class PassbackForgivenFields(TypedDict):
    zone: str
    person: str | None


PASSBACK_FORGIVEN = _event(
    "passback_forgiven",
    PassbackForgivenFields,
    "The bridge has forgotten whether a person is inside a zone. If `person` is null, it has "
    "forgotten that of everybody.",
)


class ImportCounts(TypedDict):
    added: int
    changed: int
    removed: int
    unchanged: int


PEOPLE_IMPORTED = _event(
    "people_imported",
    ImportCounts,
    "A file of people has been imported. The fields are counts. If there are no more than 500 "
    "changes, each also has an event of its own.",
)


class RosterCopiedFields(TypedDict):
    hub: str
    changed: int
    removed: int


ROSTER_COPIED = _event(
    "roster_copied",
    RosterCopiedFields,
    "A member of a site has taken over changes from its `hub`. The counts are of people, groups, "
    "holidays and lessons. Only the hub has an event for each change, except that a member also "
    "has those for erasures and for lost cards.",
)


# The timetable. The source is `roster`.


class LessonChangedFields(LessonFields):
    lesson: str


class LessonRemovedFields(TypedDict):
    lesson: str


LESSON_CHANGED = _event(
    "lesson_changed", LessonChangedFields, "A lesson has been added to the timetable, or changed."
)
LESSON_REMOVED = _event(
    "lesson_removed", LessonRemovedFields, "A lesson has been removed from the timetable."
)


class LessonCancelledFields(TypedDict):
    lesson: str
    date: DateString
    cancelled: bool


LESSON_CANCELLED = _event(
    "lesson_cancelled",
    LessonCancelledFields,
    "A lesson has been cancelled on one date. If `cancelled` is false, that has been taken back.",
)
LESSONS_IMPORTED = _event(
    "lessons_imported", ImportCounts, "A file of lessons has been imported. The fields are counts."
)


# Lessons, marks and visits. The source is the room.


class SittingFields(TypedDict):
    """Which lesson, on which date, an event is about."""

    room: str
    date: DateString
    lesson: str
    lesson_name: str
    group: str


class LessonStartedFields(SittingFields):
    starts: TimeString
    ends: TimeString


class LessonEndedFields(SittingFields):
    present: int
    late: int
    absent: int
    excused: int
    visitor: int
    unavailable_seconds: int


LESSON_STARTED = _event("lesson_started", LessonStartedFields, "A lesson has started.")
LESSON_ENDED = _event(
    "lesson_ended",
    LessonEndedFields,
    "A lesson has ended. The event counts the marks of each status.",
)


class AttendanceMarkedFields(SittingFields, PersonName):
    status: MarkStatus
    reader: NotRequired[str]
    unavailable_seconds: NotRequired[int]


ATTENDANCE_MARKED = _event(
    "attendance_marked",
    AttendanceMarkedFields,
    "A person has got a mark in a lesson's register. A mark from a tap has `reader`. The mark "
    "`absent` is made at the lesson's end, and has `unavailable_seconds`.",
)


class AttendanceCorrectedFields(SittingFields, PersonName):
    status: MarkStatus
    was: MarkStatus
    note: str | None
    by: str | None


ATTENDANCE_CORRECTED = _event(
    "attendance_corrected",
    AttendanceCorrectedFields,
    "Someone has corrected a mark. `was` is its earlier status.",
)


class VisitEventFields(PersonName, VisitFields):
    room: str


class VisitCorrectedFields(VisitEventFields):
    note: str | None
    by: str | None


VISIT_STARTED = _event("visit_started", VisitEventFields, "A person has checked in to a room.")
VISIT_ENDED = _event(
    "visit_ended",
    VisitEventFields,
    "A person has checked out of a room, or the bridge has closed their visit.",
)
VISIT_CORRECTED = _event(
    "visit_corrected", VisitCorrectedFields, "Someone has corrected the times of a visit."
)


# Wallets. The source is a reader.


class WalletChangedFields(PaymentFields):
    request_id: str | int
    late: bool


WALLET_CHANGED = _event(
    "wallet_changed",
    WalletChangedFields,
    "An order has changed the balance on a card. `amount` is below zero for a debit. `late` is "
    "true if the order's outcome had been unknown.",
)


class WalletSettledFields(PaymentFields):
    request_id: str | int
    state: OrderState


WALLET_SETTLED = _event(
    "wallet_settled",
    WalletSettledFields,
    "The bridge has decided an order whose outcome was unknown. If `state` is `applied`, a "
    "`wallet_changed` follows.",
)


class WalletFields(TypedDict):
    reader: str
    wallet: str
    uid: UidString


class WalletRepairedFields(WalletFields):
    block: int
    balance: int


WALLET_REPAIRED = _event(
    "wallet_repaired",
    WalletRepairedFields,
    "An interrupted write had damaged one of a wallet's two blocks, and the bridge has restored "
    "it from the other.",
)


class WalletMismatchFields(WalletFields):
    balance: int | None
    expected: int | None
    refused: bool


WALLET_MISMATCH = _event(
    "wallet_mismatch",
    WalletMismatchFields,
    "The ledger cannot explain the balance on a card, as when the card was restored from a dump "
    "or used on another bridge. `expected` is null for a card that the ledger does not know. "
    "`balance` is null if `wallet/init` finds that a known wallet has gone from its card.",
)


# Requests. The source is `requests`.


class RequestAcceptedFields(TypedDict):
    signer: str
    verb: str
    request_id: str | int
    door: NotRequired[str]
    reader: NotRequired[str]
    room: NotRequired[str]
    wallet: NotRequired[str]


REQUEST_ACCEPTED = _event(
    "request_accepted",
    RequestAcceptedFields,
    "A signed request is about to run, and does more than read from the store. `signer` is `main`, "
    "or a name in `secrets`. What the request then does has events of its own.",
)


class RequestRefusedFields(TypedDict):
    cause: RefusalCause
    count: int
    verb: str | None
    signer: str | None


REQUEST_REFUSED = _event(
    "request_refused",
    RequestRefusedFields,
    "`count` requests have been refused for one cause. `verb` and `signer` are those of the "
    "latest. The event comes for the first refusal with each cause, and then at most once a "
    "minute. The log gets a line at the same rate.",
)


# The config, with the source `config`, and backups, with the source `backup`.


class ConfigReloadedFields(TypedDict):
    changed: Sequence[str]


CONFIG_RELOADED = _event(
    "config_reloaded",
    ConfigReloadedFields,
    "The bridge has loaded a changed config. `changed` lists the top-level keys that differ.",
)


class BackupFailedFields(TypedDict):
    message: str


BACKUP_FAILED = _event("backup_failed", BackupFailedFields, "The daily backup could not be made.")
