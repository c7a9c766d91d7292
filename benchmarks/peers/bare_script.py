"""The least that pyserial and paho can do with a 7941M3's four-byte report.

Run as `python bare_script.py PORT BROKER_PORT TOPIC`.
"""

import json
import socket
import sys

import serial
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion


def main(port: str, broker_port: str, topic: str) -> None:
    client = Client(CallbackAPIVersion.VERSION2)
    client.connect("127.0.0.1", int(broker_port))
    if isinstance(connection := client.socket(), socket.socket):
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    client.loop_start()
    with serial.Serial(port, 19200) as line:
        while report := line.read(7):
            client.publish(topic, json.dumps({"uid": report[2:6].hex().upper()}), qos=1)


if __name__ == "__main__":
    main(*sys.argv[1:])
