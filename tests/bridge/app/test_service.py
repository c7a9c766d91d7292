"""The systemd unit, and the bridge beside a stand-in for systemd's notification socket."""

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
from tests.support.waiting import let_pass, wait_for

# A bridge in which one method hangs for as long as a file exists.
WITH_A_TRAP = """
import pathlib, pkgutil, time
trap = pathlib.Path({trap!r})
owner, name = {method!r}.rsplit(".", 1)
method = getattr(owner := pkgutil.resolve_name(owner), name)
def hanging(*arguments):
    while trap.exists():
        time.sleep(0.01)
    return method(*arguments)
setattr(owner, name, hanging)
"""


def analyze(*words):
    return subprocess.run(["systemd-analyze", *map(str, words)], capture_output=True, text=True)


def settings_in(unit, name):
    return re.findall(rf"^{name}=(.*)$", unit, re.MULTILINE)


def command_in(unit, name):
    return shlex.split(settings_in(unit, name)[0].replace("%%", "%").replace("$$", "$"))


@pytest.fixture
def manager(stack):
    """What the bridge has told systemd, and the environment in which it does."""
    address, told = f"tapgate-test-{os.urandom(8).hex()}", []
    line = stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
    line.bind(f"\0{address}")
    stack.callback(line.shutdown, socket.SHUT_RDWR)

    def listen():
        with contextlib.suppress(OSError):
            while message := line.recv(1000):
                told.append(message.decode())

    threading.Thread(target=listen, daemon=True).start()
    return told, os.environ | {"NOTIFY_SOCKET": f"@{address}", "WATCHDOG_USEC": "8000000"}


@pytest.mark.parametrize("folder", ["plain", "100% of $HOME für"])
def test_unit_is_valid_hardened_and_runs_the_bridge(plan, launch, tmp_path, folder):
    rig = plan(config={"backups": {"folder": "stick"}})
    (tmp_path / folder).mkdir()
    config = rig.config.rename(tmp_path / folder / "tapgate.yaml")
    unit = tapgate("service", cwd=config.parent).stdout
    (file := tmp_path / "tapgate.service").write_text(unit)
    verdict = analyze("verify", file)
    assert verdict.returncode == 0
    assert verdict.stderr == ""
    # It runs as whoever runs the tests, and systemd holds root against a unit.
    file.write_text(re.sub("User=.*", "User=tapgate", unit))
    assert analyze("security", "--offline=true", "--threshold=35", file).returncode == 0
    writable = command_in(unit, "ReadWritePaths")
    assert writable == [f"-{config.parent / name}" for name in ("data", "stick")]
    assert (config.parent / "stick").is_dir()
    launch(program=command_in(unit, "ExecStart"), cwd=config.parent / "data")
    rig.mqtt.wait_status("online")
    assert subprocess.run(command_in(unit, "ExecReload"), capture_output=True).returncode == 0


def test_verify_notices_a_broken_unit(plan, tmp_path):
    (file := tmp_path / "tapgate.service").write_text(
        plan().command("service").stdout.replace("Type=notify", "Type=notified")
    )
    assert "notified" in analyze("verify", file).stderr


def test_gpio_is_allowed_only_to_a_bridge_that_uses_it(plan):
    rig = plan()
    assert "gpiochip" not in rig.command("service").stdout
    rig.configure(doors={"main": {"contact": {"gpio": 27}}})
    assert "char-gpiochip rw" in settings_in(rig.command("service").stdout, "DeviceAllow")
    assert "no user 'nobody at all'" in rig.command("service", "--user", "nobody at all").stderr


def test_what_would_stop_the_service_is_said(plan, tmp_path):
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
    def expanded(name):
        if not name.startswith("@"):
            return {name}
        members = re.findall(
            r"^ +(@?[\w-]+)$", analyze("syscall-filter", name).stdout, re.MULTILINE
        )
        return set().union(*map(expanded, members))

    rig, calls = plan(), tmp_path / "calls"
    names = command_in(rig.command("service").stdout, "SystemCallFilter")
    patch = "from tapgate.access import clock_guard; clock_guard.is_synchronised()"
    program = patched_tapgate(patch, clock)
    clock.set_wall("03:00")
    rig.start(program=["strace", "-fqcU", "name", "-o", calls, *program])
    clock.set_wall("03:30")
    rig.bridge.wait_log("backup: wrote")
    (people := tmp_path / "people.csv").write_text(f"id,name,card\nana,Ana,{ANA}\n")
    assert rig.command("people", "import", people).returncode == 0
    rig.wallet(100)
    os.killpg(rig.bridge.popen.pid, signal.SIGTERM)
    rig.bridge.popen.wait(30)
    made = set(re.findall(r"^\w+$", calls.read_text(), re.MULTILINE)) - {"syscall", "total"}
    assert {"fdatasync", "execve"} <= made <= set().union(*map(expanded, names))


def test_it_is_ready_without_broker_or_reader_and_tells_of_a_refused_config(door, launch, manager):
    told, environment = manager
    door.reader.line.plug(False)
    bridge = launch("run", "-c", door.config, env=environment)
    wait_for(lambda: told.count("WATCHDOG=1") >= 5)
    assert set(told) == {"READY=1", "WATCHDOG=1"}
    door.config.write_text("broken")
    bridge.popen.send_signal(signal.SIGHUP)
    wait_for(lambda: any("refused" in each for each in told))
    assert bridge.stop() == 0
    wait_for(lambda: told[-1] == "STOPPING=1")


@pytest.mark.real_limits
@pytest.mark.parametrize(
    ("method", "thread"),
    [
        ("tapgate.readers.drivers.m102gpc:M102gpc.take_turn", "/front"),
        ("tapgate.mqtt.session:BrokerSession.exchange", "mqtt"),
        ("tapgate.access.door:Door.pass_time", "doors"),
    ],
)
def test_stuck_thread_ends_the_signs_of_life(plan, manager, tmp_path, method, thread):
    (told, environment), trap = manager, tmp_path / "trap"
    rig = plan({"model": "m102gpc"})
    rig.start(patch=WITH_A_TRAP.format(trap=str(trap), method=method), env=environment)
    wait_for(lambda: "WATCHDOG=1" in told)
    trap.touch()
    rig.bridge.wait_log(f"{thread} is stuck")
    assert "in hanging" in rig.bridge.log
    wait_for(lambda: told[-1].endswith("is stuck."))
    signs = told.count("WATCHDOG=1")
    let_pass(4)
    assert told.count("WATCHDOG=1") == signs
    trap.unlink()
    wait_for(lambda: told.count("WATCHDOG=1") > signs)


def test_watchdogs_signal_locks_the_doors_though_a_reader_is_stuck(plan, manager, tmp_path):
    rig, trap = plan({"model": "m102gpc"}, output={"topic": "tapgate/test/relay"}), tmp_path / "t"
    method = "tapgate.readers.drivers.m102gpc:M102gpc.take_turn"
    rig.start(patch=WITH_A_TRAP.format(trap=str(trap), method=method), env=manager[1])
    rig.ok("door/unlock", door="main", seconds=600)
    trap.touch()
    rig.bridge.wait_log("is stuck")
    (name,) = settings_in(rig.command("service").stdout, "WatchdogSignal")
    assert rig.bridge.stop(signal.Signals[name]) == 0
    rig.wait_relay("OFF", "ON", "OFF")
