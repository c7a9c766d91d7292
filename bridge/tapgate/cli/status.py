"""`tapgate status`: shows whether the bridge, its journal, its readers and its doors are working.

The command asks the bridge for `bridge/status`. If no bridge answers, it shows what the broker's
retained messages last said. Docker's health check uses the exit status.
"""

import json
from collections.abc import Mapping
from typing import Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.door_table import print_doors
from tapgate.cli.options import AsJson, ConfigPath
from tapgate.cli.request import fetch_status
from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config
from tapgate.config.settings import Config
from tapgate.mqtt.client import Client, json_object
from tapgate.mqtt.topics import ONLINE

# A signed retained message has these fields besides the state itself.
_SIGNATURE_FIELDS = ("run", "revision", "sig")


def status(config: ConfigPath = DEFAULT_CONFIG, as_json: AsJson = False) -> None:
    """Show the bridge, its journal, readers and doors. Exits with 1 unless all are working."""
    settings = load_config(config)
    with Client(settings.mqtt, settings.id, settings.signer) as client:
        topics = client.topics
        client.fetch_retained(
            topics.status, topics.info, topics.journal_state, topics.reader_state("+")
        )
        if data := fetch_status(client):
            report = _build_report(settings.id, "online", data)
        else:
            report = _report_from_retained_messages(client, settings)

    if as_json:
        print(json.dumps(report))
    else:
        _print_report(report)
    if not _is_healthy(report):
        raise typer.Exit(1)


def _build_report(bridge_id: str, bridge_status: str, data: Mapping[str, Any]) -> dict[str, Any]:
    """Return what `--json` prints. `data` has the shape of the response to `bridge/status`."""
    info = data["info"]
    readers = {}
    for reader, description in _dict_or_empty(info.get("readers")).items():
        readers[reader] = _dict_or_empty(description) | data["readers"].get(reader, {})
    return {
        "id": bridge_id,
        "status": bridge_status,
        "version": info.get("version"),
        "journal": data["journal"],
        "readers": readers,
        "doors": dict(sorted(data["doors"].items())),
    }


def _report_from_retained_messages(client: Client, settings: Config) -> dict[str, Any]:
    """Return the report for a bridge that does not answer."""
    topics = client.topics
    if topics.status not in client.retained:
        raise TapgateError(
            f"{settings.mqtt.address} knows no bridge '{settings.id}'. Start it with "
            "`tapgate run`; if it is running, its log says why it is not connected."
        )
    info = _retained_state(client, topics.info)
    readers = {}
    for reader in _dict_or_empty(info.get("readers")):
        state = _retained_state(client, topics.reader_state(reader))
        # Whatever the bridge last said, a reader does not work without it.
        readers[reader] = state | {"available": False, "card_present": False}
    journal = _retained_state(client, topics.journal_state)

    bridge_status = "not answering" if client.retained[topics.status] == ONLINE else "offline"
    data = {"info": info, "journal": journal, "readers": readers, "doors": {}}
    return _build_report(settings.id, bridge_status, data)


def _retained_state(client: Client, topic: str) -> dict[str, Any]:
    """Return the state on a topic, or an empty one if it is missing or wrongly signed."""
    payload = client.retained.get(topic, b"")
    if not client.has_valid_signature(topic, payload):
        return {}
    state = json_object(payload)
    return {name: value for name, value in state.items() if name not in _SIGNATURE_FIELDS}


def _is_healthy(report: Mapping[str, Any]) -> bool:
    return (
        report["status"] == "online"
        and bool(report["journal"].get("recording"))
        and all(reader.get("available") for reader in report["readers"].values())
        and not any(door.get("problem") for door in report["doors"].values())
    )


def _print_report(report: Mapping[str, Any]) -> None:
    print(printable(f"Bridge {report['id']} is {report['status']} (version {report['version']})."))
    if not report["journal"].get("recording"):
        print(printable(f"The journal is not recording: {report['journal'].get('message')}"))
    _print_readers(report["readers"])
    if report["doors"]:
        print_doors(report["doors"])


def _print_readers(readers: Mapping[str, Mapping[str, Any]]) -> None:
    from rich.console import Console
    from rich.table import Table

    table = Table(
        "Reader", "Model", "State", "Card", "LEDs lit", "Errors", box=None, pad_edge=False
    )
    for reader, state in readers.items():
        leds = _dict_or_empty(state.get("leds"))
        errors = _dict_or_empty(state.get("errors"))
        cells = [
            reader,
            state.get("model"),
            "available" if state.get("available") else "unavailable",
            "present" if state.get("card_present") else "-",
            ", ".join(led for led, is_lit in leds.items() if is_lit) or "-",
            ", ".join(f"{kind} {count}" for kind, count in errors.items() if count) or "-",
        ]
        table.add_row(*map(printable, cells))
    Console(markup=False, emoji=False, highlight=False).print(table)
    for reader, state in readers.items():
        if state.get("problem"):
            print(printable(f"{reader}: {state['problem']}"))


def _dict_or_empty(value: object) -> dict[str, Any]:
    """Guard against a retained message of the wrong shape, which anyone may have published."""
    return value if isinstance(value, dict) else {}
