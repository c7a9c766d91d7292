"""The config's `site`, and how the `site` commands edit a config."""

import pytest

from tapgate.common.errors import TapgateError
from tapgate.config.document import Document
from tapgate.config.editing import ConfigEdit
from tapgate.config.load import load_config
from tests.support.command_line import tapgate

SECRET = "hunter2-hunter2-hunter2"
ANNEX = {"secret": {"file": "annex.secret"}}


@pytest.fixture
def config(tmp_path):
    return tmp_path / "tapgate.yaml"


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ("site:", "expected `members` for a hub"),
        ("site: {hub: annex}", "site.secret: is missing"),
        (f"site: {{secret: {SECRET}}}", "site.hub: is missing"),
        (f"site: {{hub: office, secret: {SECRET}}}", "own id"),
        (f"site: {{hub: gym, secret: {SECRET}, members: {{}}}}", "both a hub and a member"),
        ("site: {members: [annex]}", "an id for each member"),
        ("site: {members: {annex: {}}}", "site.members.annex.secret: is missing"),
        (f"site: {{members: {{office: {{secret: {SECRET}}}}}}}", "the hub's own id"),
        (f"site: {{members: {{a: &s {{secret: {SECRET}}}, b: *s}}}}", "same as that of 'a'"),
        (f"secret: {SECRET}\nsite: {{hub: gym, secret: {SECRET}}}", "signs requests"),
        (f"site: {{hub: gym, secret: {{{SECRET}: x}}}}", "site.secret"),
        (f"site: {{members: {{annex: {{secret:{SECRET}}}}}}}", "needs a colon"),
    ],
)
def test_wrong_site_is_refused_without_repeating_a_secret(config, section, cause):
    config.write_text(f"id: office\n{section}\n")
    with pytest.raises(TapgateError) as refusal:
        load_config(config)
    assert cause in str(refusal.value)
    assert SECRET not in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        "id: office  # Ours.\nmqtt:\n  port: 1883\n  # host: elsewhere\n",
        "id: office  # Ours.",
        "\ufeffid: office  # Ours.\r\nmqtt:\r\n  port: 1883\r\n",
        "---\nid: office  # Ours.\n...\n",
        "site:\n    members:\n        gym: {secret: x}  # Ours.\n\n# Last.\nid: office\n",
        "site: {members: {gym: {secret: x}}}  # Ours.\nid: office\n",
        "site:\n  members:\nid: office  # Ours.\n",
        "site:\n  members: {}\nid: office  # Ours.\n",
        '# Ours.\n{"id": "office", "mqtt": {"port": 1883}}',
    ],
)
def test_member_is_added_and_removed_and_the_rest_stays_as_typed(config, text):
    config.write_bytes(text.encode())
    config.chmod(0o640)
    before = Document(config).value
    others = (before.get("site") or {}).get("members") or {}
    ConfigEdit(config, ("site", "members", "annex"), ANNEX).save()
    assert Document(config).value == before | {"site": {"members": others | {"annex": ANNEX}}}
    ConfigEdit(config, ("site", "members", "annex"), None).save()
    assert Document(config).value == before | {"site": {"members": others}}
    assert "# Ours." in config.read_text()
    assert config.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("raw", ["id: office\n".encode("utf-16"), b"# caf\xe9\nid: office\n"])
def test_config_that_cannot_be_edited_is_left_alone_and_the_error_has_the_lines(config, raw):
    config.write_bytes(raw)
    with pytest.raises(TapgateError, match=r"to \{secret: \{file: annex"):
        ConfigEdit(config, ("site", "members", "annex"), ANNEX)
    assert config.read_bytes() == raw


def test_acl_lets_a_member_use_only_its_own_channel(config):
    config.write_text(f"id: annex\nsite: {{hub: office, secret: {SECRET}}}\n")
    own_rules = tapgate("broker-acl", "-c", config).stdout.split("\n\n")[1].splitlines()[1:]
    assert own_rules == [
        "user annex",
        "topic readwrite tapgate/annex/#",
        "topic read tapgate/site.office/annex/down",
        "topic read tapgate/office/status",
        "topic read tapgate/office/info",
        "topic write tapgate/site.office/annex/up",
    ]
