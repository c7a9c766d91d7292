"""The AsyncAPI document is current, valid and complete, and the check against it can fail.

That check is in the `subscribe` fixture, which runs it on the traffic of the other tests.
"""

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
PRINT_ERRORS_AND_WARNINGS = """
const text = require("fs").readFileSync(0, "utf8");
new (require("@asyncapi/parser").Parser)().validate(text).then((found) =>
  console.log(JSON.stringify(found.filter((it) => it.severity < 2).map((it) => it.message))));
"""


def parser_errors(text):
    options = {"cwd": REPOSITORY / "scripts/node", "input": text, "text": True}
    return json.loads(subprocess.check_output(["node", "-e", PRINT_ERRORS_AND_WARNINGS], **options))


def test_command_prints_the_document_of_the_manual():
    assert tapgate("asyncapi").stdout == DOCUMENT.read_text()


@pytest.mark.full
def test_official_parser_accepts_the_document_and_refuses_a_broken_one():
    assert parser_errors(DOCUMENT.read_text()) == []
    assert parser_errors(DOCUMENT.read_text().replace("action: send", "action: go", 1))


def test_document_has_every_verb_and_the_manual_has_every_event():
    operations = yaml.safe_load(DOCUMENT.read_text())["operations"]
    verbs = {name.replace(".", "/") for name, each in operations.items() if "reply" in each}
    assert verbs == set(VERBS)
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
    assert contract.violation(topic, payload) is None
    assert contract.violation(topic, payload.replace(old, new))
