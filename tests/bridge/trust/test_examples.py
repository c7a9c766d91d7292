"""The manual's examples, against a running bridge."""

import json
import re
import subprocess
from datetime import UTC, datetime

import pytest

from tests.support.processes import REPOSITORY
from tests.support.signing import SECRET

PAGE = (REPOSITORY / "docs/signing.md").read_text()


def example(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


def in_python(function, *arguments):
    exec(example("python"), names := {})
    return names[function](*arguments)


def in_javascript(function, secret, topic, value):
    last = f"Buffer.from({list(value)})" if isinstance(value, bytes) else json.dumps(value)
    call = f"{function}({json.dumps(secret)}, {json.dumps(topic)}, {last})"
    program = f"{example('js')}\nconsole.log(String({call}));"
    printed = subprocess.check_output(["node", "--input-type=module"], input=program.encode())
    return printed.strip() if function == "sign" else json.loads(printed)


@pytest.mark.parametrize("run", [in_python, in_javascript])
def test_example_signs_a_request_and_verifies_an_event(building, run):
    rig = building(config={"secret": SECRET})
    message = {"id": "张伟", "time": datetime.now(UTC).isoformat(), "door": "main"}
    payload = run("sign", SECRET, "tapgate/test/request/door/unlock", message)
    assert rig.mqtt.ask("door/unlock", payload)["data"]["locked"] is False
    rig.tap()
    heard = rig.mqtt.on("event/access_granted/main")[0]
    topic, event = f"tapgate/test/{heard.topic}", heard.payload
    assert run("verify", SECRET, topic, event) is True
    wrong = [(topic, event.replace(b"Ana", b"Eve")), (f"{topic}2", event), (topic, b"{}")]
    assert [run("verify", SECRET, *each) for each in wrong] == [False] * 3
