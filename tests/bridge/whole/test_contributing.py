"""The sixth reader of CONTRIBUTING.md, added to a copy of the package as that page says."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from tests.support.processes import REPOSITORY

PAGES = {
    "current": REPOSITORY / "CONTRIBUTING.md",
    "released": Path(__file__).parent / "samples/released_reader.txt",
}
IMPORTS = {
    "readers/models.py": "from tapgate.readers.drivers.acme import Acme",
    "sim/rig.py": "from tapgate.sim.acme import SimulatedAcme",
}


@pytest.mark.off_contract
@pytest.mark.parametrize("version", PAGES)
def test_sixth_reader_taps(broker, subscribe, launch, tmp_path, version):
    page = PAGES[version].read_text()
    package = shutil.copytree(REPOSITORY / "bridge/tapgate", tmp_path / "tapgate")
    for name, code in re.findall(r"in `(\S+\.py)`[^`]*```python\n(.*?)```", page, re.DOTALL):
        (package / name.replace("/_", "/")).write_text(code)
    rows = re.findall(r'^"acme": .*', page, re.MULTILINE)
    for (name, line), row in zip(IMPORTS.items(), rows, strict=True):
        table = f"{line}\nfrom tapgate.readers.framing import acme\n\\g<0>{row}"
        (package / name).write_text(
            re.sub(r"(?m)^_?MODELS = {", table, (package / name).read_text())
        )

    environment = {**os.environ, "TAPGATE_MQTT_PORT": str(broker.port)}
    options = {"program": [sys.executable, "-m", "tapgate"], "cwd": tmp_path, "env": environment}
    (tmp_path / "tapgate.yaml").write_text("id: test\nreaders: {front: {model: acme, port: a}}")
    mqtt, simulator = subscribe(), launch("sim", **options)
    launch("run", **options).wait_log("ready on")
    mqtt.wait_status("online")
    simulator.type("tap front 046EF0BAE12280")
    assert mqtt.wait("event/card_tapped/front")[0].json["uid"] == "046EF0BAE12280"
    assert mqtt.wait("event/card_removed/front")
