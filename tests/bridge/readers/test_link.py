"""How `Link` and `Conversation` match replies to requests. The test itself plays the module."""

import os
import tty
from concurrent.futures import ThreadPoolExecutor

import pytest

from tapgate.readers.errors import NoReplyError
from tapgate.readers.framing.addressed import AddressedDecoder, Reply, Request
from tapgate.readers.link import Conversation, Link
from tapgate.readers.ports import open_port
from tapgate.readers.settings import ReaderSettings
from tapgate.runtime.waker import Waker
from tests.support.waiting import TIMEOUT_SECONDS

MARKER = Request(5, 0x16)
READ_UID = Request(5, 0x47, b"\x04")
BEEP = Request(5, 0x1D, b"\xff")


@pytest.fixture
def module(stack):
    """Two functions, which are the two ends of a conversation on a pseudo-terminal.

    `ask` sends a request in another thread and returns a future. `answer` waits for that request
    to arrive, and sends the given frames back.
    """
    master, slave = os.openpty()
    tty.setraw(slave)
    stack.callback(os.close, master)
    stack.callback(os.close, slave)
    port = open_port(os.ttyname(slave), 19200, Waker())
    stack.callback(port.close)
    conversation = Conversation(Link(port, AddressedDecoder()), MARKER, timeout_ms=1000)
    thread = stack.enter_context(ThreadPoolExecutor(1))

    def answer(request, *frames):
        assert os.read(master, 100) == request.encode()
        os.write(master, b"".join(frame.encode() for frame in frames))

    def ask(request, busy_seconds=0):
        return thread.submit(conversation.ask, request, busy_seconds)

    return ask, answer


def test_late_reply_is_not_taken_for_the_reply_to_the_next_request(module):
    ask, answer = module
    first = ask(READ_UID)
    answer(MARKER, Reply(5, 0x16, 0))
    answer(READ_UID)
    assert isinstance(first.exception(), NoReplyError)
    second = ask(READ_UID)
    answer(MARKER, Reply(5, 0x47, 0, b"late"), Reply(5, 0x16, 0))
    answer(READ_UID, Reply(5, 0x47, 0, b"true"))
    assert second.result().data == b"true"


def test_echo_and_other_modules_replies_are_not_the_answer(module):
    ask, answer = module
    reply = ask(READ_UID)
    answer(MARKER, MARKER, Reply(5, 0x16, 0))
    answer(READ_UID, READ_UID, Reply(6, 0x47, 0, b"else"), Reply(5, 0x47, 0, b"true"))
    assert reply.result().data == b"true"


def test_lost_reply_to_a_slow_command_is_not_waited_out(module):
    ask, answer = module
    beep = ask(BEEP, busy_seconds=3600)
    answer(MARKER, Reply(5, 0x16, 0))
    answer(BEEP)
    answer(MARKER, Reply(5, 0x16, 0))
    assert isinstance(beep.exception(TIMEOUT_SECONDS), NoReplyError)


def test_module_that_answers_only_when_it_has_finished_is_waited_for(module):
    ask, answer = module
    beep = ask(BEEP, busy_seconds=3600)
    answer(MARKER, Reply(5, 0x16, 0))
    answer(BEEP)
    answer(MARKER)
    answer(MARKER, Reply(5, 0x1D, 0))
    assert beep.result(TIMEOUT_SECONDS).command == 0x1D


def test_silent_module_is_given_only_the_time_that_its_neighbour_needs(modules, stack):
    rig = modules(ReaderSettings("r", "m102gpc", "bus", address=5))
    port = open_port(rig["r"].settings.port, 19200, Waker())
    stack.callback(port.close)
    link = Link(port, AddressedDecoder())
    silent = Conversation(link, Request(6, 0x16), timeout_ms=3_600_000)
    Conversation(link, MARKER, timeout_ms=30_000).ask(READ_UID)
    with pytest.raises(NoReplyError):
        silent.ask(Request(6, 0x47, b"\x04"))
