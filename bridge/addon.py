"""The entry point of the Home Assistant add-on, which prepares for `tapgate run` and becomes it.

Usage: python addon.py SUPERVISOR_URL DATA_FOLDER CONFIG_FOLDER

At each start it asks the Supervisor for the MQTT broker, and passes that to the bridge in
TAPGATE_MQTT_ variables. At the first start it writes tapgate.yaml from the add-on's options. If the
user has put a restore.zip beside that file, it restores it.

DATA_FOLDER is private to the add-on, and has the options. The user can open CONFIG_FOLDER.
"""

import contextlib
import http.client
import json
import os
import subprocess
import sys
import urllib.request
from pathlib import Path
from typing import Any

# With -P, Python imports nothing from the current folder, which the user can write to.
_TAPGATE = [sys.executable, "-P", "-m", "tapgate"]
_SUPERVISOR_TIMEOUT_SECONDS = 5
# The variable for each field of the Supervisor's answer.
_BROKER_VARIABLES = {
    "host": "TAPGATE_MQTT_HOST",
    "port": "TAPGATE_MQTT_PORT",
    "username": "TAPGATE_MQTT_USERNAME",
    "password": "TAPGATE_MQTT_PASSWORD",
    "ssl": "TAPGATE_MQTT_TLS",
}


def main(supervisor_url: str, data_folder: Path, config_folder: Path) -> None:
    broker = _find_broker(supervisor_url, cache_file=data_folder / "broker.json")
    for field, value in broker.items():
        os.environ[_BROKER_VARIABLES[field]] = str(value)
    os.chdir(config_folder)
    if not Path("tapgate.yaml").exists():
        _write_first_config(data_folder / "options.json")
    _restore_backup_if_present()
    os.execv(sys.executable, [*_TAPGATE, "run"])


def _find_broker(supervisor_url: str, cache_file: Path) -> dict[str, Any]:
    """Return the Supervisor's broker, or else the one that it named last time, or else nothing.

    This does not wait or retry, because doors must work without a broker.
    """
    try:
        broker = _ask_supervisor_for_broker(supervisor_url)
    except (OSError, http.client.HTTPException, ValueError, LookupError, TypeError) as error:
        print(f"The Supervisor names no MQTT broker ({error}).", flush=True)
        with contextlib.suppress(OSError, ValueError):
            return dict(json.loads(cache_file.read_text()))
        print("Install and start the Mosquitto add-on, then restart this one.", flush=True)
        return {}
    with contextlib.suppress(OSError):
        cache_file.touch(0o600)  # It will hold the broker's password.
        cache_file.write_text(json.dumps(broker))
    return broker


def _ask_supervisor_for_broker(supervisor_url: str) -> dict[str, Any]:
    """Return the broker's host, and those of its other fields that are set."""
    headers = {"Authorization": f"Bearer {os.environ.get('SUPERVISOR_TOKEN', '')}"}
    request = urllib.request.Request(f"{supervisor_url}/services/mqtt", headers=headers)
    opener_without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener_without_proxy.open(request, timeout=_SUPERVISOR_TIMEOUT_SECONDS) as response:
        service = json.load(response)["data"]
    broker = {field: service[field] for field in _BROKER_VARIABLES if service.get(field)}
    broker["host"] = service["host"]  # An answer without a host raises KeyError here.
    return broker


def _write_first_config(options_file: Path) -> None:
    options = json.loads(options_file.read_text())
    command = [*_TAPGATE, "init", f"--id={options['id']}", "--", *options["ports"]]
    if subprocess.call(command) != 0:
        sys.exit("Put the readers' ports under `ports` in the add-on's configuration.")


def _restore_backup_if_present() -> None:
    """Restore restore.zip, and rename it so that the next start does not restore it again."""
    backup = Path("restore.zip")
    if backup.exists():
        is_restored = subprocess.call([*_TAPGATE, "restore", backup]) == 0
        backup.rename("restored.zip" if is_restored else "not-restored.zip")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
