"""A bridge with many ports: its limit of file descriptors, and the cores that it runs on.

From 32 ports on, the bridge keeps its threads on one core, because handing Python's interpreter
between cores then costs more than their work.
"""

import os
import signal
import sys
from pathlib import Path

import pytest

from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tests.support.processes import TAPGATE, journal_events, write_config
from tests.support.waiting import wait_for

ALL_CORES = os.sched_getaffinity(0)
# Starts a child from a thread that is pinned to one core. The child prints the cores it may use.
PINNED_PARENT = """
import os, subprocess, sys, threading
def start():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    code = "import os, tapgate.runtime.cpu_affinity as c; c.leave_shared_core(); "
    code += "print(*os.sched_getaffinity(0))"
    subprocess.run([sys.executable, "-c", code])
threading.Thread(target=start).start()
"""


def core_sets_of_threads(pid):
    """Return the distinct sets of cores on which a process's threads may run, but for its main."""
    threads = {int(task.name) for task in Path(f"/proc/{pid}/task").iterdir()} - {pid}
    return {frozenset(os.sched_getaffinity(thread)) for thread in threads}


def test_bridge_raises_its_descriptor_limit_and_uses_one_core_while_it_has_many_ports(
    modules, idle_broker, launch, tmp_path
):
    rig = modules(*(ReaderSettings(f"r{n}", "rfid2", f"r{n}") for n in range(32)))
    readers = [reader.settings for reader in rig.values()]
    config = write_config(tmp_path / "tapgate.yaml", readers, idle_broker.port)
    bridge = launch("run", "-c", config, program=["prlimit", "--nofile=100:1000", TAPGATE])
    bridge.wait_log("ready on", 32)
    rig["r31"].place(make_card("302D6303"))
    wait_for(lambda: journal_events(tmp_path / "data"))

    pid = bridge.popen.pid
    wait_for(lambda: [len(cores) for cores in core_sets_of_threads(pid)] == [1])
    write_config(config, readers[:2], idle_broker.port)
    bridge.popen.send_signal(signal.SIGHUP)
    bridge.wait_log("config: reloaded")
    wait_for(lambda: core_sets_of_threads(pid) == {frozenset(ALL_CORES)})


@pytest.mark.skipif(len(ALL_CORES) < 2, reason="this machine has one core")
def test_child_process_of_a_pinned_thread_may_use_every_core(launch):
    child = launch("-c", PINNED_PARENT, program=[sys.executable])
    child.wait_log("\n")
    assert set(map(int, child.log.split())) == ALL_CORES
