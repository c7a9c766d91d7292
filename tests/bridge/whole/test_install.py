"""Tapgate works when installed from a wheel or from git, and `scripts/demo` in a fresh clone."""

import os
import pty
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tapgate.bench.processes import is_listening
from tests.support.processes import REPOSITORY
from tests.support.waiting import wait_for

pytestmark = pytest.mark.timeout(900)


def run(*command, **options):
    """Run a command that must succeed, and return what it prints."""
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "is lost" not in done.stderr, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def clone(tmp_path):
    """A repository of the files as they are now, committed or not."""
    folder = tmp_path / "clone"
    left_out = shutil.ignore_patterns(".*", "__pycache__", "data", "node_modules")
    shutil.copytree(REPOSITORY, folder, ignore=left_out)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "-m", "All"]):
        run("git", *identity, *words, cwd=folder)
    return folder


def assert_taps_from_three_readers(output):
    assert set(re.findall(r"(\w+) +card_tapped", output)) >= {"front", "office", "canteen"}


def assert_unattended_demo(output):
    """Check the output of a demo that has played its own taps."""
    assert len(set(re.findall(r"(\w+) +card_tapped", output))) == 5
    assert re.search("access_granted.*Ada Example", output)
    assert re.findall(r"wallet_changed.* balance ([\d.]+)", output) == ["10.00", "7.50"]
    assert re.search("classroom +attendance_marked +present", output)


@pytest.mark.full
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_copy_runs_the_bridge_and_with_its_extra_the_demo(
    source, clone, door, broker, subscribe, launch, tmp_path
):
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "env")
    pip = [sys.executable, "-m", "pip", "--python", tmp_path / "env/bin/python"]
    tapgate = tmp_path / "env/bin/tapgate"
    url = f"git+file://localhost{clone}"
    if source == "wheel":
        build_wheel = [sys.executable, "-m", "pip", "wheel", "--no-deps"]
        run(*build_wheel, "--wheel-dir", tmp_path / "dist", clone)
        url = next((tmp_path / "dist").glob("*.whl")).as_uri()
    run(*pip, "install", "--no-compile", f"tapgate @ {url}")
    mqtt = subscribe()
    launch("run", program=[tapgate], cwd=tmp_path).wait_log("ready on")
    mqtt.wait_status("online")
    assert door.tap() == mqtt.wait("event/card_tapped/front")[0].json["uid"]
    without_extra = subprocess.run([tapgate, "demo"], capture_output=True, text=True)
    assert "tapgate[demo]" in without_extra.stderr
    run(*pip, "install", "--no-compile", f"tapgate[demo] @ {url}")
    shutil.rmtree(clone)
    assert_unattended_demo(run(tapgate, "demo", "--seconds", "9", cwd=tmp_path))


@pytest.mark.full
def test_demo_script_makes_its_environment_takes_keys_and_leaves_nothing_behind(
    clone, launch, stack
):
    keyboard, terminal = pty.openpty()
    stack.callback(os.close, keyboard)
    stack.callback(os.close, terminal)
    demo = launch(program=[clone / "scripts/demo"], stdin=terminal)
    demo.wait_log("q or Ctrl-C", seconds=600)
    (subscribe_command,) = re.findall(r"mosquitto_sub .*", demo.log)
    subscriber = launch(program=["sh", "-c", subscribe_command])
    subscriber.wait_log("tapgate/demo/status online")
    os.write(keyboard, b"b123")
    demo.wait_log("card_tapped   046EF0BAE12280", 3)
    assert_taps_from_three_readers(demo.log)
    subscriber.wait_log("tapgate/demo/event/card_tapped/", 3)
    os.killpg(demo.popen.pid, signal.SIGINT)
    assert demo.popen.wait(30) == 0
    assert "Traceback" not in demo.log
    broker_port = int(re.findall(r"-p (\d+)", subscribe_command)[0])
    wait_for(lambda: not is_listening(broker_port))
    with pytest.raises(ProcessLookupError):
        os.killpg(demo.popen.pid, 0)
    demo_config = Path(re.findall(r"-c (\S+)", demo.log)[0])
    assert not demo_config.parent.exists()
    assert_unattended_demo(run(clone / "scripts/demo", "--seconds", "9"))
