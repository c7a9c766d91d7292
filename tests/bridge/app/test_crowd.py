"""A bridge with many ports."""

import os
import signal
import sys
from pathlib import Path

import pytest

from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tests.support.processes import TAPGATE, recorded, write_config
from tests.support.waiting import wait_for

CORES = os.sched_getaffinity(0)
CHILD = """
import os, subprocess, sys, threading
def start():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    code = "import os, tapgate.runtime.cpu_affinity as c; c.leave_shared_core(); "
    code += "print(*os.sched_getaffinity(0))"
    subprocess.run([sys.executable, "-c", code])
threading.Thread(target=start).start()
"""


def test_crowd_outgrows_the_descriptor_limit_and_shares_a_core_until_it_is_small(
    modules, idle_broker, launch, tmp_path
):
    rig = modules(*(ReaderSettings(f"r{n}", "rfid2", f"r{n}") for n in range(32)))
    readers = [reader.settings for reader in rig.values()]
    config = write_config(tmp_path / "tapgate.yaml", readers, idle_broker.port)
    bridge = launch("run", "-c", config, program=["prlimit", "--nofile=100:1000", TAPGATE])
    bridge.wait_log("ready on", 32)
    rig["r31"].place(make_card("302D6303"))
    wait_for(lambda: recorded(tmp_path / "data"))

    def cores_of_threads():
        pid = bridge.popen.pid
        threads = {int(task.name) for task in Path(f"/proc/{pid}/task").iterdir()} - {pid}
        return [set(each) for each in {frozenset(os.sched_getaffinity(t)) for t in threads}]

    wait_for(lambda: [len(cores) for cores in cores_of_threads()] == [1])
    write_config(config, readers[:2], idle_broker.port)
    bridge.popen.send_signal(signal.SIGHUP)
    bridge.wait_log("config: reloaded")
    wait_for(lambda: cores_of_threads() == [CORES])


@pytest.mark.skipif(len(CORES) < 2, reason="this machine has one core")
def test_process_that_a_crowded_bridge_starts_may_use_every_core(launch):
    child = launch("-c", CHILD, program=[sys.executable])
    child.wait_log("\n")
    assert set(map(int, child.log.split())) == CORES
