"""The command line, as a user types it."""

import json
import os
import signal

import pytest

from tapgate import __version__
from tapgate.config.load import load_config
from tapgate.readers.settings import ReaderSettings
from tests.support.command_line import tapgate
from tests.support.processes import UNPRIVILEGED, tapgate_process
from tests.support.waiting import wait_for

COMMANDS = [
    "run",
    "check",
    "probe",
    "init",
    "broker-acl",
    "watch",
    "status",
    "call",
    "sim",
    "demo",
    "bench",
    "log",
]


def test_version():
    assert tapgate_process("--version").stdout == f"tapgate {__version__}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_takes_a_config(command):
    assert "-c, --config" in tapgate(command, "--help").stdout


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("tapgate st", ["status"]), ("tapgate call sam/", ["sam/reset", "sam/apdu"])],
)
def test_shell_completion(typed, offered):
    asking = {
        "_TAPGATE_COMPLETE": "complete_bash",
        "COMP_WORDS": typed,
        "COMP_CWORD": str(typed.count(" ")),
    }
    assert tapgate_process(env=os.environ | asking).stdout.split() == offered


def test_check_shows_what_it_understood(door):
    checked = tapgate("check", cwd=door.config.parent)
    assert checked.returncode == 0
    assert f"Reader front: rfid2 on {door.reader.settings.port}, away_seconds 0.2" in checked.stdout


@pytest.mark.parametrize("command", ["check", "run", "status"])
def test_bad_or_missing_config_ends_the_command_with_a_message(tmp_path, command):
    missing = tapgate_process(command, cwd=tmp_path)
    assert missing.returncode == 1
    assert "tapgate init" in missing.stderr
    (tmp_path / "c.yaml").write_text("id: a\nreaders:\n  r: {model: rfid2, port: p, bauds: 9600}\n")
    bad = tapgate_process(command, cwd=tmp_path, env=os.environ | {"TAPGATE_CONFIG": "c.yaml"})
    assert bad.returncode == 1
    assert bad.stderr == "c.yaml, line 3: readers.r.bauds: unknown key. Did you mean 'baud'?\n"


@pytest.mark.parametrize("words", [["--tarce", "x"], ["-c"], ["extra"]])
def test_mistyped_run_does_not_start(door, words):
    assert tapgate_process("run", *words, cwd=door.config.parent).returncode == 2


@pytest.mark.parametrize("command", ["check", "run", "probe"])
def test_port_without_permission_names_the_dialout_group(door, command):
    (door.config.parent / "front").chmod(0)
    refusal = tapgate_process(command, "-c", door.config, prefix=UNPRIVILEGED)
    assert refusal.returncode == 1
    assert "dialout" in refusal.stderr


def test_init_writes_a_config_that_runs(modules, broker, subscribe, launch, tmp_path):
    rig = modules(
        ReaderSettings("a", "7941m3", "a"),
        ReaderSettings("b", "m102gpc", "b", baud=115200, address=3),
    )
    words = ["init", "a", "b", "--id", "test", "--broker", f"127.0.0.1:{broker.port}"]
    assert "m102gpc at 115200 baud, address 3" in tapgate(*words, cwd=tmp_path).stdout
    found = [(each.model, each.port) for each in load_config(tmp_path / "tapgate.yaml").readers]
    assert found == [(each.settings.model, each.settings.port) for each in rig.values()]
    assert "--force" in tapgate(*words, cwd=tmp_path).stderr
    launch("run", cwd=tmp_path)
    (mqtt := subscribe()).wait_state("reader/reader2/state", available=True)
    assert mqtt.call("bridge/ping")["error"]["cause"] == "unsigned"
    assert tapgate("call", "bridge/ping", cwd=tmp_path).returncode == 0


def test_init_makes_a_private_secret_and_never_replaces_it(door, tmp_path):
    made = tapgate_process("init", "front", "-c", "new.yaml", cwd=tmp_path, umask=0)
    secret = (file := tmp_path / "new.secret").read_text().strip()
    assert len(secret) == 64
    assert file.stat().st_mode & 0o777 == 0o600
    assert secret not in made.stdout + (tmp_path / "new.yaml").read_text()
    assert "Kept" in tapgate("init", "front", "-c", "new.yaml", "--force", cwd=tmp_path).stdout
    assert load_config(tmp_path / "new.yaml").signer.secret == secret.encode()
    tapgate("init", "front", "-c", "open.yaml", "--no-secret", cwd=tmp_path)
    assert load_config(tmp_path / "open.yaml").signer is None


