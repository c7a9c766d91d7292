"""What the images would run, without Docker: each Dockerfile is followed in a folder."""

import http.server
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import threading
import tomllib
from pathlib import Path

import pytest
import yaml

from tapgate import __version__
from tapgate.bench.processes import find_mosquitto, is_listening
from tests.support.command_line import tapgate
from tests.support.mosquitto import Subscriber
from tests.support.processes import REPOSITORY, tapgate_process
from tests.support.waiting import wait_for

pytestmark = pytest.mark.timeout(900)

ADD_ON = REPOSITORY / "bridge"
SAMPLES = Path(__file__).parents[1] / "store/samples"
TOKEN, PASSWORD = "the add-on's token", "Ohs4 #ie: $x"


class Image:
    """Its absolute paths are under `root`, and its Python is a new virtual environment."""

    def __init__(self, context, root):
        self.root, self.settings = root, {}
        subprocess.run([sys.executable, "-m", "venv", root / "python"], check=True)
        self.environment = os.environ | {"PATH": f"{root}/python/bin:{os.environ['PATH']}"}
        for line in re.findall(r"^[A-Z]+ .*", (context / "Dockerfile").read_text(), re.MULTILINE):
            name, rest = re.sub(r'(?<=[ "=])/(?=\w)', f"{root}/", line).split(" ", 1)
            self.settings[name] = rest
            if name == "COPY":
                self._copy(context, *rest.split())
            elif name == "ENV":
                self.environment.update([rest.split("=")])
            elif name == "RUN" and rest.startswith("pip"):
                words = [each for each in shlex.split(rest) if each != "--no-cache-dir"]
                subprocess.run(words, env=self.environment, check=True, capture_output=True)

    def command(self, name):
        return json.loads(self.settings[name][self.settings[name].index("[") :])

    def _copy(self, context, *names):
        for source in (context / name for name in names[:-1]):
            Path(names[-1]).mkdir(parents=True, exist_ok=True)
            if source.is_dir():
                shutil.copytree(source, names[-1], dirs_exist_ok=True)
            else:
                shutil.copy(source, names[-1])


