"""The `data` of each verb's response. That of a verb for a card also has its `uid`."""

from tapgate.api.asyncapi import shapes
from tapgate.api.asyncapi.shapes import (
    ANY_TEXT,
    DATE,
    FLAG,
    HEX,
    NUMBER,
    TEXT,
    TEXTS,
    TIME,
    UID,
    WHOLE,
    Members,
    Schema,
    by_name,
    each,
    list_of,
    one_of,
    optional,
    or_null,
    thing,
)
from tapgate.api.asyncapi.states import STATES
from tapgate.cards.card import CardType


def _page(name: str, row: Schema, **more: Schema) -> Members:
    return {name: list_of(row), "more": FLAG, **more}


_EVENT = {"$ref": "#/components/schemas/event"}
_WHO = each(TEXT, "person name")
_PERSON = thing({**each(TEXT, "id name revision"), **shapes.ABOUT_PERSON})
_GROUP = {**each(TEXT, "id revision"), **shapes.ABOUT_GROUP}
_HOLIDAY = thing({**each(TEXT, "id revision"), **shapes.ABOUT_HOLIDAY})
_LESSON = thing({**each(TEXT, "id revision"), **shapes.ABOUT_LESSON})
_MARK = {**_WHO, "status": shapes.STATUS, "corrected": FLAG}
_MARK |= {"tapped_at": or_null(TIME), "note": ANY_TEXT}
_MARK_ROW = {**_MARK, "date": DATE, **each(TEXT, "lesson room group"), "rate": or_null(NUMBER)}
_MARK_ROW |= each(WHOLE, "present late absent excused unsure unavailable_seconds")
_VISIT_ROW = {**_WHO, **shapes.VISIT, "date": DATE, "room": TEXT, "note": ANY_TEXT}
_VISIT_ROW |= each(or_null(TIME), "tapped_in tapped_out") | each(WHOLE, "visits flagged")
_ENTRY = {**shapes.PAYMENT, "entry": WHOLE, "time": TIME, "state": shapes.PAYMENT_STATE}
_ENTRY["request_id"] = {"type": ["string", "integer", "null"]}
_REPORT_LINE = {
    "kind": one_of("note problem added changed removed"),
    "row?": or_null(WHOLE),
    **each(TEXT, "text? person? lesson? name?"),
    "fields?": by_name(thing(each({}, "from to"))),
}
_NDEF_RECORD = {**each(TEXT, "type uri? text? language?"), "payload?": HEX}

_STATE = {topic: thing(members) for topic, (_, members) in STATES.items()}

_RESULTS: dict[str, Members] = {
    "bridge/ping": {"time": TIME, "seq": WHOLE, "run": TEXT},
    "bridge/status": {
        "info": _STATE["info"],
        "journal": _STATE["journal/state"],
        "lockdown": thing(each(FLAG, "on saved")),
        "readers": by_name(_STATE["reader/{reader}/state"]),
        "doors": by_name(_STATE["door/{door}/state"]),
        "rooms": by_name(_STATE["room/{room}/state"]),
    },
    "events/since": _page("events", _EVENT),
    "events/search": _page("events", _EVENT, before=or_null(WHOLE)),
    "reader/info": {
        **each(TEXT, "firmware product? firmware_date? serial_number? samv_number?"),
        "address?": WHOLE,
    },
    "card/info": {
        "card_type": one_of(CardType),
        **each(or_null(HEX), "atqa sak"),
        "chip": ANY_TEXT,
    },
    "card/cancel wallet/cancel": {"cancelled": FLAG},
    "card/read card/write card/read_pages iso15693/read": {"data": HEX},
    "card/dump": {
        "data": HEX,
        "size": TEXT,
        "unread": list_of(WHOLE),
        "keys": list_of(thing(each(ANY_TEXT, "a b"))),
    },
    "card/restore": {"skipped": list_of(WHOLE)},
    "card/write_pages": {"verified": FLAG},
    "card/read_ndef": {"records": list_of(thing(_NDEF_RECORD)), "tag_id": ANY_TEXT},
    "card/tag_info": {
        **each(or_null(HEX), "version signature"),
        "chip": ANY_TEXT,
        "counter": or_null(WHOLE),
        "genuine": or_null(FLAG),
    },
    "card/apdu": {"ats": HEX, "responses": list_of(HEX)},
    "sam/apdu felica/exchange": {"responses": list_of(HEX)},
    "sam/reset": {"atr": HEX},
    "iso15693/info": {
        **each(or_null(WHOLE), "dsfid afi blocks block_bytes chip_reference"),
        "locked": or_null(list_of(WHOLE)),
    },
    "resident_id/read": {"record": by_name(ANY_TEXT), "photo?": TEXT},
    "bridge/lockdown": {**each(FLAG, "on saved"), "doors": by_name(thing(shapes.DOOR_STATE))},
    "door/unlock": shapes.DOOR_STATE,
    "door/lock door/mode": {**shapes.DOOR_STATE, "saved": FLAG},
    "access/explain": {"granted": FLAG, **shapes.DECISION},
    "person/set person/add person/lose_card": {"person": _PERSON, "new_groups": TEXTS},
    "person/list": _page("people", _PERSON),
    "person/remove": {"erased": FLAG},
    "person/enrol": {**_WHO, "uid": UID},
    "group/set": {"group": thing(_GROUP)},
    "group/list": _page("groups", thing({**_GROUP, "members": WHOLE})),
    "holiday/set": {"holiday": _HOLIDAY},
    "holiday/list": _page("holidays", _HOLIDAY),
    "import/upload": {"upload": TEXT, "size": WHOLE},
    "import/status": {
        "state": one_of("uploading running done refused conflict failed cancelled"),
        **each(TEXT, "stage? message? plan?"),
        **each(WHOLE, "done? total? problems?"),
        **optional(shapes.IMPORT_COUNTS),
        **_page("report", thing(_REPORT_LINE), after=WHOLE),
    },
    "lesson/set": {"lesson": _LESSON, "new_groups": TEXTS},
    "lesson/list": _page("lessons", _LESSON),
    "lesson/calendar": _page("sittings", thing(shapes.SITTING)),
    "attendance/register": {
        "lesson": or_null(thing(shapes.SITTING)),
        "marks": list_of(thing({**_MARK, "tapped": or_null(shapes.STATUS), "by": ANY_TEXT})),
        "outages": list_of(thing({"reader": ANY_TEXT, **each(TIME, "from to")})),
        "time": TIME,
    },
    "attendance/report": _page("rows", thing(optional(_MARK_ROW)), after=ANY_TEXT),
    "attendance/inside": _page(
        "people", thing({**_WHO, "place": TEXT, "kind": one_of("lesson visit door"), "since": TIME})
    ),
    "visit/report": _page("rows", thing(optional(_VISIT_ROW)), after=ANY_TEXT),
    "wallet/balance": {"balance": WHOLE},
    "wallet/init wallet/credit wallet/debit": each(WHOLE, "amount balance"),
    "wallet/transaction": {**optional(_ENTRY), "waiting": FLAG},
    "wallet/ledger": _page("entries", thing(_ENTRY)),
}
RESULTS = {verb: members for verbs, members in _RESULTS.items() for verb in verbs.split()}
"""A verb that is not here gives nothing more."""
