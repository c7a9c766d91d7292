"""Lets a command clean up and end without a traceback when it is interrupted."""

import contextlib
import signal
from collections.abc import Iterator


@contextlib.contextmanager
def until_interrupted() -> Iterator[None]:
    """Leave the block on Ctrl-C, SIGTERM or a closed terminal, and continue after it.

    The first of these signals raises KeyboardInterrupt in the block. Later ones are ignored, so
    that they cannot cut the cleanup short. The old signal handlers are not restored. Use this from
    the main thread only.
    """
    signals = [signal.SIGINT, signal.SIGTERM]
    is_under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    if not is_under_nohup:
        signals.append(signal.SIGHUP)

    def interrupt(*_: object) -> None:
        for number in signals:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    for number in signals:
        signal.signal(number, interrupt)
    with contextlib.suppress(KeyboardInterrupt):
        yield
