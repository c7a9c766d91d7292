"""`status`."""

import json
from collections.abc import Mapping
from typing import Any

import typer

from tapgate._errors import TapgateError
from tapgate.cli._config_file import DEFAULT_CONFIG
from tapgate.cli._door import show_doors
from tapgate.cli._options import AsJson, ConfigPath
from tapgate.cli._terminal import printable


def status(config: ConfigPath = DEFAULT_CONFIG, as_json: AsJson = False) -> None:
    """Show the bridge, its journal, readers and doors. Exits with 1 unless all are working."""
    from tapgate._config.load import load_config
    from tapgate.cli._request import believed, door_states, require_same_secret, state_in
    from tapgate.mqtt._client import Client

    settings = load_config(config)
    with Client(settings.mqtt, settings.id, settings.signer) as client:
        topics = client.topics
        kept = client.retained(
            topics.status,
            topics.info,
            topics.journal_state,
            topics.reader_state("+"),
            topics.door_state("+"),
        )
        if topics.status not in kept:
            raise TapgateError(
                f"{settings.mqtt.address} knows no bridge '{settings.id}'. Start it with "
                "`tapgate run`; if it is running, its log says why it is not connected."
            )
        state = kept[topics.status].decode(errors="replace")
        if state == "online":
            require_same_secret(client, kept)
            state = state if client.call("bridge/ping", {}, 3) else "not answering"
        kept = believed(client, kept)
    info = state_in(kept.get(topics.info, b""))
    described = info["readers"] if isinstance(info.get("readers"), dict) else {}
    readers = {
        reader: (about if isinstance(about, dict) else {})
        | state_in(kept.get(topics.reader_state(reader), b""))
        # What a dead bridge last said of its readers no longer holds.
        | ({} if state == "online" else {"available": False, "card_present": False})
        for reader, about in described.items()
    }
    journal = state_in(kept.get(topics.journal_state, b""))
    report = {"id": settings.id, "status": state, "version": info.get("version")}
    doors = door_states(topics, kept) if state == "online" else {}
    report |= {"journal": journal, "readers": readers, "doors": doors}
    if as_json:
        print(json.dumps(report))
    else:
        _show_status(report)
    is_available = all(reader.get("available") for reader in readers.values())
    has_problem = any(door.get("problem") for door in doors.values())
    if has_problem or not (state == "online" and journal.get("recording") and is_available):
        raise typer.Exit(1)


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
