"""Why there is no connection to the broker, in words that say what to do."""

import socket
import ssl

from paho.mqtt.reasoncodes import ReasonCode

from tapgate.common.errors import TapgateError
from tapgate.mqtt.settings import BrokerSettings

_BAD_LOGIN = ("Bad user name or password", "Not authorized")


class BrokerError(TapgateError):
    """The broker cannot be reached, refuses this client, or has gone."""


class NotAllowedError(BrokerError):
    """The broker has refused a subscription."""


class ConnectionLostError(BrokerError):
    """The broker has closed the connection, or the network has."""


def lost(broker: BrokerSettings, packet_bytes: int | None) -> BrokerError:
    """`packet_bytes` is the size of a large packet that the broker had not acknowledged."""
    if not packet_bytes:
        return ConnectionLostError(f"lost the connection to {broker.address}.")
    return ConnectionLostError(
        f"lost the connection to {broker.address} while sending a packet of {packet_bytes} bytes. "
        "If that happens again, raise the broker's `max_packet_size`."
    )


def no_retain(broker: BrokerSettings) -> str:
    return (
        f"{broker.address} does not keep retained messages, which Home Assistant needs to find the "
        "bridge. In Mosquitto, remove `retain_available false`."
    )


def unreachable(broker: BrokerSettings, error: Exception) -> BrokerError:
    if isinstance(error, ssl.SSLCertVerificationError):
        return BrokerError(
            f"the certificate of {broker.address} is not trusted ({error.verify_message}). "
            "Check `mqtt.tls.ca`, `mqtt.host` and this machine's clock."
        )
    if isinstance(error, ssl.SSLError | ConnectionResetError | BrokenPipeError):
        return hung_up(broker, str(error))
    if isinstance(error, socket.gaierror | UnicodeError):
        return BrokerError(f"cannot find the host '{broker.host}'. Check `mqtt.host`.")
    if isinstance(error, TimeoutError):
        return silent(broker)
    reason = getattr(error, "strerror", None) or error
    return BrokerError(f"cannot connect to {broker.address} ({reason}). Is the broker running?")


def silent(broker: BrokerSettings) -> BrokerError:
    return BrokerError(f"the broker at {broker.address} does not answer.")


def unacknowledged(broker: BrokerSettings, seconds: float) -> BrokerError:
    return BrokerError(
        f"the broker at {broker.address} has not acknowledged a packet in {seconds:g} s. "
        "It may be out of reach, or overloaded by a flood of requests."
    )


def hung_up(broker: BrokerSettings, detail: str) -> BrokerError:
    """The connection ended before the broker had accepted or refused it."""
    closed = f"{broker.address} closed the connection."
    if not broker.tls:
        return ConnectionLostError(f"{closed} If that port speaks TLS, set `mqtt.tls`.")
    advice = "Check `mqtt.tls.cert` and `mqtt.tls.key`."
    if "ALERT" in detail and any(word in detail for word in ("CERTIFICATE", "_CA", "DECRYPT")):
        verdict = (
            "refused the client certificate" if broker.tls.cert else "needs a client certificate"
        )
        return BrokerError(f"{broker.address} {verdict}. {advice}")
    return ConnectionLostError(
        f"{closed} Either that port does not speak TLS, or it wants another client certificate."
    )


def refused(broker: BrokerSettings, reason: ReasonCode) -> BrokerError:
    if str(reason) not in _BAD_LOGIN:
        return BrokerError(f"{broker.address} refused the connection: {reason}.")
    verdict = "refused the username or password" if broker.username else "needs a login"
    return BrokerError(f"{broker.address} {verdict}. Check `mqtt.username` and `mqtt.password`.")
