"""All the readers of a bridge, as the rest of the bridge sees them."""

import time
from collections.abc import Sequence
from concurrent.futures import Future
from typing import cast

from tapgate._errors import Code, RequestError, suggest
from tapgate.readers._drivers.base import HasBuzzer, HasLeds
from tapgate.readers._line import Line
from tapgate.readers._models import capabilities, led_names
from tapgate.readers._reader import Observer
from tapgate.readers._settings import ReaderSettings, group_by
from tapgate.readers._trace import TraceWriter

_STOP_SECONDS = 1.5


class Readers:
    def __init__(
        self, readers: Sequence[ReaderSettings], observer: Observer, trace: TraceWriter | None
    ) -> None:
        self._settings = {reader.id: reader for reader in readers}
        self._lines = {
            group[0].port: Line(group, observer, trace.line(group) if trace else None)
            for group in group_by(readers, "port")
        }

    def start(self) -> None:
        for line in self._lines.values():
            line.start()

    def stop(self) -> None:
        for line in self._lines.values():
            line.ask_to_stop()
        deadline = time.monotonic() + _STOP_SECONDS
        for line in self._lines.values():
            line.join(max(0, deadline - time.monotonic()))

    def set_led(self, reader: str, led: str, on: bool, seconds: float | None) -> Future[None]:
        settings = self._capable(reader, "led", "no LED that the bridge can switch")
        if led not in (names := led_names(settings)):
            message = f"{reader} has no LED called '{led}'. {suggest(led, names)}"
            raise RequestError(Code.NOT_FOUND, message)
        return self._lines[settings.port].submit(
            reader,
            lambda module: module.leds.switch(cast(HasLeds, module.driver), led, on, seconds),
        )

    def beep(self, reader: str, milliseconds: int) -> Future[None]:
        settings = self._capable(reader, "beep", "no buzzer")
        return self._lines[settings.port].submit(
            reader, lambda module: module.buzzer.beep(cast(HasBuzzer, module.driver), milliseconds)
        )

    def _capable(self, reader: str, capability: str, lack: str) -> ReaderSettings:
        if reader not in self._settings:
            message = f"There is no reader '{reader}'. {suggest(reader, self._settings)}"
            raise RequestError(Code.NOT_FOUND, message)
        settings = self._settings[reader]
        if capability not in capabilities(settings):
            raise RequestError(Code.UNSUPPORTED, f"{reader} ({settings.model}) has {lack}.")
        return settings
