"""What the log says of a payload that an input does not know."""

from types import SimpleNamespace

import pytest

from tapgate.access.settings import TopicInput
from tapgate.door_io.topics import TopicListener


@pytest.mark.parametrize(
    ("payload", "shown"),
    [(b"ajar", "ajar"), (b"23", "23"), (b"7391", "(not shown)"), (b'{"pin": 7391}', "(not shown)")],
)
def test_unknown_payload_is_logged_unless_it_may_hold_a_pin(caplog, payload, shown):
    listener = TopicListener(TopicInput("keypad", None, ("on",), ("off",)), False, print)
    listener(SimpleNamespace(topic="keypad", payload=payload))
    assert caplog.messages == [f"mqtt: ignored the payload {shown} on keypad. Expected: on, off."]
