"""Validates the config's `mqtt` section, which says how to reach the broker.

If the section has no `host`, the variables `TAPGATE_MQTT_HOST`, `_PORT`, `_USERNAME`, `_PASSWORD`
and `_TLS` fill in the keys that it lacks. That is how a container is given its broker.
"""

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

_DEFAULT_TLS_PORT = 8883
_ENVIRONMENT_VARIABLES = {
    key: f"TAPGATE_MQTT_{key.upper()}" for key in ("host", "port", "username", "password", "tls")
}
_NAME_OR_IPV4 = r"[\w.-]+"
_IPV6 = r"[0-9A-Fa-f.]*:[0-9A-Fa-f.]*:[0-9A-Fa-f:.]*(%\w+)?"


def parse_broker(section: object, folder: Path) -> BrokerSettings:
    fields = broker_fields(folder)
    given = fields({} if section is None else section)
    if "host" not in given:
        given = _read_environment(fields) | given
    if "password" in given and "username" not in given:
        raise vol.Invalid("needs a `username` beside it.", ["password"])
    if given.get("tls"):
        given.setdefault("port", _DEFAULT_TLS_PORT)
    return BrokerSettings(**given)


def broker_at(address: str) -> BrokerSettings:
    """Parse `host` or `host:port`, as typed on the command line. Raises `vol.Invalid`."""
    section = {"host": address}
    # An IPv6 address has colons of its own, so it can have a port only if it is in brackets.
    if with_port := re.fullmatch(r"(?P<host>[^:]*|\[.*\]):(?P<port>\d+)", address):
        section = with_port.groupdict()
    return parse_broker(section, Path())


def broker_fields(folder: Path) -> Fields:
    return Fields(
        {
            "host": _host,
            "port": values.whole_number(1, 65535),
            "username": values.secret_from(folder),
            "password": values.secret_from(folder),
            "tls": _tls_from(folder),
            "base_topic": _base_topic,
        }
    )


def _read_environment(fields: Fields) -> dict[str, Any]:
    """Validate the variables that are set, as if they had been typed in the section."""
    section = {
        key: os.environ[variable]
        for key, variable in _ENVIRONMENT_VARIABLES.items()
        if os.environ.get(variable)
    }
    try:
        return fields(section)
    except vol.Invalid as invalid:
        key_path, problem = problems(invalid)[0]
        variable = _ENVIRONMENT_VARIABLES[key_path[0]]
        raise vol.Invalid(f"the variable {variable}: {problem}") from invalid


def _host(value: object) -> str:
    host = values.word(value).strip("[]")
    if not re.fullmatch(f"{_NAME_OR_IPV4}|{_IPV6}", host):
        raise vol.Invalid("expected only a name or an address. `port` and `tls` are other keys.")
    return host


def _base_topic(value: object) -> str:
    topic = values.word(value).rstrip("/")
    if not re.fullmatch(r"[^+#$][^+#]{0,199}", topic) or not topic.isprintable():
        raise vol.Invalid("expected a topic without + and #, that does not start with $.")
    return topic


def _tls_from(folder: Path) -> Callable[[object], TlsSettings | None]:
    """Accept true, false, or the files to use. Those are loaded now, to find any fault in them."""
    file = values.file_from(folder)
    fields = Fields({"ca": file, "cert": file, "key": file})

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