@pytest.fixture
def supervisor(stack):
    """Answers as the Supervisor does, with its `service` if it has one."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            status, answer = 200, {"result": "ok", "data": server.service}
            if (self.path, self.headers["Authorization"]) != ("/services/mqtt", f"Bearer {TOKEN}"):
                status, answer = 401, {}
            elif not server.service:
                status, answer = 400, {"result": "error", "message": "Service not enabled"}
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(answer).encode())

    server = stack.enter_context(http.server.HTTPServer(("127.0.0.1", 0), Handler))
    server.service = None
    threading.Thread(target=server.serve_forever, daemon=True).start()
    stack.callback(server.shutdown)
    return server


@pytest.mark.full
def test_image_runs_with_the_compose_files_broker(door, launch, stack, reserve_port, tmp_path):
    compose = yaml.safe_load((REPOSITORY / "compose.yaml").read_text())
    service, port = compose["services"]["tapgate"], reserve_port()
    assert service["environment"]["TAPGATE_MQTT_HOST"] == "mosquitto"
    assert compose["services"]["mosquitto"]["ports"] == ["127.0.0.1:1883:1883"]
    settings = compose["configs"]["mosquitto"]["content"]
    assert settings.count("listener 1883\n") == 1
    (file := tmp_path / "broker.conf").write_text(settings.replace("1883", f"{port} 127.0.0.1"))
    launch("-c", file, program=[find_mosquitto()])
    wait_for(lambda: is_listening(port))

    image = Image(REPOSITORY, tmp_path / "image")
    (folder := Path(image.settings["WORKDIR"])).mkdir()
    assert f"./tapgate-home:/{folder.name}" in service["volumes"]
    broker = {"TAPGATE_MQTT_HOST": "127.0.0.1", "TAPGATE_MQTT_PORT": str(port)}
    inside = {"cwd": folder, "env": image.environment | broker}
    entry = image.command("ENTRYPOINT")
    subprocess.run(
        [*entry, "init", door.reader.settings.port, "--id", "test"], check=True, **inside
    )
    assert subprocess.run(image.command("HEALTHCHECK"), **inside).returncode == 1
    stack.callback((mqtt := Subscriber(port)).close)
    bridge = launch(*image.command("CMD"), program=entry, **inside)
    mqtt.wait_status("online")
    mqtt.wait_state("reader/reader1/state", available=True)
    assert door.tap() == mqtt.wait("event/card_tapped/+")[0].json["uid"]
    assert subprocess.run(image.command("HEALTHCHECK"), **inside).returncode == 0
    assert bridge.stop() == 0


def test_compose_file_gives_the_hosts_zone_without_replacing_utc(tmp_path):
    service = yaml.safe_load((REPOSITORY / "compose.yaml").read_text())["services"]["tapgate"]
    target = dict(volume.split(":")[:2] for volume in service["volumes"])["/etc/localtime"]
    # Docker follows a link at the target, and the image's /etc/localtime leads to Etc/UTC.
    assert not target.startswith(("/etc/localtime", "/usr/share/zoneinfo"))
    mounted = shutil.copy("/usr/share/zoneinfo/Asia/Shanghai", tmp_path)
    zone = {"TZ": service["environment"]["TZ"].replace(target, mounted)}
    program = "import datetime; print(datetime.datetime.now().astimezone().utcoffset())"
    offset = subprocess.check_output([sys.executable, "-c", program], env=zone, text=True)
    assert offset == "8:00:00\n"


@pytest.mark.full
def test_add_on_from_its_first_start_to_a_restore(
    reserve_port, door, idle_broker, subscribe, supervisor, launch, tmp_path
):
    users, port = tmp_path / "users", reserve_port()
    subprocess.run(["mosquitto_passwd", "-b", "-c", users, "addons", PASSWORD], check=True)
    idle_broker.start(f"listener {port} 127.0.0.1", f"password_file {users}")
    mqtt, image = subscribe(), Image(ADD_ON, tmp_path / "image")
    python, script, url, data, folder = image.command("CMD")
    assert url == "http://supervisor"
    (data := Path(data)).mkdir()
    (folder := Path(folder)).mkdir()

    def start(**options):
        defaults = yaml.safe_load((ADD_ON / "config.yaml").read_text())["options"]
        (data / "options.json").write_text(json.dumps(defaults | options))
        words = [script, f"http://127.0.0.1:{supervisor.server_port}", data, folder]
        return launch(*words, program=[python], env=image.environment | {"SUPERVISOR_TOKEN": TOKEN})

    first = start()
    assert first.popen.wait(60) == 1
    assert "start the Mosquitto add-on" in first.log
    assert "under `ports`" in first.log

    supervisor.service = {
        "addon": "core_mosquitto",
        "host": "127.0.0.1",
        "port": port,
        "ssl": False,
    }
    supervisor.service |= {"username": "addons", "password": PASSWORD, "protocol": "3.1.1"}
    second = start(id="test", ports=[door.reader.settings.port])
    mqtt.wait_status("online")
    mqtt.wait_state("reader/reader1/state", available=True)
    assert door.tap() == mqtt.wait("event/card_tapped/+")[0].json["uid"]
    assert PASSWORD not in second.log + (folder / "tapgate.yaml").read_text()
    assert second.stop() == 0
    mqtt.wait_status("offline")

    supervisor.service = None
    shutil.copy(SAMPLES / "backup-1.zip", folder / "restore.zip")
    third = start()
    mqtt.wait_status("online")
    assert "Restored" in third.log
    assert not (folder / "restore.zip").exists()
    open_door = os.environ | {"TAPGATE_MQTT_PORT": str(idle_broker.port)}
    assert "Ana García" in tapgate_process("people", "list", cwd=folder, env=open_door).stdout


def test_add_on_keeps_in_step_with_the_package():
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["project"]
    needed = project["dependencies"] + project["optional-dependencies"]["metrics"]
    assert (ADD_ON / "requirements.txt").read_text().splitlines()[1:] == needed
    add_on = yaml.safe_load((ADD_ON / "config.yaml").read_text())
    named = yaml.safe_load((ADD_ON / "translations/en.yaml").read_text())["configuration"]
    assert add_on["version"] == __version__
    assert add_on["options"].keys() == add_on["schema"].keys() == named.keys()
    # The Supervisor takes every such file for an add-on.
    found = (p.relative_to(REPOSITORY) for p in REPOSITORY.glob("[!.]*/**/config.*"))
    others = [p for p in found if p.suffix in (".yaml", ".yml", ".json")]
    assert [str(p) for p in others if "node_modules" not in p.parts] == ["bridge/config.yaml"]


def test_variables_name_the_broker_unless_the_config_has_a_host(door):
    def check(**variables):
        named = {f"TAPGATE_MQTT_{key}": value for key, value in variables.items()}
        done = tapgate("check", "-c", door.config, env=os.environ | named)
        return done.stdout + done.stderr

    assert f"Broker mq.invalid:{door.port} and a login" in check(HOST="mq.invalid", USERNAME="u")
    assert "TAPGATE_MQTT_TLS: expected true" in check(TLS="perhaps")
    door.configure(mqtt={"host": "localhost"})
    assert f"Broker localhost:{door.port}, topics" in check(HOST="mq.invalid", USERNAME="u")
