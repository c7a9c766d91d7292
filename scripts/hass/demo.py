"""`scripts/demo --home-assistant`: the demo on Mosquitto, with Home Assistant beside it."""

import argparse
import contextlib
import sys
import tempfile
from pathlib import Path

from tapgate.bench.processes import mosquitto
from tapgate.cli.demo.cast import BRIDGE, LISTED_UID, MACHINE, WALLET
from tapgate.cli.demo.show import run_show
from tapgate.cli.terminal import until_interrupted
from tapgate.common.errors import TapgateError
from tapgate.sim.broker import reserved_port

from .instance import LOCK, USERNAME, HomeAssistant

_DOORS = ("front", "shed")
_RELOCK = {
    "triggers": [{"trigger": "state", "entity_id": LOCK, "to": "unlocked", "for": 5}],
    "actions": [{"action": "lock.lock", "target": {"entity_id": LOCK}}],
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/demo")
    parser.add_argument("--home-assistant", action="store_true", help="Run Home Assistant too.")
    parser.add_argument("--seconds", type=float, metavar="N", help="Tap cards unattended.")
    seconds = parser.parse_args().seconds
    with until_interrupted(), contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tapgate-demo-")))
        broker = stack.enter_context(mosquitto(folder))
        home = HomeAssistant(folder / "home-assistant", stack.enter_context(reserved_port()))
        stack.callback(home.stop)
        print("Starting Home Assistant.", flush=True)
        home.start()
        home.add_mqtt(broker.port)
        run_show(broker, seconds, when_ready=lambda: _add_bridge(home))


def _add_bridge(home: HomeAssistant) -> None:
    home.wait(lambda: home.add("tapgate", {"bridge_id": BRIDGE}))
    home.unlock_for([LISTED_UID], [home.device_of(f"event.{reader}_card") for reader in _DOORS])
    vending = {"wallet": WALLET, "price": 1.2, "machine": "input_boolean.coffee_machine"}
    vending["reader"] = home.device_of(f"event.{MACHINE}_card")
    home.automate("Coffee", {"use_blueprint": {"path": "tapgate/vend.yaml", "input": vending}})
    home.automate("Lock again", _RELOCK)
    print(f"\nHome Assistant is at {home.url}/config/integrations/integration/tapgate")
    print(f"Log in as {USERNAME} with the password {home.password}")
    print(f"Card a ({LISTED_UID}) opens its Demo lock at {', '.join(_DOORS)}.")
    print("At office the bridge decides by itself: see the device Office door.")
    print("Once card a has been topped up, it pays 1.20 at coffee, and the Coffee machine runs.")
    print(f"A lesson is under way: see {home.url}/class-board, and Tapgate in the sidebar.")
    print("Nothing is kept when you stop.\n")


if __name__ == "__main__":
    try:
        main()
    except TapgateError as error:
        sys.exit(str(error))
