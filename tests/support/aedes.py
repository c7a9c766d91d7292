"""A real Aedes broker on loopback. It speaks only MQTT 3.1.1, and sends retained messages late."""

import subprocess

from tapgate.bench.processes import is_listening
from tests.support.mosquitto import Mosquitto
from tests.support.processes import REPOSITORY
from tests.support.waiting import wait_for


class Aedes(Mosquitto):
    """An Aedes process, which a test controls with the same methods as a `Mosquitto`."""

    def start(self, *settings):
        """Start the broker, and wait until it listens. See `aedes.mjs` for the settings."""
        command = ["node", REPOSITORY / "scripts/node/aedes.mjs", str(self.port), *settings]
        log = self.folder / "aedes.log"
        with log.open("a") as file:
            self.process = subprocess.Popen(command, stderr=file)
        wait_for(lambda: is_listening(self.port), log.read_text)
