"""`status`."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.door import show_doors
from tapgate.cli.options import AsJson, ConfigPath
from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError

if TYPE_CHECKING:
    from tapgate.config.settings import Config
    from tapgate.mqtt.client import Client

_SEAL = ("run", "revision", "sig")


def status(config: ConfigPath = DEFAULT_CONFIG, as_json: AsJson = False) -> None:
    """Show the bridge, its journal, readers and doors. Exits with 1 unless all are working."""
    from tapgate.cli.request import ask_status
    from tapgate.config.load import load_config
    from tapgate.mqtt.client import Client

    settings = load_config(config)
    with Client(settings.mqtt, settings.id, settings.signer) as client:
        topics = client.topics
        client.peek(topics.status, topics.info, topics.journal_state, topics.reader_state("+"))
        answer = ask_status(client)
        known = answer or _last_known(client, settings)
    info = known["info"]
    described = info["readers"] if isinstance(info.get("readers"), dict) else {}
    readers = {
        reader: (about if isinstance(about, dict) else {}) | known["readers"].get(reader, {})
        for reader, about in described.items()
    }
    doors = dict(sorted(known["doors"].items()))
    state = "online" if answer else known["status"]
    report = {"id": settings.id, "status": state, "version": info.get("version")}
    report |= {"journal": known["journal"], "readers": readers, "doors": doors}
    if as_json:
        print(json.dumps(report))
    else:
        _show_status(report)
    is_available = all(reader.get("available") for reader in readers.values())
    has_problem = any(door.get("problem") for door in doors.values())
    if has_problem or not (answer and known["journal"].get("recording") and is_available):
        raise typer.Exit(1)


def _last_known(client: "Client", settings: "Config") -> dict[str, Any]:
    """What the retained messages say of a bridge that does not answer."""
    from tapgate.mqtt.client import json_object
    from tapgate.mqtt.topics import ONLINE

    topics = client.topics
    if topics.status not in client.retained:
        raise TapgateError(
            f"{settings.mqtt.address} knows no bridge '{settings.id}'. Start it with "
            "`tapgate run`; if it is running, its log says why it is not connected."
        )

    def state_on(topic: str) -> dict[str, Any]:
        payload = client.retained.get(topic, b"")
        state = json_object(payload) if client.trusts(topic, payload) else {}
        return {name: value for name, value in state.items() if name not in _SEAL}

    info = state_on(topics.info)
    readers = info["readers"] if isinstance(info.get("readers"), dict) else {}
    # What a dead bridge last said of its readers no longer holds.
    gone = {"available": False, "card_present": False}
    return {
        "status": "not answering" if client.retained[topics.status] == ONLINE else "offline",
        "info": info,
        "journal": state_on(topics.journal_state),
        "readers": {reader: state_on(topics.reader_state(reader)) | gone for reader in readers},
        "doors": {},
    }


def _show_status(report: Mapping[str, Any]) -> None:
    from rich.console import Console
    from rich.table import Table

    print(printable(f"Bridge {report['id']} is {report['status']} (version {report['version']})."))
    if not report["journal"].get("recording"):
        print(printable(f"The journal is not recording: {report['journal'].get('message')}"))
    table = Table(
        "Reader", "Model", "State", "Card", "LEDs lit", "Errors", box=None, pad_edge=False
    )
    for reader, state in report["readers"].items():
        leds, errors = (state.get(key) for key in ("leds", "errors"))
        lit = [led for led, on in leds.items() if on] if isinstance(leds, dict) else []
        counts = errors.items() if isinstance(errors, dict) else []
        cells = [
            reader,
            state.get("model"),
            "available" if state.get("available") else "unavailable",
            "present" if state.get("card_present") else "-",
            ", ".join(lit) or "-",
            ", ".join(f"{name} {count}" for name, count in counts if count) or "-",
        ]
        table.add_row(*map(printable, cells))
    Console(markup=False, emoji=False, highlight=False).print(table)
    for reader, state in report["readers"].items():
        if state.get("problem"):
            print(printable(f"{reader}: {state['problem']}"))
    if report["doors"]:
        show_doors(report["doors"])
