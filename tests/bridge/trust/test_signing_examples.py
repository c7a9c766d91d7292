"""The Python and JavaScript examples in `docs/signing.md` work with a running bridge."""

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


def call_python_example(function, *arguments):
    names = {}
    exec(example("python"), names)
    return names[function](*arguments)


def call_javascript_example(function, secret, topic, value):
    value_literal = f"Buffer.from({list(value)})" if isinstance(value, bytes) else json.dumps(value)
    call = f"{function}({json.dumps(secret)}, {json.dumps(topic)}, {value_literal})"
    program = f"{example('js')}\nconsole.log(String({call}));"
    printed = subprocess.check_output(["node", "--input-type=module"], input=program.encode())
    return printed.strip() if function == "sign" else json.loads(printed)


@pytest.mark.parametrize("call_example", [call_python_example, call_javascript_example])
def test_example_signs_a_request_and_verifies_an_event(building, call_example):
    rig = building(config={"secret": SECRET})
    message = {"id": "张伟", "time": datetime.now(UTC).isoformat(), "door": "main"}
    payload = call_example("sign", SECRET, "tapgate/test/request/door/unlock", message)
    assert rig.mqtt.ask("door/unlock", payload)["data"]["locked"] is False
    rig.tap()
    topic = "tapgate/test/event/access_granted/main"
    event = rig.mqtt.on("event/access_granted/main")[0].payload
    assert call_example("verify", SECRET, topic, event) is True
    assert call_example("verify", SECRET, topic, event.replace(b"Ana", b"Eve")) is False
    assert call_example("verify", SECRET, f"{topic}2", event) is False
    assert call_example("verify", SECRET, topic, b"{}") is False
