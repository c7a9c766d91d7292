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
    """Asks a thread in the bridge's process, over a socket pair, how much of the heap is in use.

    The bridge must be started with `start_options()`, which adds that thread.
    """

    def __init__(self):
        self._test_end, self._bridge_end = socket.socketpair()

    def start_options(self, patch=""):
        """Return the options for `start_bridge`. `patch` runs after the probe has started."""
        descriptor = self._bridge_end.fileno()
        # Without this variable, Python keeps small objects outside glibc's heap.
        environment = os.environ | {"PYTHONMALLOC": "malloc"}
        server = _SERVER.format(descriptor=descriptor)
        return {"patch": server + patch, "env": environment, "pass_fds": [descriptor]}

    def bytes_in_use(self):
        self._test_end.sendall(b"?")
        return int.from_bytes(self._test_end.recv(8, socket.MSG_WAITALL))

    def close(self):
        self._test_end.close()
        self._bridge_end.close()
