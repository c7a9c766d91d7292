"""Runs a real Home Assistant as a process on loopback, and sets it up through its REST API.

The program comes from `.venv-hass`, which `scripts/home-assistant.sh` creates. Its config folder
gets copies of this repository's integration and blueprints.
"""

import contextlib
import http.client
import json
import secrets
import shutil
import subprocess
import time
import urllib.parse
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from tapgate.common.errors import TapgateError
from tapgate.sim.broker import LOOPBACK

USERNAME = "demo"
LOCK = "lock.demo_lock"
"""The entity of a make-believe lock, which home.yaml defines."""

_REPOSITORY = Path(__file__).parents[2]
_HASS_PROGRAM = _REPOSITORY / ".venv-hass/bin/hass"
_WAIT_TIMEOUT_SECONDS = 240
_POLL_SECONDS = 0.05
_STOP_TIMEOUT_SECONDS = 60
_HTTP_TIMEOUT_SECONDS = 60
_LOG_TAIL_CHARACTERS = 4000
_T = TypeVar("_T")


class HomeAssistant:
    """One Home Assistant process with a config folder of its own. It can be stopped and restarted.

    Requests are made as the owner, `USERNAME`. One that Home Assistant refuses raises TapgateError.
    """

    def __init__(self, folder: Path, port: int) -> None:
        self.port = port
        self.url = f"http://{LOOPBACK}:{self.port}"
        self.password = secrets.token_urlsafe(9)
        self.tokens: dict[str, Any] = {}
        self._folder = folder
        self._process: subprocess.Popen[bytes] | None = None
        for part in ("custom_components", "blueprints"):
            shutil.copytree(_REPOSITORY / part, folder / part)
        shutil.copy(Path(__file__).with_name("home.yaml"), folder / "configuration.yaml")
        shutil.copy(Path(__file__).with_name("board.yaml"), folder)
        (folder / "automations.yaml").write_text("[]\n")
        # Home Assistant keeps HTTP settings from YAML for only a five-minute trial, and then
        # listens on every interface. So they are written to its storage instead.
        self._write_storage("http", 1, {"server_host": [LOOPBACK], "server_port": self.port})
        # Skip the onboarding steps that would add integrations which contact the internet.
        skipped_steps = ["core_config", "analytics", "integration"]
        self._write_storage("onboarding", 4, {"done": skipped_steps})

    @property
    def log(self) -> str:
        return (self._folder / "output.log").read_text()

    def start(self) -> None:
        """Start the process, and wait until it is running. The first start creates the owner."""
        command = [
            str(_HASS_PROGRAM),
            "--config",
            str(self._folder),
            "--skip-pip",
            "--log-no-color",
        ]
        with (self._folder / "output.log").open("ab") as log:
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        if not self.tokens:
            self.wait(lambda: self.api("onboarding"))
            self._create_owner()
        self.wait(lambda: self.api("config")["state"] == "RUNNING")

    def stop(self) -> None:
        if process := self._process:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_STOP_TIMEOUT_SECONDS)
            process.kill()
            process.wait()

    def wait(self, condition: Callable[[], _T | None]) -> _T:
        """Poll `condition`, and return its first true result. A failed request counts as false."""
        deadline = time.monotonic() + _WAIT_TIMEOUT_SECONDS
        while self._process and self._process.poll() is None and time.monotonic() < deadline:
            with contextlib.suppress(OSError, TapgateError):
                if result := condition():
                    return result
            time.sleep(_POLL_SECONDS)
        log_tail = self.log[-_LOG_TAIL_CHARACTERS:]
        raise TapgateError(f"Waited for Home Assistant in vain. Its log ends:\n{log_tail}")

    def api(self, path: str, body: Mapping[str, object] | None = None) -> Any:
        """GET a path under /api, or POST `body` to it, and return the JSON response."""
        return self._request(f"/api/{path}", None if body is None else json.dumps(body))

    def state(self, entity_id: str) -> str:
        return str(self.api(f"states/{entity_id}")["state"])

    def add(self, domain: str, answers: Mapping[str, object]) -> str:
        """Add an integration whose config flow has one form, and return its entry's id."""
        form = self.api("config/config_entries/flow", {"handler": domain})
        result = self.api(f"config/config_entries/flow/{form['flow_id']}", answers)
        if result["type"] != "create_entry":
            raise TapgateError(f"Home Assistant did not add {domain}: {result}")
        return str(result["result"]["entry_id"])

    def add_mqtt(self, port: int) -> None:
        without_tls = {"set_client_cert": False, "set_ca_cert": "off"}
        self.add("mqtt", {"broker": LOOPBACK, "port": port, "other_settings": without_tls})

    def device_of(self, entity_id: str) -> str:
        """Wait until an entity is available, and return its device's id."""
        self.wait(lambda: self.state(entity_id) != "unavailable")
        template = f"{{{{ [device_id('{entity_id}')] | to_json }}}}"
        return str(self.api("template", {"template": template})[0])

    def automate(self, name: str, automation: Mapping[str, object]) -> None:
        """Create an automation, and wait until it is on."""
        key = name.lower().replace(" ", "_")
        self.api(f"config/automation/config/{key}", {"alias": name, **automation})
        self.wait(lambda: self.state(f"automation.{key}") == "on")

    def unlock_for(self, cards: Sequence[str], readers: Sequence[str]) -> None:
        """Create an automation that unlocks `LOCK` for these UIDs. `readers` are device ids."""
        inputs = {"readers": readers, "cards": cards, "lock": LOCK}
        blueprint = {"path": "tapgate/unlock_for_cards.yaml", "input": inputs}
        self.automate("Unlock for listed cards", {"use_blueprint": blueprint})

    def tokens_of(self, username: str, password: str) -> dict[str, Any]:
        """Log in as a user, and return their access and refresh tokens."""
        client = {"client_id": f"{self.url}/"}
        start = client | {"handler": ["homeassistant", None], "redirect_uri": f"{self.url}/"}
        flow_id = self._request("/auth/login_flow", json.dumps(start))["flow_id"]
        login = json.dumps(client | {"username": username, "password": password})
        code = self._request(f"/auth/login_flow/{flow_id}", login)["result"]
        return self._exchange_code_for_tokens(code)

    def _create_owner(self) -> None:
        client = {"client_id": f"{self.url}/"}
        login = {"name": "Demo", "username": USERNAME, "password": self.password, "language": "en"}
        code = self.api("onboarding/users", client | login)["auth_code"]
        self.tokens = self._exchange_code_for_tokens(code)

    def _exchange_code_for_tokens(self, code: str) -> dict[str, Any]:
        grant = {"client_id": f"{self.url}/", "grant_type": "authorization_code", "code": code}
        form = urllib.parse.urlencode(grant)
        return dict(self._request("/auth/token", form, "application/x-www-form-urlencoded"))

    def _request(self, path: str, body: str | None, content_type: str = "application/json") -> Any:
        headers = {"Content-Type": content_type}
        if self.tokens:
            headers["Authorization"] = f"Bearer {self.tokens['access_token']}"
        connection = http.client.HTTPConnection(LOOPBACK, self.port, _HTTP_TIMEOUT_SECONDS)
        with contextlib.closing(connection):
            connection.request("GET" if body is None else "POST", path, body, headers)
            response = connection.getresponse()
            text = response.read().decode()
        if response.status >= http.HTTPStatus.BAD_REQUEST:
            raise TapgateError(f"Home Assistant refused {path} with {response.status}: {text}")
        return json.loads(text)

    def _write_storage(self, key: str, version: int, data: Mapping[str, object]) -> None:
        path = self._folder / ".storage" / key
        path.parent.mkdir(exist_ok=True)
        path.write_text(json.dumps({"key": key, "version": version, "data": data}))
