"""The Prometheus endpoint: its metrics, and that it listens only where the config says."""

import socket
import subprocess
import urllib.request

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tapgate.bench.processes import is_listening
from tests.support.building import ANA, STRANGER
from tests.support.processes import REPOSITORY
from tests.support.waiting import wait_for


def fetch_metrics(port):
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with without_proxy.open(f"http://127.0.0.1:{port}/metrics") as response:
        return response.read().decode()


def scrape(port):
    """Return each sample's value, by its name and its labels' values in order of their names."""
    metrics = {}
    for family in text_string_to_metric_families(fetch_metrics(port)):
        for sample in family.samples:
            label_values = [sample.labels[label] for label in sorted(sample.labels)]
            metrics[sample.name.removeprefix("tapgate_"), *label_values] = sample.value
    return metrics


def listening_addresses(rig):
    sockets = subprocess.run(["ss", "-Hltnp"], capture_output=True, text=True, check=True).stdout
    pid = f"pid={rig.bridge.popen.pid},"
    return [line.split()[3] for line in sockets.splitlines() if pid in line]


@pytest.mark.process
def test_metrics_follow_taps_readers_doors_and_the_broker(building, broker, reserve_port):
    port = reserve_port()
    rig = building(config={"metrics": {"port": port}}, unlock_seconds=600)
    assert listening_addresses(rig) == [f"127.0.0.1:{port}"]
    for uid in (ANA, STRANGER, STRANGER):
        rig.tap(uid)
    rig.wait_door_state(locked=False)
    metrics = scrape(port)
    assert metrics["events_total", "", "front", "card_tapped"] == 3
    assert metrics["events_total", "unknown_card", "main", "access_denied"] == 2
    assert metrics["door_locked", "main"] == 0
    assert metrics["door_mode", "main", "normal"] == 1
    assert metrics["reader_available", "front"] == 1
    assert metrics[("broker_connected",)] == 1
    assert metrics["store_bytes", "access.db"] > 0
    assert metrics[("process_resident_memory_bytes",)] > metrics["store_bytes", "access.db"]
    assert ANA not in fetch_metrics(port)
    assert "García" not in fetch_metrics(port)
    manual = (REPOSITORY / "docs/running.md").read_text()
    own_names = [name for name, *_ in metrics if not name.startswith("process_")]
    assert [name for name in own_names if f"`{name}`" not in manual] == []

    broker.kill()
    rig.place(STRANGER)
    wait_for(lambda: scrape(port)[("backlog_events",)] >= 2)
    rig.reader.line.plug(False)
    wait_for(lambda: scrape(port)["reader_errors_total", "disconnects", "front"] == 1)
    assert scrape(port)["reader_available", "front"] == 0
    assert scrape(port)[("broker_connected",)] == 0


@pytest.mark.process
def test_nothing_listens_until_the_config_says_so_and_a_taken_port_is_refused(
    building, reserve_port
):
    rig = building()
    assert listening_addresses(rig) == []

    def reload(**more):
        rig.configure(doors={"main": {}}, **more)
        rig.bridge.reload()

    port = reserve_port()
    reload(metrics={"port": port})
    rig.bridge.wait_log("reloaded")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        reload(metrics={"port": taken.getsockname()[1]})
        rig.bridge.wait_log("Address already in use")
    assert scrape(port)[("journal_recording",)] == 1
    reload(metrics="off")
    wait_for(lambda: not is_listening(port))
