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
from tests.support.marks import slow_ones_in_full
from tests.support.signing import SECRET, TILL, request

UID = "042A5D7ACE2280"
BROKER_PASSWORD = "the broker's password"
MASTER_KEYS = [bytes.fromhex(each["aes"]) for each in AES_KEYS.values()]
CONFIGURED_SECRETS = [
    *(each.encode() for each in (SECRET, TILL, BROKER_PASSWORD)),
    *(bytes.fromhex(each) for each in (KEY_A, KEY_B, PASSWORD)),
    *MASTER_KEYS,
]
DERIVED_KEYS = [
    credential._key(master, Uid.parse(UID), number) for master in MASTER_KEYS for number in (0, 1)
]


def encodings_of(secret):
    """Return the forms in which a secret could be printed or stored by mistake."""
    return [
        secret,
        base64.b64encode(secret).rstrip(b"="),
        repr(secret)[2:-1].encode(),  # A bytes literal, without the b and the quotes.
        secret.hex().encode(),
        secret.hex(" ").encode(),
        json.dumps(secret.decode(errors="replace"))[1:-1].encode(),  # Without the quotes.
    ]


def secrets_in(data):
    lowered = data.lower()
    return [
        secret
        for secret in CONFIGURED_SECRETS + DERIVED_KEYS
        if any(form.lower() in lowered for form in encodings_of(secret))
    ]


def use_classic_keys(rig):
    rig.place(ANA)
    rig.ok("card/set_keys", sector=2, key="factory", new_key="office", force=True)
    rig.ok("card/read", block=8, count=4, key="office")
    rig.ok("card/dump")
    assert rig.error_code("card/read", block=4, key="office") == "auth_failed"
    rig.call("reader/store_key", slot=2, key="only_a")
    rig.call("wallet/init", wallet="lunch", amount=5)
    rig.lift()
    rig.tap_card(make_card(ANA))


def use_tag_password_and_desfire_keys(rig):
    rig.place(BEN)
    rig.call("card/set_password", new_key="tag", force=True)
    rig.call("card/read_pages", page=0, count=45, key="tag")
    rig.lift()
    card = rig.place(UID, "desfire")
    rig.ok("card/info")
    for key in ("old", "new"):
        rig.call("card/personalise", key=key)
    rig.lift()
    rig.tap_card(card)


@pytest.mark.parametrize("model", slow_ones_in_full(MODELS, set(MODELS) - {"jmy6", "rfid2"}))
@pytest.mark.process
def test_no_key_or_secret_is_in_any_log_trace_message_error_or_store(plan, model, tmp_path):
    secrets = {"till": {"secret": TILL, "verbs": "wallet/debit"}}
    config = {
        "secret": SECRET,
        "secrets": secrets,
        "mqtt": {"username": "u", "password": BROKER_PASSWORD},
    }
    reads_tags = model != "rc522_uart"
    required = {"classic": "office", "sector": 2}
    if reads_tags:
        required["desfire"] = "new"
    rig = plan({"model": model, "allow_writes": True}, config=config, require=required)
    rig.start(trace=tmp_path / "trace")
    use_classic_keys(rig)
    if reads_tags:
        use_tag_password_and_desfire_keys(rig)
    for verb in VERBS:
        rig.mqtt.ask(verb, request(verb, key="nonsense"))
    for secret in (TILL, "a guess"):
        rig.mqtt.ask("door/unlock", request("door/unlock", secret))
    commands = [["check"], ["status", "--json"], ["log"], ["broker-acl"]]
    printed = [rig.command(*words) for words in commands]
    rig.stop()
    text = rig.config.read_text()
    # This shows that the search finds a secret where there is one.
    assert secrets_in(text.encode()) == CONFIGURED_SECRETS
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
        "broker": b"\n".join(each.topic.encode() + each.payload for each in rig.mqtt.received),
        **{file.name: file.read_bytes() for file in [tmp_path / "trace", *tmp_path.glob("data/*")]},
    }
    for name, data in places.items():
        assert secrets_in(data) == [], name
    for name in ("log", "commands", "broker", "trace", "tapgate.db"):
        assert places[name], f"{name} is empty"
