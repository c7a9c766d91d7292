"""A peer for the tap benchmark: the least code that gets a tap to MQTT with pyserial and paho.

It takes every seven bytes for a 7941M3's report of a four-byte UID, and checks and stores nothing.
Run it as `python bare_script.py PORT BROKER_PORT TOPIC`.
"""

import json
import socket
import sys

import serial
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

_BAUD = 19200
# A report is two bytes of header, the UID and a checksum.
_REPORT_BYTES = 7
_UID = slice(2, 6)


def main(port: str, broker_port: str, topic: str) -> None:
    client = Client(CallbackAPIVersion.VERSION2)
    client.connect("127.0.0.1", int(broker_port))
    connection = client.socket()
    if isinstance(connection, socket.socket):
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    client.loop_start()
    with serial.Serial(port, _BAUD) as line:
        while report := line.read(_REPORT_BYTES):
            client.publish(topic, json.dumps({"uid": report[_UID].hex().upper()}), qos=1)


if __name__ == "__main__":
    main(*sys.argv[1:])
