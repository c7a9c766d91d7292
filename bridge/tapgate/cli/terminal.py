"""Ending quietly at a terminal, and printing to one safely."""

import contextlib
import signal
from collections.abc import Iterator

_HARMLESS = "\xa0\u3000\u200c\u200d"


@contextlib.contextmanager
def until_interrupted() -> Iterator[None]:
    """End the block quietly on Ctrl-C, SIGTERM or a closed terminal, and let it clean up."""
    endings = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        endings.append(signal.SIGHUP)

    def interrupt(*_: object) -> None:
        for ending in endings:
            signal.signal(ending, signal.SIG_IGN)
        raise KeyboardInterrupt

    for ending in endings:
        signal.signal(ending, interrupt)
    with contextlib.suppress(KeyboardInterrupt):
        yield


def printable(value: object) -> str:
    """Text from the broker, without anything that would steer a terminal."""
    if (text := str(value)).isprintable():
        return text
    return "".join(c if c.isprintable() or c in _HARMLESS else ascii(c)[1:-1] for c in text)


def say_news(reader: str, news: str) -> None:
    """In one piece, because each simulated line has a thread of its own."""
    print(f"{reader}: {news}\n", end="")
