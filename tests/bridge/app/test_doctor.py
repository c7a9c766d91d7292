"""`tapgate doctor`: each test breaks one part of an installation, and reads the findings."""

import contextlib
import json
import os
import re
import shutil
import sqlite3
import subprocess
import tempfile
import time
from pathlib import Path

from tapgate.config.load import load_config
from tapgate.doctor.broker import component_faults
from tests.support.command_line import tapgate
from tests.support.processes import (
    IN_NAMESPACE,
    TAPGATE,
    UNPRIVILEGED,
    require_namespace,
    tapgate_process,
)
from tests.support.signing import SECRET, TILL

SAMPLES = Path(__file__).parents[1] / "store/samples"


def run_doctor(config, level="problem", prefix=()):
    """Run the doctor, and return the joined texts of its findings of one level, by subject.

    `prefix` is a command to run it under, which needs a process of its own.
    """
    words = ["doctor", "--json", "-c", config]
    result = tapgate_process(*words, prefix=prefix) if prefix else tapgate(*words)
    findings = list(map(json.loads, result.stdout.splitlines()))
    assert result.returncode == any(finding["level"] == "problem" for finding in findings)
    texts = {}
    for finding in findings:
        if finding["level"] == level:
            subject = finding["subject"]
            texts[subject] = texts.get(subject, "") + finding["text"]
    return texts


def test_working_bridge_has_no_problem_and_is_not_disturbed(building):
    # The doctor recognises the bridge by its command line, so it must be the real `tapgate run`.
    rig = building(config={"secret": SECRET}, start_options={"program": [TAPGATE]})
    result = rig.command("doctor")
    assert result.returncode == 0, result.stdout
    subjects = list(dict.fromkeys(line.split()[1] for line in result.stdout.splitlines()))
    assert subjects == ["config", "ports", "permissions", "broker", "bridge", "clock", "disk"]
    assert rig.tap_reason() == "allowed"
    assert rig.bridge.log.count("ERROR") == 0


def test_every_mistake_of_the_config_is_named(door):
    door.configure(timezone="Madrid", backups={"at": "25:00"}, metrics="maybe")
    problems = run_doctor(door.config)
    assert "Europe/Madrid" in problems["config"]
    assert "true, false, or `host` and `port`" in problems["config"]


def test_missing_port_and_broker_are_problems(door):
    door.reader.line.plug(False)
    problems = run_doctor(door.config)
    assert list(problems) == ["ports", "broker"]
    assert "Plug it in" in problems["ports"]
    assert "Is the broker running?" in problems["broker"]
    Path(door.reader.settings.port).touch()
    assert "is no serial port" in run_doctor(door.config)["ports"]


def test_program_that_has_the_port_open_is_named(door, broker, launch, stack):
    fd = os.open(door.reader.settings.port, os.O_RDONLY | os.O_NOCTTY)
    stack.callback(os.close, fd)
    other = launch("600", program=["sleep"], stdin=fd)
    assert f"in use by sleep (process {other.popen.pid})" in run_doctor(door.config)["ports"]


def test_port_and_folder_that_this_user_may_not_use_are_problems(door, broker):
    Path(door.reader.settings.port).chmod(0)
    door.data_dir.mkdir(0o500)
    problems = run_doctor(door.config, prefix=UNPRIVILEGED)
    assert "dialout" in problems["ports"]
    assert f"cannot write to {door.data_dir}" in problems["permissions"]


def test_secrets_that_every_user_can_read_get_a_chmod_command_that_works(door, broker):
    with tempfile.TemporaryDirectory(dir="/var/tmp") as name:
        folder = Path(name)
        folder.chmod(0o755)
        (folder / "s.txt").write_text(SECRET)
        door.configure(secret={"file": "s.txt"}, keys={"k": {"a": "A0A1A2A3A4A5"}})
        config = Path(shutil.copy(door.config, folder))
        for file in folder.iterdir():
            file.chmod(0o644)
        advice = run_doctor(config, "warning")["permissions"]
        assert SECRET not in advice
        assert advice.count("chmod") == 2
        for command in re.findall("`([^`]*)`", advice):
            subprocess.run(command, shell=True, check=True)
        assert "permissions" not in run_doctor(config, "warning")


def test_acl_that_drops_the_bridges_messages_is_a_problem(
    door, idle_broker, reserve_port, tmp_path
):
    (tmp_path / "acl").write_text("topic read tapgate/#\n")
    port = reserve_port()
    idle_broker.start(
        f"listener {port} 127.0.0.1", "allow_anonymous true", f"acl_file {tmp_path}/acl"
    )
    door.configure(mqtt={"port": port})
    assert "broker-acl" in run_doctor(door.config)["broker"]


def test_stopped_bridge_dead_reader_and_outdated_config_are_reported(plan):
    rig = plan(config={"secret": SECRET})
    assert "tapgate run" in run_doctor(rig.config, "warning")["bridge"]
    rig.start(program=[TAPGATE])
    rig.reader.power(False)
    rig.mqtt.wait_state("reader/front/state", available=False)
    rig.configure(secret=SECRET, doors={"main": {}, "new": {}})
    problems = run_doctor(rig.config)["bridge"]
    assert "Reader front: no reply" in problems
    assert "Door new: the bridge does not run with this config" in problems
    rig.configure(secret=TILL, doors={"main": {}})
    assert "The signature is wrong" in run_doctor(rig.config)["bridge"]


def test_reader_that_has_not_answered_yet_is_not_said_to_work(door):
    starting = {"available": False, "problem": None}
    status = {"readers": {"front": starting}, "doors": {}, "journal": {"recording": True}}
    (finding,) = component_faults(load_config(door.config), status)
    assert finding.level == "warning"
    assert "Reader front has not answered yet" in finding.text


def test_slow_clock_damaged_database_and_old_backup_are_problems(door, broker):
    shutil.copytree(SAMPLES / "2-1", door.data_dir)
    with contextlib.closing(sqlite3.connect(door.data_dir / "tapgate.db")) as journal, journal:
        journal.execute("UPDATE events SET time = ?", [round(time.time() + 3600) * 1000])
    (door.data_dir / "access.db").write_bytes(b"noise" * 999)
    backup = door.data_dir / "backups/test-2026-01-01.zip"
    backup.parent.mkdir()
    backup.touch()
    nine_days_ago = time.time() - 9 * 86_400
    os.utime(backup, (nine_days_ago, nine_days_ago))
    before = sorted(door.data_dir.rglob("*"))
    problems = run_doctor(door.config)
    assert "Set the clock" in problems["clock"]
    assert "restore --only roster" in problems["disk"]
    assert "9 days old" in problems["disk"]
    assert sorted(door.data_dir.rglob("*")) == before


def test_disk_that_is_full_and_in_memory_is_reported(door, broker):
    require_namespace()
    door.data_dir.mkdir()
    script = 'mount -t tmpfs -o size=1m none "$1"; shift; exec "$@"'
    prefix = [*IN_NAMESPACE, "sh", "-c", script, "sh", door.data_dir]
    assert "1 MB are free" in run_doctor(door.config, prefix=prefix)["disk"]
    assert "is in memory" in run_doctor(door.config, "warning", prefix=prefix)["disk"]
