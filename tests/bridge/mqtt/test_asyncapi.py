"""The AsyncAPI document. The `subscribe` fixture holds every other test's traffic to it."""

import json
import subprocess

import pytest
import yaml

from tapgate.api.verbs import VERBS
from tapgate.events.catalogue import EVENT_TYPES
from tests.support import contract
from tests.support.command_line import tapgate
from tests.support.processes import REPOSITORY
from tests.support.signing import SECRET

DOCUMENT = REPOSITORY / "docs/asyncapi.yaml"
PARSE = """
const text = require("fs").readFileSync(0, "utf8");
new (require("@asyncapi/parser").Parser)().validate(text).then((found) =>
  console.log(JSON.stringify(found.filter((it) => it.severity < 2).map((it) => it.message))));
"""


def complaints_of_the_parser(text):
    options = {"cwd": REPOSITORY / "scripts/node", "input": text, "text": True}
    return json.loads(subprocess.check_output(["node", "-e", PARSE], **options))


def test_command_prints_the_document_of_the_manual():
    assert tapgate("asyncapi").stdout == DOCUMENT.read_text()


def test_official_parser_takes_it_and_refuses_a_broken_one():
    assert complaints_of_the_parser(DOCUMENT.read_text()) == []
    assert complaints_of_the_parser(DOCUMENT.read_text().replace("action: send", "action: go", 1))


def test_it_has_every_verb_and_the_manual_every_event():
    operations = yaml.safe_load(DOCUMENT.read_text())["operations"]
    replied = {name.replace(".", "/") for name, each in operations.items() if "reply" in each}
    assert replied == set(VERBS)
    manual = "".join(page.read_text() for page in DOCUMENT.parent.glob("*.md"))
    assert [kind for kind in EVENT_TYPES if f"`{kind}`" not in manual] == []


@pytest.mark.parametrize(
    ("topic", "old", "new"),
    [
        ("event/access_granted/main", b'"allowed"', b'"welcome"'),
        ("event/access_granted/main", b'"door":"main",', b""),
        ("event/card_tapped/front", b'"uid"', b'"colour":"red","uid"'),
        ("event/card_tapped/front", b'Z"', b'"'),
        ("door/main/state", b'"forced":false', b'"forced":0'),
        ("response/person/set", b'"enabled":true', b'"enabled":null'),
        ("request/person/set", b'"cards"', b'"card"'),
        ("status", b"online", b"up"),
    ],
)
def test_real_message_is_valid_and_an_altered_one_is_not(building, topic, old, new):
    rig = building(config={"secret": SECRET})
    rig.tap()
    payload = rig.mqtt.on(topic)[-1].payload
    assert contract.fault(topic, payload) is None
    assert contract.fault(topic, payload.replace(old, new))