def test_init_writes_nothing_when_no_reader_answers(door, tmp_path):
    door.reader.power(False)
    failed = tapgate("init", "front", "missing", "-c", "new.yaml", cwd=tmp_path)
    assert failed.returncode == 1
    assert all(text in failed.stderr for text in ("nothing answers", "is not there", "TX and RX"))
    assert not (tmp_path / "new.yaml").exists()


@pytest.mark.process
def test_status_tells_by_its_exit_code_whether_all_is_well(door, online):
    bridge, mqtt = online
    well = tapgate("status", "-c", door.config)
    assert well.returncode == 0
    assert "is online" in well.stdout
    assert "rfid2" in well.stdout
    door.reader.line.plug(False)
    mqtt.wait_state("reader/front/state", available=False)
    unplugged = tapgate("status", "-c", door.config)
    assert unplugged.returncode == 1
    assert "front: " in unplugged.stdout
    bridge.stop(signal.SIGKILL)
    mqtt.wait_status("offline")
    dead = tapgate("status", "-c", door.config, "--json")
    assert dead.returncode == 1
    assert json.loads(dead.stdout)["status"] == "offline"
    assert "is offline" in tapgate("call", "-c", door.config, "bridge/ping").stderr
    door.configure(bridge="never_started")
    assert "Start it with" in tapgate("log", "-c", door.config).stderr


def test_call_prints_the_data_or_the_error(door, online):
    def call(*words):
        return tapgate("call", "-c", door.config, *words)

    assert json.loads(call("events/since", '{"seq": 0}').stdout) == {"events": [], "more": False}
    assert call("reader/led", "reader=front", "led=red", "on=true").returncode == 0
    assert door.reader.device.leds["red"]
    refusal = call("reader/beep", "reader=101", "milliseconds=5")
    assert refusal.returncode == 1
    assert refusal.stderr.startswith("not_found: There is no reader '101'.")
    assert "NAME=VALUE" in call("reader/beep", "front").stderr
    assert "not a verb" in call("reader/#").stderr


@pytest.mark.parametrize("words", [["status"], ["watch"], ["call", "bridge/ping"]])
def test_client_without_a_broker_says_so(door, words):
    failed = tapgate(*words, "-c", door.config)
    assert failed.returncode == 1
    assert "Is the broker running?" in failed.stderr


@pytest.mark.off_contract
def test_watch_shows_events_and_outlives_the_broker(door, broker, online, launch):
    plain, as_json = (launch("watch", "-c", door.config, *flags) for flags in ([], ["--json"]))
    as_json.wait_log("is online")
    plain.wait_log("is online")
    online[1].publish("event/card_tapped/x", '{"time": 5, "reader": "\\u001b[2J"}')
    uid = door.tap()
    plain.wait_log(f"card_tapped   {uid}")
    as_json.wait_log(uid)
    assert json.loads(as_json.log.splitlines()[-1])["uid"] == uid
    assert "\x1b" not in plain.log
    broker.kill()
    broker.start()
    plain.wait_log("is online", 2)
    plain.wait_log(door.tap())
    assert plain.stop(signal.SIGINT) == 0


def test_sim_writes_a_config_and_a_trace_of_it_replays(broker, subscribe, launch, tmp_path):
    def run_against(sim, config, *words):
        sim.wait_log("In another terminal")
        path = tmp_path / config
        path.write_text(path.read_text().replace("# port: 1883", f"port: {broker.port}"))
        return launch("run", "-c", path, *words)

    mqtt = subscribe("tapgate/sim")
    sim = launch("sim", "--paced", "--fault", "split", cwd=tmp_path)
    bridge = run_against(sim, "tapgate.yaml", "--trace", tmp_path / "trace")
    bridge.wait_log("ready on", 5)
    mqtt.wait_status("online")
    for number, model in enumerate(["7941m3", "rfid2", "m102gpc", "jmy6", "rc522_uart"]):
        sim.type(f"tap {model} {'046EF0BAE1228' if number < 4 else '302D630'}{number}")
    mqtt.wait("event/card_removed/+", 5)
    mqtt.call("reader/beep", reader="rfid2", milliseconds=50)
    sim.wait_log("rfid2: beep for 50 ms")
    bridge.stop()
    sim.type("quit")
    assert sim.popen.wait(30) == 0
    assert list((tmp_path / "sim").iterdir()) == []

    run_against(
        launch("sim", "--replay", "trace", "-c", "replay.yaml", cwd=tmp_path), "replay.yaml"
    )
    wait_for(lambda: len(mqtt.on("event/#")) == 20)
    events = [(each.topic, each.json["uid"]) for each in mqtt.on("event/#")]
    assert sorted(events[:10]) == sorted(events[10:])
