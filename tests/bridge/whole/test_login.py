"""The bridge logs in to Mosquitto with a password or a certificate, and explains a failure.

The bridge uses a second listener of the broker. The test's subscriber uses the first, open one.
"""

import subprocess

import pytest
import trustme

PASSWORD = "correct horse: #1"


@pytest.fixture
def start_with_login(door, idle_broker, subscribe, run_bridge, reserve_port):
    """Start the second listener with `settings`, and a bridge with these keys in its `mqtt`."""

    def start(settings, **mqtt):
        port = reserve_port()
        idle_broker.start(f"listener {port} 127.0.0.1", *settings)
        door.configure(mqtt={"port": port, **mqtt})
        return subscribe(), run_bridge()

    return start


@pytest.fixture
def passwords(tmp_path):
    """The settings of a listener that requires a password."""
    subprocess.run(
        ["mosquitto_passwd", "-b", "-c", tmp_path / "users", "door", PASSWORD], check=True
    )
    return [f"password_file {tmp_path / 'users'}"]


@pytest.fixture
def certificates(tmp_path):
    """The settings of a listener that requires TLS and a client certificate."""
    ours, other = trustme.CA(), trustme.CA()
    ours.cert_pem.write_to_path(tmp_path / "ca.pem")
    other.cert_pem.write_to_path(tmp_path / "other-ca.pem")
    for name, authority in [("server", ours), ("client", ours), ("stranger", other)]:
        issued = authority.issue_cert("127.0.0.1")
        issued.cert_chain_pems[0].write_to_path(tmp_path / f"{name}.pem")
        issued.private_key_pem.write_to_path(tmp_path / f"{name}.key")
    files = {"cafile": "ca.pem", "certfile": "server.pem", "keyfile": "server.key"}
    paths = [f"{setting} {tmp_path / name}" for setting, name in files.items()]
    return [*paths, "require_certificate true", "allow_anonymous true"]


def test_password_from_a_file_logs_in(door, start_with_login, passwords, tmp_path):
    (tmp_path / "password.txt").write_text(f"{PASSWORD}\n")
    mqtt, _ = start_with_login(passwords, username="door", password={"file": "password.txt"})
    mqtt.wait_status("online")
    assert door.tap() == mqtt.wait("event/card_tapped/front")[0].json["uid"]


@pytest.mark.parametrize(
    ("login", "message"),
    [
        ({"username": "door", "password": "hunter2"}, "refused the username or password"),
        ({}, "needs a login"),
    ],
)
@pytest.mark.process
def test_log_explains_a_wrong_login_and_the_bridge_still_records(
    door, start_with_login, passwords, login, message
):
    _, bridge = start_with_login(passwords, **login)
    bridge.wait_log(message)
    assert door.tap_and_record()
    assert "hunter2" not in bridge.log


def test_client_certificate_logs_in(door, start_with_login, certificates):
    mqtt, _ = start_with_login(
        certificates, tls={"ca": "ca.pem", "cert": "client.pem", "key": "client.key"}
    )
    mqtt.wait_status("online")
    assert door.tap() == mqtt.wait("event/card_tapped/front")[0].json["uid"]
    assert mqtt.ask("bridge/ping", b'{"id":"%s"}' % (b"x" * 100_000))["status"] == "ok"


@pytest.mark.parametrize(
    ("mqtt", "message"),
    [
        ({"tls": {"ca": "other-ca.pem"}}, "is not trusted"),
        ({"tls": {"ca": "ca.pem"}, "host": "localhost"}, "Hostname mismatch"),
        ({"tls": {"ca": "ca.pem"}}, "client certificate"),
        (
            {"tls": {"ca": "ca.pem", "cert": "stranger.pem", "key": "stranger.key"}},
            "client certificate",
        ),
        ({}, "set `mqtt.tls`"),
    ],
)
def test_log_explains_a_wrong_certificate(start_with_login, certificates, mqtt, message):
    subscriber, bridge = start_with_login(certificates, **mqtt)
    bridge.wait_log(message)
    assert subscriber.received == []


def test_log_explains_that_a_port_does_not_speak_tls(start_with_login):
    subscriber, bridge = start_with_login(["allow_anonymous true"], tls=True)
    bridge.wait_log("does not speak TLS")
    assert subscriber.received == []
