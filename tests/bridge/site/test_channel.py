"""Signatures and nonces between a hub and a member, with no broker."""

import pytest

from tapgate.mqtt.signing import Signer
from tapgate.site import channel
from tapgate.site.channel import HubChannel, MemberChannel, Refusal, Request, SiteTopics
from tapgate.site.link import explain_silence
from tapgate.site.member_requests import parse_request
from tapgate.site.problems import SiteError

TOPICS = SiteTopics("tapgate", "office", "annex")
SECRET = b"the secret of annex and its hub"


@pytest.fixture
def ends():
    """A hub and a member that has learnt the hub's challenge."""
    hub, member = HubChannel(TOPICS, SECRET), MemberChannel(TOPICS, SECRET)
    assert member.receive(hub.receive(member.request({})).answer)["retry"]
    return hub, member


def test_request_and_reply_each_count_once(ends):
    hub, member = ends
    payload = member.request({"action": "sync"})
    request = hub.receive(payload)
    assert request.fields["action"] == "sync"
    assert isinstance(hub.receive(payload), Refusal)
    reply = hub.reply(request, {"more": False}, '[{"id":"é"}]')
    assert member.receive(reply)["rows"] == [{"id": "é"}]
    assert member.receive(reply) is None


def test_reply_to_an_earlier_request_is_ignored(ends):
    hub, member = ends
    old_reply = hub.reply(hub.receive(member.request({})), {})
    member.request({})
    assert member.receive(old_reply) is None


def test_replayed_request_does_not_spoil_the_next_real_one(ends):
    hub, member = ends
    recorded = member.request({})
    member.receive(hub.reply(hub.receive(recorded), {}))
    assert member.receive(hub.receive(recorded).answer) is None
    assert isinstance(hub.receive(member.request({})), Request)


def test_request_from_before_a_restart_of_the_hub_does_not_run(ends):
    _, member = ends
    assert isinstance(HubChannel(TOPICS, SECRET).receive(member.request({})), Refusal)


def test_changed_or_reflected_message_is_refused(ends):
    hub, member = ends
    payload = member.request({"erasing": True})
    assert hub.receive(payload.replace(b"true", b"null")).problem.code == "bad_secret"
    assert member.receive(payload) is None
    reply = hub.reply(hub.receive(payload), {"more": True})
    assert member.receive(reply.replace(b"true", b"null")) is None
    assert hub.receive(reply).problem.code == "bad_secret"


def test_one_member_cannot_speak_for_another_even_with_the_same_secret(ends):
    _, annex = ends
    for_gym = HubChannel(SiteTopics("tapgate", "office", "gym"), SECRET)
    assert for_gym.receive(annex.request({})).problem.code == "bad_secret"


def test_oversized_message_is_dropped_although_it_is_signed(ends):
    hub, member = ends
    filler = {"filler": "x" * channel.MAX_MESSAGE_BYTES}
    assert hub.receive(member.request(filler)) == Refusal(None)
    assert member.receive(hub.reply(hub.receive(member.request({})), filler)) is None


@pytest.mark.parametrize(("version", "older"), [(0, "annex"), (2, "office")])
def test_hub_names_the_bridge_whose_version_is_too_old(version, older):
    body = b'{"site":%d,"nonce":"1"}' % version
    payload = Signer("annex", SECRET).sign(TOPICS.up, body).payload
    assert f"'{older}' is too old" in HubChannel(TOPICS, SECRET).receive(payload).problem.message


def test_member_learns_that_it_is_too_old_for_its_hub(monkeypatch):
    hub, member = HubChannel(TOPICS, SECRET), MemberChannel(TOPICS, SECRET)
    payload = member.request({})
    with monkeypatch.context() as newer:
        newer.setattr(channel, "VERSION", 2)
        answer = hub.receive(payload).answer
    with pytest.raises(SiteError, match="'annex' is too old"):
        member.receive(answer)


@pytest.mark.parametrize(
    ("info", "cause"),
    [
        ({}, "knows no bridge 'office'"),
        ({"api": 1}, "is not a hub"),
        ({"site": {"hub": "gym"}}, "a member of 'gym'"),
        ({"site": {"hub": "office", "members": ["gym"]}}, "has no member 'annex'"),
        ({"site": {"hub": "office", "members": ["annex"]}}, "does not answer"),
        ({"site": {"hub": "office", "members": 7}}, "does not answer"),
    ],
)
def test_silence_is_explained_from_the_hubs_info(info, cause):
    assert cause in explain_silence(TOPICS, info).message


DESCRIPTION = {"name": "Annex", "version": "1", "doors": {}, "rooms": {}, "readers": {}}
SYNC = {
    "action": "sync",
    "description": DESCRIPTION,
    "problem": None,
    "erasing": False,
    "enrolments": {},
}


@pytest.mark.parametrize(
    "change",
    [
        {"action": ["sync"]},
        {"description": None},
        {"description": DESCRIPTION | {"doors": {"main": 7}}},
        {"wanted": {"epoch": "ab", "head": 2**70, "cursor": 0}},
        {"wanted": {"epoch": "\ud800", "head": 1, "cursor": 0}},
        {"enrolments": {"1": {"uid": "08A1B2C3"}}},
        {"preview": {"plan": "x"}},
    ],
)
def test_malformed_request_of_a_member_is_refused(change):
    with pytest.raises(ValueError, match="request"):
        parse_request(SYNC | change)


def test_member_cannot_describe_another_bridges_door_and_may_be_newer():
    description = DESCRIPTION | {"doors": {"main": "Main", "gym/main": "Gym"}, "lifts": {}}
    problem = {"code": "a_newer_one", "message": "One\nline."}
    _, fields = parse_request(SYNC | {"description": description, "problem": problem, "new": 1})
    assert fields["description"].doors == {"main": "Main"}
    assert fields["problem"].message == "One line."
