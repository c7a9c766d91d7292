"""The add-on's entry point: `python addon.py SUPERVISOR_URL DATA_FOLDER CONFIG_FOLDER`."""

import contextlib
import http.client
import json
import os
import subprocess
import sys
import urllib.request
from pathlib import Path
from typing import Any

_TAPGATE = [sys.executable, "-P", "-m", "tapgate"]
_KEYS = {
    "host": "HOST",
    "port": "PORT",
    "username": "USERNAME",
    "password": "PASSWORD",
    "ssl": "TLS",
}


def ask_for_broker(supervisor: str) -> dict[str, Any]:
    token = {"Authorization": f"Bearer {os.environ.get('SUPERVISOR_TOKEN', '')}"}
    request = urllib.request.Request(f"{supervisor}/services/mqtt", headers=token)
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with without_proxy.open(request, timeout=5) as response:
        broker = json.load(response)["data"]
    return {key: broker[key] for key in _KEYS if broker.get(key)} | {"host": broker["host"]}


def find_broker(supervisor: str, kept: Path) -> dict[str, Any]:
    """Doors must not wait for the broker, so the last answer stands in for a missing one."""
    try:
        broker = ask_for_broker(supervisor)
    except (OSError, http.client.HTTPException, ValueError, LookupError, TypeError) as error:
        print(f"The Supervisor names no MQTT broker ({error}).", flush=True)
        with contextlib.suppress(OSError, ValueError):
            return dict(json.loads(kept.read_text()))
        print("Install and start the Mosquitto add-on, then restart this one.", flush=True)
        return {}
    with contextlib.suppress(OSError):
        kept.touch(0o600)
        kept.write_text(json.dumps(broker))
    return broker


def main(supervisor: str, data: Path, folder: Path) -> None:
    for key, value in find_broker(supervisor, data / "broker.json").items():
        os.environ[f"TAPGATE_MQTT_{_KEYS[key]}"] = str(value)
    os.chdir(folder)
    if not Path("tapgate.yaml").exists():
        options = json.loads((data / "options.json").read_text())
        if subprocess.call([*_TAPGATE, "init", f"--id={options['id']}", "--", *options["ports"]]):
            sys.exit("Put the readers' ports under `ports` in the add-on's configuration.")
    if (backup := Path("restore.zip")).exists():
        has_failed = subprocess.call([*_TAPGATE, "restore", backup])
        backup.rename("not-restored.zip" if has_failed else "restored.zip")
    os.execv(sys.executable, [*_TAPGATE, "run"])


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
