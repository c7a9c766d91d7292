"""The unit that `tapgate service` prints, and the bridge's notifications to systemd.

No real systemd runs here. `systemd-analyze` checks the unit, and a socket receives the
notifications in systemd's place.
"""

import contextlib
import os
import re
import shlex
import signal
import socket
import subprocess
import threading

import pytest

from tests.support.building import ANA
from tests.support.command_line import tapgate
from tests.support.patched import patched_tapgate
from tests.support.waiting import let_time_pass, wait_for

# A patch for the bridge, with which one method hangs for as long as a file exists.
HANG_PATCH = """
import pathlib, pkgutil, time
hang_file = pathlib.Path({hang_file!r})
owner_name, name = {method!r}.rsplit(".", 1)
owner = pkgutil.resolve_name(owner_name)
method = getattr(owner, name)
def hanging(*arguments):
    while hang_file.exists():
        time.sleep(0.01)
    return method(*arguments)
setattr(owner, name, hanging)
"""


def analyze(*words):
    return subprocess.run(["systemd-analyze", *map(str, words)], capture_output=True, text=True)


def settings_in(unit, name):
    return re.findall(rf"^{name}=(.*)$", unit, re.MULTILINE)


def words_in(unit, name):
    """Return the words of a setting, with systemd's escapes undone."""
    return shlex.split(settings_in(unit, name)[0].replace("%%", "%").replace("$$", "$"))


def expand_system_calls(names):
    """Return the system calls that a filter allows. A name that starts with @ is a group."""
    calls = set()
    for name in names:
        if name.startswith("@"):
            listing = analyze("syscall-filter", name).stdout
            calls |= expand_system_calls(re.findall(r"^ +(@?[\w-]+)$", listing, re.MULTILINE))
        else:
            calls.add(name)
    return calls


@pytest.fixture
def fake_systemd(stack):
    """Give a list that collects a bridge's notifications, and the environment for that bridge."""
    address = f"tapgate-test-{os.urandom(8).hex()}"
    notifications = []
    receiver = stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
    receiver.bind(f"\0{address}")
    stack.callback(receiver.shutdown, socket.SHUT_RDWR)

    def listen():
        with contextlib.suppress(OSError):
            while message := receiver.recv(1000):
                notifications.append(message.decode())

    threading.Thread(target=listen, daemon=True).start()
    return notifications, os.environ | {"NOTIFY_SOCKET": f"@{address}", "WATCHDOG_USEC": "8000000"}


@pytest.mark.parametrize("folder", ["plain", "100% of $HOME für"])
def test_unit_is_valid_hardened_and_runs_the_bridge(plan, launch, tmp_path, folder):
    rig = plan(config={"backups": {"folder": "stick"}})
    (tmp_path / folder).mkdir()
    config = rig.config.rename(tmp_path / folder / "tapgate.yaml")
    unit = tapgate("service", cwd=config.parent).stdout
    file = tmp_path / "tapgate.service"
    file.write_text(unit)
    verdict = analyze("verify", file)
    assert verdict.returncode == 0
    assert verdict.stderr == ""
    # The unit names whoever runs the tests, and systemd scores a unit worse if that is root.
    file.write_text(re.sub("User=.*", "User=tapgate", unit))
    assert analyze("security", "--offline=true", "--threshold=35", file).returncode == 0
    writable = words_in(unit, "ReadWritePaths")
    assert writable == [f"-{config.parent / name}" for name in ("data", "stick")]
    assert (config.parent / "stick").is_dir()
    launch(program=words_in(unit, "ExecStart"), cwd=config.parent / "data")
    rig.mqtt.wait_status("online")
    assert subprocess.run(words_in(unit, "ExecReload"), capture_output=True).returncode == 0


def test_verify_notices_a_broken_unit(plan, tmp_path):
    unit = plan().command("service").stdout
    file = tmp_path / "tapgate.service"
    file.write_text(unit.replace("Type=notify", "Type=notified"))
    assert "notified" in analyze("verify", file).stderr


def test_gpio_is_allowed_only_to_a_bridge_that_uses_it(plan):
    rig = plan()
    assert "gpiochip" not in rig.command("service").stdout
    rig.configure(doors={"main": {"contact": {"gpio": 27}}})
    assert "char-gpiochip rw" in settings_in(rig.command("service").stdout, "DeviceAllow")
    assert "no user 'nobody at all'" in rig.command("service", "--user", "nobody at all").stderr


