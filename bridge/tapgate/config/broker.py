"""The `mqtt` section."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import voluptuous as vol

from tapgate.common.validation import Fields, problems
from tapgate.config import values
from tapgate.mqtt.settings import BrokerSettings, TlsSettings
from tapgate.mqtt.tls import TlsFileError, make_context

_TLS_PORT = 8883
_VARIABLES = {
    key: f"TAPGATE_MQTT_{key.upper()}" for key in ("host", "port", "username", "password", "tls")
}


def broker_section(folder: Path) -> Callable[[object], BrokerSettings]:
    fields = broker_fields(folder)

    def validate(section: object) -> BrokerSettings:
        given = fields({} if section is None else section)
        if "host" not in given:
            given = _from_environment(fields) | given
        if "password" in given and "username" not in given:
            raise vol.Invalid("needs a `username` beside it.", ["password"])
        if given.get("tls"):
            given.setdefault("port", _TLS_PORT)
        return BrokerSettings(**given)

    return validate


def _from_environment(fields: Fields) -> dict[str, Any]:
    """How a container is told of its broker."""
    try:
        return fields(
            {k: os.environ[name] for k, name in _VARIABLES.items() if os.environ.get(name)}
        )
    except vol.Invalid as invalid:
        keys, problem = problems(invalid)[0]
        raise vol.Invalid(f"the variable {_VARIABLES[keys[0]]}: {problem}") from invalid


def broker_at(address: str) -> BrokerSettings:
    """The settings for `host` or `host:port`."""
    with_port = re.fullmatch(r"([^:]*|\[.*\]):(\d+)", address)
    section = {"host": with_port[1], "port": with_port[2]} if with_port else {"host": address}
    return broker_section(Path())(section)


def broker_fields(folder: Path) -> Fields:
    return Fields(
        {
            "host": _host,
            "port": values.whole(1, 65535),
            "username": values.secret_from(folder),
            "password": values.secret_from(folder),
            "tls": _tls_from(folder),
            "base_topic": _base_topic,
        }
    )


def _host(value: object) -> str:
    host = values.word(value).strip("[]")
    if not re.fullmatch(r"[\w.-]+|[0-9A-Fa-f.]*:[0-9A-Fa-f.]*:[0-9A-Fa-f:.]*(%\w+)?", host):
        raise vol.Invalid("expected only a name or an address. `port` and `tls` are other keys.")
    return host


def _base_topic(value: object) -> str:
    topic = values.word(value).rstrip("/")
    if not re.fullmatch(r"[^+#$][^+#]{0,199}", topic) or not topic.isprintable():
        raise vol.Invalid("expected a topic without + and #, that does not start with $.")
    return topic


def _tls_from(folder: Path) -> Callable[[object], TlsSettings | None]:
    path = values.file_from(folder)
    fields = Fields({"ca": path, "cert": path, "key": path})

    def validate(section: object) -> TlsSettings | None:
        if section is None or isinstance(section, str):
            try:
                return TlsSettings() if values.flag(section) else None
            except vol.Invalid:
                raise vol.Invalid("expected true, false, or `ca`, `cert` and `key`.") from None
        tls = TlsSettings(**fields(section))
        if tls.key and not tls.cert:
            raise vol.Invalid("needs a `cert` beside it.", ["key"])
        try:
            make_context(tls)
        except TlsFileError as error:
            raise vol.Invalid(str(error), [error.setting]) from error
        return tls

    return validate
