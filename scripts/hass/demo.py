"""`scripts/demo --home-assistant`: runs Tapgate's demo with a real Home Assistant beside it.

Both use one Mosquitto. Once the demo's bridge runs, this script adds it to Home Assistant, and
creates automations that open a demo lock and sell coffee. Nothing is kept afterwards.
"""

import argparse
import contextlib
import sys
import tempfile
from pathlib import Path

from tapgate.bench.processes import mosquitto
from tapgate.cli.demo.runner import run_demo
from tapgate.cli.demo.scenario import ADA_UID, BRIDGE_ID, VENDING_READER, WALLET
from tapgate.cli.interrupts import until_interrupted
from tapgate.common.errors import TapgateError
from tapgate.sim.broker import reserved_port

from .instance import LOCK, USERNAME, HomeAssistant

# At these readers Home Assistant, not the bridge, decides whether a card opens the lock.
_LOCK_READERS = ("front", "shed")
_RELOCK_AUTOMATION = {
    "triggers": [{"trigger": "state", "entity_id": LOCK, "to": "unlocked", "for": 5}],
    "actions": [{"action": "lock.lock", "target": {"entity_id": LOCK}}],
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/demo")
    parser.add_argument("--home-assistant", action="store_true", help="Run Home Assistant too.")
    parser.add_argument("--seconds", type=float, metavar="N", help="Tap cards unattended.")
    options = parser.parse_args()
    with until_interrupted(), contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tapgate-demo-")))
        broker = stack.enter_context(mosquitto(folder))
        home = HomeAssistant(folder / "home-assistant", stack.enter_context(reserved_port()))
        stack.callback(home.stop)
        print("Starting Home Assistant.", flush=True)
        home.start()
        home.add_mqtt(broker.port)

        def on_ready() -> None:
            _add_bridge_and_automations(home)
            _print_instructions(home)

        run_demo(broker, options.seconds, on_ready=on_ready)


def _add_bridge_and_automations(home: HomeAssistant) -> None:
    home.wait(lambda: home.add("tapgate", {"bridge_id": BRIDGE_ID}))
    lock_readers = [home.device_of(f"event.{reader}_card") for reader in _LOCK_READERS]
    home.unlock_for([ADA_UID], lock_readers)
    vending = {
        "wallet": WALLET,
        "price": 1.2,
        "machine": "input_boolean.coffee_machine",
        "reader": home.device_of(f"event.{VENDING_READER}_card"),
    }
    home.automate("Coffee", {"use_blueprint": {"path": "tapgate/vend.yaml", "input": vending}})
    home.automate("Lock again", _RELOCK_AUTOMATION)


def _print_instructions(home: HomeAssistant) -> None:
    print(f"\nHome Assistant is at {home.url}/config/integrations/integration/tapgate")
    print(f"Log in as {USERNAME} with the password {home.password}")
    print(f"Card a ({ADA_UID}) opens its Demo lock at {', '.join(_LOCK_READERS)}.")
    print("At office the bridge decides by itself: see the device Office door.")
    print("Once card a has been topped up, it pays 1.20 at coffee, and the Coffee machine runs.")
    print(f"A lesson is under way: see {home.url}/class-board, and Tapgate in the sidebar.")
    print("Nothing is kept when you stop.\n")


if __name__ == "__main__":
    try:
        main()
    except TapgateError as error:
        sys.exit(str(error))
