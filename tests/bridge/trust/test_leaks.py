"""No key or secret leaves the bridge, whatever it is asked to do."""

import base64
import json

import pytest

from tapgate.api.verbs import VERBS
from tapgate.cards import credential
from tapgate.cards.uid import Uid
from tapgate.sim.cards.kinds import make_card
from tests.support.building import ANA, BEN
from tests.support.desk import AES_KEYS, KEY_A, KEY_B, MODELS, PASSWORD
from tests.support.signing import SECRET, TILL, request

UID, LOGIN = "042A5D7ACE2280", "the broker's password"
MASTERS = [bytes.fromhex(each["aes"]) for each in AES_KEYS.values()]
SECRETS = [
    *(each.encode() for each in (SECRET, TILL, LOGIN)),
    *map(bytes.fromhex, (KEY_A, KEY_B, PASSWORD)),
    *MASTERS,
    *(credential._key(each, Uid.parse(UID), number) for each in MASTERS for number in (0, 1)),
]


def found_in(data):
    def spellings(secret):
        yield from (secret, base64.b64encode(secret).rstrip(b"="), repr(secret)[2:-1].encode())
        yield from (text.encode() for text in (secret.hex(), secret.hex(" ")))
        yield json.dumps(secret.decode(errors="replace"))[1:-1].encode()

    return [s for s in SECRETS if any(each.lower() in data.lower() for each in spellings(s))]


def work_cards(rig):
    rig.place(ANA)
    rig.ok("card/set_keys", sector=2, key="factory", new_key="office", force=True)
    rig.ok("card/read", block=8, count=4, key="office")
    rig.ok("card/dump")
    assert rig.code("card/read", block=4, key="office") == "auth_failed"
    rig.call("reader/store_key", slot=2, key="only_a")
    rig.call("wallet/init", wallet="lunch", amount=5)
    rig.lift()
    rig.present(make_card(ANA))


def work_tags(rig):
    rig.place(BEN)
    rig.call("card/set_password", new_key="tag", force=True)
    rig.call("card/read_pages", page=0, count=45, key="tag")
    rig.lift()
    rig.reader.place(card := make_card(UID, "desfire"))
    rig.ok("card/info")
    for key in ("old", "new"):
        rig.call("card/personalise", key=key)
    rig.lift()
    rig.present(card)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.process
def test_no_key_or_secret_is_in_any_log_trace_message_error_or_store(plan, model, tmp_path):
    secrets = {"till": {"secret": TILL, "verbs": "wallet/debit"}}
    config = {"secret": SECRET, "secrets": secrets, "mqtt": {"username": "u", "password": LOGIN}}
    reads_tags = model != "rc522_uart"
    required = {"classic": "office", "sector": 2} | ({"desfire": "new"} if reads_tags else {})
    rig = plan({"model": model, "allow_writes": True}, config=config, require=required)
    rig.start(trace=tmp_path / "trace")
    work_cards(rig)
    if reads_tags:
        work_tags(rig)
    for verb in VERBS:
        rig.mqtt.ask(verb, request(verb, key="nonsense"))
    for secret in (TILL, "a guess"):
        rig.mqtt.ask("door/unlock", request("door/unlock", secret))
    commands = [["check"], ["status", "--json"], ["log"], ["broker-acl"]]
    printed = [rig.command(*words) for words in commands]
    rig.stop()
    text = rig.config.read_text()
    assert len(found_in(text.encode())) == len(SECRETS) - 4
    for broken in (
        text[:-1],
        text.replace('"a":', '"aes":'),
        text.replace('"secret":', '"verbs":'),
    ):
        rig.config.write_text(broken)
        printed.append(rig.command("check"))
        assert printed[-1].returncode == 1
    places = {
        "log": rig.bridge.log.encode(),
        "commands": "".join(each.stdout + each.stderr for each in printed).encode(),
        "broker": b"\n".join(each.topic.encode() + each.payload for each in rig.mqtt.heard),
        **{file.name: file.read_bytes() for file in [tmp_path / "trace", *tmp_path.glob("data/*")]},
    }
    assert {name: found for name, data in places.items() if (found := found_in(data))} == {}
    assert all(places[name] for name in ("log", "commands", "broker", "trace", "tapgate.db"))
