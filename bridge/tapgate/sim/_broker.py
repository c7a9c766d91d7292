"""An embedded MQTT broker on loopback, for demonstrations."""

import asyncio
import contextlib
import logging
import socket
import threading
from collections.abc import Iterator
from typing import Any

from tapgate._errors import TapgateError

LOOPBACK = "127.0.0.1"


def free_port() -> int:
    """For a minute, the kernel picks it for nobody else. A server with SO_REUSEADDR can take it."""
    with socket.create_server((LOOPBACK, 0)) as probe:
        port = int(probe.getsockname()[1])
        # The end that closes first stays in TIME_WAIT, and that keeps the port.
        with socket.create_connection((LOOPBACK, port)):
            probe.accept()[0].close()
    return port


@contextlib.contextmanager
def embedded_broker(port: int) -> Iterator[None]:
    try:
        from amqtt.broker import Broker
        from amqtt.errors import BrokerError
    except ImportError as error:
        message = "The demo needs its broker. Install Tapgate with the `demo` extra: tapgate[demo]."
        raise TapgateError(message) from error
    for chatty in ("amqtt", "transitions", "asyncio"):
        logging.getLogger(chatty).setLevel(logging.CRITICAL)
    settings = {
        "listeners": {"default": {"type": "tcp", "bind": f"{LOOPBACK}:{port}"}},
        "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
    }

    async def start() -> Any:
        broker = Broker(settings)
        await broker.start()
        return broker

    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, name="broker", daemon=True)
    thread.start()
    try:
        try:
            broker = asyncio.run_coroutine_threadsafe(start(), loop).result()
        except BrokerError as error:
            raise TapgateError(f"Cannot listen on port {port}. Choose another.") from error
        try:
            yield
        finally:
            # It waits for clients that the user has left connected; the process need not.
            with contextlib.suppress(TimeoutError):
                asyncio.run_coroutine_threadsafe(broker.shutdown(), loop).result(1)
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
