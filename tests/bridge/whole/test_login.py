"""Passwords and certificates, against a second listener of the same Mosquitto."""

import subprocess

import pytest
import trustme

PASSWORD = "correct horse: #1"


@pytest.fixture
def guarded(door, idle_broker, subscribe, run_bridge, reserve_port):
    """Start the listener with some settings, and the bridge with an `mqtt` section for it."""

    def start(settings, **mqtt):
        port = reserve_port()
        idle_broker.start(f"listener {port} 127.0.0.1", *settings)
        door.configure(mqtt={"port": port, **mqtt})
        return subscribe(), run_bridge()

    return start


@pytest.fixture
def passwords(tmp_path):
    subprocess.run(
        ["mosquitto_passwd", "-b", "-c", tmp_path / "users", "door", PASSWORD], check=True
    )
    return [f"password_file {tmp_path / 'users'}"]


@pytest.fixture
def certificates(tmp_path):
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


def test_password_from_a_file_logs_in(door, guarded, passwords, tmp_path):
    (tmp_path / "password.txt").write_text(f"{PASSWORD}\n")
    mqtt, _ = guarded(passwords, username="door", password={"file": "password.txt"})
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
def test_wrong_login_is_named_and_the_bridge_still_records(
    door, guarded, passwords, login, message
):
    _, bridge = guarded(passwords, **login)
    bridge.wait_log(message)
    assert door.tap_and_record()
    assert "hunter2" not in bridge.log


def test_client_certificate_logs_in(door, guarded, certificates):
    mqtt, _ = guarded(certificates, tls={"ca": "ca.pem", "cert": "client.pem", "key": "client.key"})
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
def test_wrong_certificate_is_named(guarded, certificates, mqtt, message):
    subscriber, bridge = guarded(certificates, **mqtt)
    bridge.wait_log(message)
    assert subscriber.heard == []


def test_tls_towards_a_plain_port_is_named(guarded):
    subscriber, bridge = guarded(["allow_anonymous true"], tls=True)
    bridge.wait_log("does not speak TLS")
    assert subscriber.heard == []
