"""The examples of CONTRIBUTING.md work when they are added as that page says.

Each test adds them to a copy of the package, and runs the commands of that copy.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.processes import REPOSITORY

PAGES = {
    "current": REPOSITORY / "CONTRIBUTING.md",
    "released": Path(__file__).parent / "samples/released_reader.txt",
}
# The files that have a table of models, and the import that the new row needs in each.
TABLE_IMPORTS = {
    "readers/models.py": "from tapgate.readers.drivers.acme import Acme",
    "sim/rig.py": "from tapgate.sim.acme import SimulatedAcme",
}
PROGRAM = [sys.executable, "-m", "tapgate"]
CONFIG = "id: test\nreaders: {front: {model: acme, port: a}}"


def copy_package_with_acme(folder, version):
    """Copy the package into `folder`, and add the page's three files and two table rows."""
    page = PAGES[version].read_text()
    package = shutil.copytree(REPOSITORY / "bridge/tapgate", folder / "tapgate")
    new_files = re.findall(r"in `(\S+acme\.py)`[^`]*```python\n(.*?)```", page, re.DOTALL)
    assert len(new_files) == 3
    for name, code in new_files:
        # The released page names folders and files with a leading underscore.
        (package / name.replace("/_", "/")).write_text(code)
    rows = re.findall(r'^"acme": .*', page, re.MULTILINE)
    for (name, new_import), row in zip(TABLE_IMPORTS.items(), rows, strict=True):
        table_start = f"{new_import}\nfrom tapgate.readers.framing import acme\n\\g<0>{row}"
        source = (package / name).read_text()
        (package / name).write_text(re.sub(r"(?m)^_?MODELS = {", table_start, source))


@pytest.mark.off_contract
@pytest.mark.parametrize("version", PAGES)
def test_example_reader_reports_a_tap_and_a_removal(broker, subscribe, launch, tmp_path, version):
    copy_package_with_acme(tmp_path, version)
    environment = {**os.environ, "TAPGATE_MQTT_PORT": str(broker.port)}
    options = {"program": PROGRAM, "cwd": tmp_path, "env": environment}
    (tmp_path / "tapgate.yaml").write_text(CONFIG)
    mqtt = subscribe()
    simulator = launch("sim", **options)
    launch("run", **options).wait_log("ready on")
    mqtt.wait_status("online")
    simulator.type("tap front 046EF0BAE12280")
    assert mqtt.wait("event/card_tapped/front")[0].json["uid"] == "046EF0BAE12280"
    assert mqtt.wait("event/card_removed/front")


def test_example_reader_is_probed_fuzzed_and_flooded_without_further_edits(tmp_path):
    copy_package_with_acme(tmp_path, "current")
    script = """
from tapgate.readers.probe import probe
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.rig import simulate
from tests.fuzz.targets import TARGETS
from tests.support.babble import new_cards

with simulate([ReaderSettings("r", "acme", "./port")]) as rig:
    print(*probe(rig["r"].settings.port))
target = TARGETS["acme_general"]
assert all(target.check(seed) for seed in target.seeds())
assert bytes.fromhex("C0000007") in next(new_cards("acme"))
"""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(tmp_path), str(REPOSITORY)])}
    command = [sys.executable, "-c", script]
    printed = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    assert printed == "acme at 9600 baud\n"


@pytest.mark.off_contract
def test_example_verbs_answer_and_the_example_event_is_published(
    door, broker, subscribe, launch, tmp_path
):
    page = PAGES["current"].read_text()
    name_verb, event, knock_verb = re.findall(r"```python\n(.*?)```", page, re.DOTALL)[:3]
    package = shutil.copytree(REPOSITORY / "bridge/tapgate", tmp_path / "tapgate")
    with (package / "events/catalogue.py").open("a") as file:
        file.write(event)
    with (package / "api/verbs/doors.py").open("a") as file:
        file.write("from tapgate.events.catalogue import DOOR_KNOCKED, NoFields\n")
        file.write(name_verb + knock_verb)
    door.configure(doors={"main": {"name": "Main door"}})
    mqtt = subscribe()
    launch("run", program=PROGRAM, cwd=tmp_path)
    mqtt.wait_status("online")

    def call(*words):
        return json.loads(subprocess.check_output([*PROGRAM, "call", *words], cwd=tmp_path))

    assert call("door/name", "door=main") == {"name": "Main door"}
    assert call("door/knock", "door=main") == {}
    assert mqtt.wait("event/door_knocked/main")[0].json["times"] == 1
