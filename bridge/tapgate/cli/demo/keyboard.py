"""The demo's two sources of key presses: the user's keyboard, and a script.

Both are iterators that never block. Each item has the keys that were pressed since the last item,
and is usually empty.
"""

import contextlib
import itertools
import os
import select
import termios
import time
import tty
from collections.abc import Iterator

_STDIN_FD = 0
_MAX_READ_BYTES = 64
_ESCAPE = "\x1b"
_SCRIPT_PAUSE_SECONDS = 0.7


def scripted_keys(script: str, seconds: float) -> Iterator[str]:
    """Type the script's words in a loop, with a pause after each, for `seconds`."""
    words = itertools.cycle(script.split())
    next_press_at = time.monotonic()
    ends_at = next_press_at + seconds
    while (now := time.monotonic()) < ends_at:
        if now >= next_press_at:
            next_press_at = now + _SCRIPT_PAUSE_SECONDS
            yield next(words)
        else:
            yield ""


@contextlib.contextmanager
def typed_keys() -> Iterator[Iterator[str]]:
    """Give the user's key presses. Inside the block, the terminal does not wait for Enter."""
    if not os.isatty(_STDIN_FD):
        yield _poll_stdin()
        return
    saved_mode = termios.tcgetattr(_STDIN_FD)
    try:
        tty.setcbreak(_STDIN_FD)
        yield _poll_stdin()
    finally:
        with contextlib.suppress(termios.error):  # The terminal may have been closed.
            termios.tcsetattr(_STDIN_FD, termios.TCSAFLUSH, saved_mode)


def _poll_stdin() -> Iterator[str]:
    while True:
        readable, _, _ = select.select([_STDIN_FD], [], [], 0)
        typed = os.read(_STDIN_FD, _MAX_READ_BYTES).decode(errors="replace") if readable else ""
        # An arrow key's escape sequence ends in a letter, which must not count as a key.
        yield "" if typed.startswith(_ESCAPE) else typed
