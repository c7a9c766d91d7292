"""A TCP relay on loopback, which stands in front of a broker as docker-proxy or stunnel would."""

import contextlib
import socket
import threading


class TcpRelay:
    """A proxy from its own `port` to the broker's, whose connections a test can cut or refuse.

    Like a real proxy, it delivers all that it has read, and passes a reset on as an orderly close.
    """

    def __init__(self, target_port):
        self.is_refusing = False
        """While it is set, new connections are closed at once."""
        self.drop_next = None
        """The first bytes of a packet. The next read from the broker that starts so is dropped."""
        self._target_port = target_port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._sockets = []
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        """End the connections that are open now."""
        while self._sockets:
            _close(self._sockets.pop())

    def close(self):
        _close(self._listener)
        self.cut()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                client = self._listener.accept()[0]
                if self.is_refusing:
                    client.close()
                    continue
                server = socket.create_connection(("127.0.0.1", self._target_port))
                self._sockets += [client, server]
                self._start_forwarding(client, server, is_from_broker=False)
                self._start_forwarding(server, client, is_from_broker=True)

    def _start_forwarding(self, source, destination, is_from_broker):
        arguments = (source, destination, is_from_broker)
        threading.Thread(target=self._forward, args=arguments, daemon=True).start()

    def _forward(self, source, destination, is_from_broker):
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                if is_from_broker and self.drop_next and data.startswith(self.drop_next):
                    self.drop_next = None
                else:
                    destination.sendall(data)
        with contextlib.suppress(OSError):
            destination.shutdown(socket.SHUT_WR)


def _close(connection):
    with contextlib.suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