def test_command_warns_about_what_would_stop_the_service(plan, tmp_path):
    rig = plan(config={"secret": {"env": "PATH"}})
    assert "Keep secrets in files" in tapgate("service", "-c", rig.config).stderr
    rig.config.write_text(rig.config.read_text(), encoding="utf-16")
    assert "Keep secrets in files" in tapgate("service", "-c", rig.config).stderr
    rig.configure(doors={"main": {}, "env": {}})
    assert tapgate("service", "-c", rig.config).stderr == ""
    assert "chown -R nobody" in tapgate("service", "-c", rig.config, "--user", "nobody").stderr
    rig.configure(doors={"main": {}}, backups={"folder": "stick/backups"})
    assert "Mount or make" in tapgate("service", "-c", rig.config).stderr
    assert not (tmp_path / "stick").exists()


def test_unit_allows_every_system_call_that_the_bridge_makes(plan, clock, tmp_path):
    rig = plan()
    calls = tmp_path / "calls"
    allowed = expand_system_calls(words_in(rig.command("service").stdout, "SystemCallFilter"))
    patch = "from tapgate.access import clock_guard; clock_guard.is_synchronised()"
    program = patched_tapgate(patch, clock)
    clock.set_wall("03:00")
    rig.start(program=["strace", "-fqcU", "name", "-o", calls, *program])
    clock.set_wall("03:30")
    rig.bridge.wait_log("backup: wrote")
    people = tmp_path / "people.csv"
    people.write_text(f"id,name,card\nana,Ana,{ANA}\n")
    assert rig.command("people", "import", people).returncode == 0
    rig.wallet(100)
    os.killpg(rig.bridge.popen.pid, signal.SIGTERM)
    rig.bridge.popen.wait(30)
    made = set(re.findall(r"^\w+$", calls.read_text(), re.MULTILINE)) - {"syscall", "total"}
    assert {"fdatasync", "execve"} <= made
    assert made <= allowed


def test_bridge_is_ready_without_broker_or_reader_and_reports_a_refused_config(
    door, launch, fake_systemd
):
    notifications, environment = fake_systemd
    door.reader.line.plug(False)
    bridge = launch("run", "-c", door.config, env=environment)
    wait_for(lambda: notifications.count("WATCHDOG=1") >= 5)
    assert set(notifications) == {"READY=1", "WATCHDOG=1"}
    door.config.write_text("broken")
    bridge.popen.send_signal(signal.SIGHUP)
    wait_for(lambda: any("refused" in each for each in notifications))
    assert bridge.stop() == 0
    wait_for(lambda: notifications[-1] == "STOPPING=1")


@pytest.mark.real_limits
@pytest.mark.parametrize(
    ("method", "thread"),
    [
        ("tapgate.readers.drivers.m102gpc:M102gpc.take_turn", "/front"),
        ("tapgate.mqtt.session:BrokerSession.exchange", "mqtt"),
        ("tapgate.access.door:Door.pass_time", "doors"),
    ],
)
def test_stuck_thread_stops_the_watchdog_pings(plan, fake_systemd, tmp_path, method, thread):
    notifications, environment = fake_systemd
    hang_file = tmp_path / "hang"
    rig = plan({"model": "m102gpc"})
    rig.start(patch=HANG_PATCH.format(hang_file=str(hang_file), method=method), env=environment)
    wait_for(lambda: "WATCHDOG=1" in notifications)
    hang_file.touch()
    rig.bridge.wait_log(f"{thread} is stuck")
    assert "in hanging" in rig.bridge.log
    wait_for(lambda: notifications[-1].endswith("is stuck."))
    pings = notifications.count("WATCHDOG=1")
    let_time_pass(4)
    assert notifications.count("WATCHDOG=1") == pings
    hang_file.unlink()
    wait_for(lambda: notifications.count("WATCHDOG=1") > pings)


def test_watchdog_signal_locks_the_doors_even_if_a_reader_is_stuck(plan, fake_systemd, tmp_path):
    _, environment = fake_systemd
    rig = plan({"model": "m102gpc"}, output={"topic": "tapgate/test/relay"})
    hang_file = tmp_path / "hang"
    method = "tapgate.readers.drivers.m102gpc:M102gpc.take_turn"
    rig.start(patch=HANG_PATCH.format(hang_file=str(hang_file), method=method), env=environment)
    rig.ok("door/unlock", door="main", seconds=600)
    hang_file.touch()
    rig.bridge.wait_log("is stuck")
    (name,) = settings_in(rig.command("service").stdout, "WatchdogSignal")
    assert rig.bridge.stop(signal.Signals[name]) == 0
    rig.wait_relay("OFF", "ON", "OFF")
