"""What Prometheus gets."""

import socket
import subprocess
import urllib.request

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tapgate.bench.processes import is_listening
from tests.support.building import ANA, STRANGER
from tests.support.processes import REPOSITORY
from tests.support.waiting import wait_for


def page(port):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://127.0.0.1:{port}/metrics") as response:
        return response.read().decode()


def scrape(port):
    samples = (each for f in text_string_to_metric_families(page(port)) for each in f.samples)
    return {
        (s.name.removeprefix("tapgate_"), *map(s.labels.get, sorted(s.labels))): s.value
        for s in samples
    }


def listeners(rig):
    sockets = subprocess.run(["ss", "-Hltnp"], capture_output=True, text=True, check=True).stdout
    pid = f"pid={rig.bridge.popen.pid},"
    return [line.split()[3] for line in sockets.splitlines() if pid in line]


@pytest.mark.process
def test_figures_follow_taps_readers_doors_and_the_broker(building, broker, reserve_port):
    port = reserve_port()
    rig = building(config={"metrics": {"port": port}}, unlock_seconds=600)
    assert listeners(rig) == [f"127.0.0.1:{port}"]
    for uid in (ANA, STRANGER, STRANGER):
        rig.tap(uid)
    rig.state(locked=False)
    figures = scrape(port)
    assert figures["events_total", "", "front", "card_tapped"] == 3
    assert figures["events_total", "unknown_card", "main", "access_denied"] == 2
    assert figures["door_locked", "main"] == 0
    assert figures["door_mode", "main", "normal"] == 1
    assert figures["reader_available", "front"] == figures[("broker_connected",)] == 1
    assert figures[("process_resident_memory_bytes",)] > figures["store_bytes", "access.db"] > 0
    assert not any(private in page(port) for private in (ANA, "García"))
    manual = (REPOSITORY / "docs/running.md").read_text()
    assert [n for n, *_ in figures if f"`{n}`" not in manual and not n.startswith("process_")] == []

    broker.kill()
    rig.place(STRANGER)
    wait_for(lambda: scrape(port)[("backlog_events",)] >= 2)
    rig.reader.line.plug(False)
    wait_for(lambda: scrape(port)["reader_errors_total", "disconnects", "front"] == 1)
    assert scrape(port)["reader_available", "front"] == scrape(port)[("broker_connected",)] == 0


@pytest.mark.process
def test_nothing_listens_until_the_config_says_so_and_a_taken_port_is_refused(
    building, reserve_port
):
    rig = building()
    assert listeners(rig) == []

    def reload(**more):
        rig.configure(doors={"main": {}}, **more)
        rig.bridge.reload()

    reload(metrics={"port": (port := reserve_port())})
    rig.bridge.wait_log("reloaded")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        reload(metrics={"port": taken.getsockname()[1]})
        rig.bridge.wait_log("Address already in use")
    assert scrape(port)[("journal_recording",)] == 1
    reload(metrics="off")
    wait_for(lambda: not is_listening(port))
