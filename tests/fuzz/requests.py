"""What holds for any request. An input is a verb, a line end, and the payload."""

import json

from tapgate.api import parsing
from tapgate.api.dispatcher import arguments_of
from tapgate.api.verbs import VERBS
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError
from tapgate.mqtt.signing import Signed, Signer

_SIGNER = Signer("main", b"a secret")
_WINDOW = {"days": ["mon"], "from": "08:00", "to": "17:00"}
_PERSON = {"id": "ana", "name": "Ána", "cards": ["30:2d:63:03"], "valid_until": "2027-01-01T08:00Z"}
_EXAMPLES = {
    "person/set": {"person": _PERSON | {"groups": ["staff"], "uses": 3, "enabled": True}},
    "group/set": {"group": {"id": "staff", "doors": ["main"], "schedule": [_WINDOW]}},
    "lesson/set": {"lesson": {"id": "maths", "room": "lab", "group": "7b", **_WINDOW}},
    "access/explain": {"door": "main", "uid": "302D6303", "at": "2026-12-21T08:00:00+01:00"},
    "attendance/report": {"from": "2026-12-01", "to": "2026-12-31"},
    "wallet/debit": {"reader": "r", "wallet": "lunch", "amount": 250, "wait": 1.5},
    "card/write": {"reader": "r", "block": 4, "key": "k", "data": "00" * 16},
    "card/write_ndef": {"reader": "r", "records": [{"uri": "tel:1"}, {"text": "é"}]},
    "card/apdu": {"reader": "r", "apdus": ["00A4040000"]},
    "events/search": {"types": ["card_tapped"], "limit": 10},
}

WORDS = (
    *sorted({f'"{name}":' for verb in VERBS.values() for name in verb.arguments.schema}),
    *("null", "true", "[]", "{}", "[" * 33, "1e999", "NaN", "-0.0", "9" * 400, "\\ud800"),
    *("\\u0000", "0001-01-01T00:00+23:59", "9999-12-31", "24:00", "\u0663", "²", ',"sig":"'),
)


def check(data):
    """It is taken or refused, either can be answered, and its signature fits nothing else."""
    verb, _, payload = data.partition(b"\n")
    _check_signature(payload)
    response = {"id": parsing.glance_at_id(payload)}
    try:
        response["id"] = (members := parsing.parse(payload)).get("id")
        arguments_of(verb.decode(errors="replace"), members)
    except RequestError as error:
        response |= {"code": error.code, "error": str(error)}
    assert response.get("code") in (None, Code.INVALID_REQUEST, Code.TOO_LARGE, Code.UNKNOWN_VERB)
    assert json.loads(json_codec.encode(response)) == response
    return "error" not in response


def _check_signature(payload):
    assert not _SIGNER.has_signed("a", Signed.of(payload))
    signed = Signed.of(_SIGNER.sign("a", payload + b"}").payload)
    assert signed.body == payload + b"}"
    assert _SIGNER.has_signed("a", signed)
    assert not _SIGNER.has_signed("b", signed)


def seeds():
    requests = [*((verb, {}) for verb in VERBS), *_EXAMPLES.items()]
    texts = (f"{verb}\n{json.dumps({'id': 1} | arguments)}" for verb, arguments in requests)
    return [*(text.encode() for text in texts), b'bridge/ping\n{"id":1,"sig":"%s"}' % (b"0" * 64)]
