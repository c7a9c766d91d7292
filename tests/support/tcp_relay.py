"""A TCP relay on loopback, such as docker-proxy or stunnel is in front of a broker."""

import contextlib
import socket
import threading


class TcpRelay:
    """Forwards all that it has read, and passes a reset on as an orderly close."""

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
                for ends in [(client, server, False), (server, client, True)]:
                    threading.Thread(target=self._forward, args=ends, daemon=True).start()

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
