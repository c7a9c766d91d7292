"""The sixth reader of CONTRIBUTING.md, added to a copy of the package as that page says."""

import os
import re
import shutil
import sys

import pytest

from tests.support.processes import REPOSITORY

PAGE = (REPOSITORY / "CONTRIBUTING.md").read_text()
IMPORTS = {
    "readers/_models.py": "from tapgate.readers._drivers.acme import Acme",
    "sim/_site.py": "from tapgate.sim._acme import SimulatedAcme",
}


@pytest.mark.off_contract
def test_sixth_reader_taps(broker, subscribe, launch, tmp_path):
    package = shutil.copytree(REPOSITORY / "bridge/tapgate", tmp_path / "tapgate")
    for name, code in re.findall(r"in `(\S+\.py)`[^`]*```python\n(.*?)```", PAGE, re.DOTALL):
        (package / name).write_text(code)
    rows = re.findall(r'^"acme": .*', PAGE, re.MULTILINE)
    for (name, line), row in zip(IMPORTS.items(), rows, strict=True):
        table = f"{line}\nfrom tapgate.readers._framing import acme\n\\g<0>{row}"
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
