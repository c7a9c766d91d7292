"""A peer for the tap benchmark: a Node-RED flow of a serial input, a function and an MQTT output.

The flow takes every seven bytes for a 7941M3's report of a four-byte UID, and publishes the UID.
Run this as `python node_red.py PORT BROKER_PORT TOPIC`. It writes the flow into the current folder,
and then replaces its own process with Node-RED, so that the benchmark measures Node-RED's memory.
"""

import json
import os
import sys
from pathlib import Path

_NODE_TOOLS = Path(__file__).resolve().parents[2] / "scripts/node"
_FUNCTION = 'msg.payload = {uid: msg.payload.toString("hex", 2, 6).toUpperCase()}; return msg;'


def main(port: str, broker_port: str, topic: str) -> None:
    line = {
        "serialport": port,
        "serialbaud": 19200,
        "databits": 8,
        "parity": "none",
        "stopbits": 1,
        "bin": "bin",
        # Counting seven bytes is the node's fastest way to split reports: it waits for no silence.
        "out": "count",
        "newline": "7",
    }
    broker = {"broker": "127.0.0.1", "port": broker_port, "protocolVersion": 4}
    flow = [
        {"id": "line", "type": "serial-port", **line},
        {"id": "broker", "type": "mqtt-broker", **broker},
        {"id": "tab", "type": "tab"},
        {"id": "in", "z": "tab", "type": "serial in", "serial": "line", "wires": [["uid"]]},
        {"id": "uid", "z": "tab", "type": "function", "func": _FUNCTION, "wires": [["out"]]},
        {"id": "out", "z": "tab", "type": "mqtt out", "broker": "broker", "topic": topic, "qos": 1},
    ]
    Path("flows.json").write_text(json.dumps(flow))
    program = f"{_NODE_TOOLS}/node_modules/node-red/red.js"
    options = ["--userDir", str(Path.cwd()), "--settings", f"{_NODE_TOOLS}/node-red-settings.js"]
    os.execvp("node", ["node", program, *options, "flows.json"])


if __name__ == "__main__":
    main(*sys.argv[1:])
