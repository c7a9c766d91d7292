"""The memory that a bridge process has in use, for tests of leaks.

The resident size also counts memory that has been freed but not returned to the system, and how
much that is depends on the timing of threads. So these tests ask glibc's allocator instead.
"""

import os
import socket

_SERVER = """
import ctypes, gc, socket, threading

class Mallinfo(ctypes.Structure):
    names = "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost"
    _fields_ = [(name, ctypes.c_size_t) for name in names.split()]

mallinfo2 = ctypes.CDLL(None).mallinfo2
mallinfo2.restype = Mallinfo

def answer(connection):
    while connection.recv(1):
        gc.collect()
        usage = mallinfo2()
        connection.sendall((usage.uordblks + usage.hblkhd).to_bytes(8))

threading.Thread(target=answer, args=[socket.socket(fileno={descriptor})], daemon=True).start()
"""


class HeapProbe:
    """Start the bridge with `start_options()`."""

    def __init__(self):
        self._ours, self._theirs = socket.socketpair()

    def start_options(self, patch=""):
        """The test's own `patch` runs in the bridge's process after the probe has started."""
        descriptor = self._theirs.fileno()
        # Without this variable, Python keeps small objects outside glibc's heap.
        environment = os.environ | {"PYTHONMALLOC": "malloc"}
        server = _SERVER.format(descriptor=descriptor)
        return {"patch": server + patch, "env": environment, "pass_fds": [descriptor]}

    def bytes_in_use(self):
        self._ours.sendall(b"?")
        return int.from_bytes(self._ours.recv(8, socket.MSG_WAITALL))

    def close(self):
        self._ours.close()
        self._theirs.close()
