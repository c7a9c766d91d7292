"""Home Assistant as a process on loopback, set up through its REST interface."""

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
_REPOSITORY = Path(__file__).parents[2]
_HASS = _REPOSITORY / ".venv-hass/bin/hass"
_PATIENCE_SECONDS = 240
_T = TypeVar("_T")


class HomeAssistant:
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
        # Given in YAML, these are on trial for five minutes, and then it listens everywhere.
        self._store("http", 1, {"server_host": [LOOPBACK], "server_port": self.port})
        # Taking these steps would add integrations that call out to the internet.
        self._store("onboarding", 4, {"done": ["core_config", "analytics", "integration"]})

    @property
    def log(self) -> str:
        return (self._folder / "output.log").read_text()

    def start(self) -> None:
        """Returns once it is running and has its one user."""
        command = [str(_HASS), "--config", str(self._folder), "--skip-pip", "--log-no-color"]
        with (self._folder / "output.log").open("ab") as log:
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        if not self.tokens:
            self.wait(lambda: self.api("onboarding"))
            self._add_user()
        self.wait(lambda: self.api("config")["state"] == "RUNNING")

    def stop(self) -> None:
        if process := self._process:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(60)
            process.kill()
            process.wait()

    def wait(self, condition: Callable[[], _T | None]) -> _T:
        """The first true result. A request that fails meanwhile counts as a false one."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while self._process and self._process.poll() is None and time.monotonic() < deadline:
            with contextlib.suppress(OSError, TapgateError):
                if result := condition():
                    return result
            time.sleep(0.05)
        raise TapgateError(f"Waited for Home Assistant in vain. Its log ends:\n{self.log[-4000:]}")

    def api(self, path: str, body: Mapping[str, object] | None = None) -> Any:
        return self._request(f"/api/{path}", None if body is None else json.dumps(body))

    def state(self, entity_id: str) -> str:
        return str(self.api(f"states/{entity_id}")["state"])

    def add(self, domain: str, answers: Mapping[str, object]) -> str:
        """Add an integration whose flow has one form, and return its entry's id."""
        form = self.api("config/config_entries/flow", {"handler": domain})
        result = self.api(f"config/config_entries/flow/{form['flow_id']}", answers)
        if result["type"] != "create_entry":
            raise TapgateError(f"Home Assistant did not add {domain}: {result}")
        return str(result["result"]["entry_id"])

    def add_mqtt(self, port: int) -> None:
        plain = {"set_client_cert": False, "set_ca_cert": "off"}
        self.add("mqtt", {"broker": LOOPBACK, "port": port, "other_settings": plain})

    def device_of(self, entity_id: str) -> str:
        """Waits until the entity is available."""
        self.wait(lambda: self.state(entity_id) != "unavailable")
        template = f"{{{{ [device_id('{entity_id}')] | to_json }}}}"
        return str(self.api("template", {"template": template})[0])

    def automate(self, name: str, automation: Mapping[str, object]) -> None:
        key = name.lower().replace(" ", "_")
        self.api(f"config/automation/config/{key}", {"alias": name, **automation})
        self.wait(lambda: self.state(f"automation.{key}") == "on")

    def unlock_for(self, cards: Sequence[str], readers: Sequence[str]) -> None:
        inputs = {"readers": readers, "cards": cards, "lock": LOCK}
        blueprint = {"path": "tapgate/unlock_for_cards.yaml", "input": inputs}
        self.automate("Unlock for listed cards", {"use_blueprint": blueprint})

    def tokens_of(self, username: str, password: str) -> dict[str, Any]:
        client = {"client_id": f"{self.url}/"}
        start = client | {"handler": ["homeassistant", None], "redirect_uri": f"{self.url}/"}
        flow = self._request("/auth/login_flow", json.dumps(start))["flow_id"]
        login = json.dumps(client | {"username": username, "password": password})
        return self._redeem(self._request(f"/auth/login_flow/{flow}", login)["result"])

    def _add_user(self) -> None:
        client = {"client_id": f"{self.url}/"}
        login = {"name": "Demo", "username": USERNAME, "password": self.password, "language": "en"}
        self.tokens = self._redeem(self.api("onboarding/users", client | login)["auth_code"])

    def _redeem(self, code: str) -> dict[str, Any]:
        grant = {"client_id": f"{self.url}/", "grant_type": "authorization_code", "code": code}
        form = urllib.parse.urlencode(grant)
        return dict(self._request("/auth/token", form, "application/x-www-form-urlencoded"))

    def _request(self, path: str, body: str | None, kind: str = "application/json") -> Any:
        headers = {"Content-Type": kind}
        if self.tokens:
            headers["Authorization"] = f"Bearer {self.tokens['access_token']}"
        with contextlib.closing(http.client.HTTPConnection(LOOPBACK, self.port, 60)) as connection:
            connection.request("GET" if body is None else "POST", path, body, headers)
            response = connection.getresponse()
            text = response.read().decode()
        if response.status >= 400:
            raise TapgateError(f"Home Assistant refused {path} with {response.status}: {text}")
        return json.loads(text)

    def _store(self, key: str, version: int, data: Mapping[str, object]) -> None:
        path = self._folder / ".storage" / key
        path.parent.mkdir(exist_ok=True)
        path.write_text(json.dumps({"key": key, "version": version, "data": data}))
