"""The thread that owns one port and gives each module on it its turn."""

import itertools
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import closing, nullcontext
from typing import Any

from tapgate.common.errors import Code, RequestError
from tapgate.readers.card_hooks import CardHooks
from tapgate.readers.errors import NoReplyError, PortError, RefusedError
from tapgate.readers.jobs import Job, Jobs, Wait
from tapgate.readers.line_modules import LineModules
from tapgate.readers.link import Link, Tracer
from tapgate.readers.models import MODELS, line_bauds
from tapgate.readers.modem_lines import LINES, ModemLines
from tapgate.readers.module import Module
from tapgate.readers.ports import Port, has_baud_rate, is_remote
from tapgate.readers.reader import Observer, Reader
from tapgate.readers.settings import ReaderSettings
from tapgate.runtime.heartbeat import ThreadHeartbeat
from tapgate.runtime.waker import Waker

_REOPEN_SECONDS = 0.5


class Line:
    def __init__(
        self,
        readers: Sequence[ReaderSettings],
        observer: Observer,
        attendant: CardHooks,
        tracer: Tracer | None,
        levels: ModemLines,
    ) -> None:
        """`readers` give it its port, model and rates. It has no module before `configure`."""
        first = readers[0]
        self._port_name = first.port
        self._model = MODELS[first.model]
        self._tracer = tracer
        self._bauds = line_bauds(readers)
        self._seats = LineModules(
            lambda group: Module([Reader(each, observer) for each in group], attendant, self._share)
        )
        self._levels = levels
        self._port: Port | None = None
        self._jobs = Jobs()
        self._waker = Waker()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=first.port, daemon=True)
        self.pulse = ThreadHeartbeat(self._thread)

    @property
    def _modules(self) -> list[Module]:
        return self._seats.modules

    def suits(self, readers: Sequence[ReaderSettings]) -> bool:
        """Whether those could be served without opening the port again."""
        terms = readers[0].port, MODELS[readers[0].model], line_bauds(readers)
        return terms == (self._port_name, self._model, self._bauds)

    def configure(self, readers: Sequence[ReaderSettings]) -> threading.Event:
        """The event is set once the port's thread has taken them up."""
        is_taken = self._seats.want(readers)
        self._waker.wake() if self._thread.ident else self._seats.take_up()
        return is_taken

    def start(self) -> None:
        if not self._thread.ident:
            self._thread.start()

    def ask_to_stop(self) -> None:
        self._stopping.set()
        self._waker.wake()

    def join(self, seconds: float) -> None:
        if self._thread.ident:
            self._thread.join(seconds)

    def submit(
        self,
        name: str,
        action: Callable[[Module, Reader], object],
        wait: Wait | None = None,
        label: str | None = None,
    ) -> Future[Any]:
        """Have `action` run on the port's thread, between two searches. Any thread may call."""
        module, reader = self._seats.available(name)
        job = Job(reader, lambda: action(module, reader), wait or Wait(), label)
        self._jobs.add(job)
        self._waker.wake()
        return job.outcome

    def cancel(self, label: str | None) -> list[Future[Any]]:
        return self._jobs.cancel(label)

    def hold(self, name: str, pin: str, level: bool, locked: bool) -> None:
        """Keep RTS, DTR or an LED's pin at that level. Any thread may call."""
        if pin in LINES:
            self._levels.hold(pin, level, locked)
        else:
            self._seats.hold(name, pin, level)
        self._waker.wake()

    def pin_problem(self, name: str, pin: str) -> str | None:
        if pin in LINES:
            return self._levels.problem
        try:
            self.require_available(name)
        except RequestError:
            return f"the reader {name} is unavailable."
        return None

    def require_available(self, name: str) -> None:
        self._seats.available(name)

    def _run(self) -> None:
        while not self._stopping.is_set():
            self.pulse.beat()
            try:
                self._seats.take_up()
                with self.pulse.suspended() if is_remote(self._port_name) else nullcontext():
                    self._port = self._levels.open(self._bauds[0], self._waker)
                with closing(self._port):
                    self._serve(Link(self._port, self._model.decoder(), self._tracer))
            except PortError as error:
                self._levels.lose(str(error))
                for module in self._modules:
                    module.lose(str(error))
            except Exception as bug:  # Nobody watches this machine: report it and start afresh.
                for module in self._modules:
                    module.lose("internal error; please report it with the log.", bug)
            while self._run_job():
                pass
            self._stopping.wait(_REOPEN_SECONDS)

    def _serve(self, link: Link) -> None:
        link.on_look = self.pulse.beat
        for module in self._modules:
            module.attach(link)
        next_baud = itertools.cycle(self._bauds[1:] + self._bauds[:1])
        tried: set[Module] = set()
        while not self._stopping.is_set():
            if self._seats.is_due:
                tried.clear()
                for module in self._seats.take_up():
                    module.attach(link)
            self._apply_levels()
            tried.update(self._give_turns())
            if any(module.available for module in self._modules):
                tried.clear()
            elif len(tried) == len(self._modules):
                tried.clear()
                if len(self._bauds) > 1 and has_baud_rate(self._port_name):
                    link.port.change_baud(next(next_baud))
            self._run_job()
            for module in self._modules:
                module.show()
            due = min(min(module.due, module.show_due) for module in self._modules)
            # A wake may have been used up by a wait for a reply, so look at what it was for.
            is_called = self._stopping.is_set() or self._levels.is_due or self._seats.is_due
            link.listen(until=0 if is_called else min(due, self._jobs.due))
        self._apply_levels()
        for module in self._modules:
            module.stop()

    def _apply_levels(self) -> None:
        if self._port:
            self._levels.apply(self._port)

    def _give_turns(self) -> list[Module]:
        """Step the modules that are due. Silent ones cost a time-out each, so only one of them."""
        now = time.monotonic()
        due = sorted((each for each in self._modules if each.due <= now), key=lambda each: each.due)
        silent = [module for module in due if not module.is_answering]
        chosen = [module for module in due if module.is_answering] + silent[:1]
        for module in chosen:
            module.step()
            self._apply_levels()
            module.show()
            if not module.is_answering:
                for neighbour in (each for each in self._modules if each is not module):
                    neighbour.judge_silence()
            self._run_job()
        return chosen

    def _share(self, busy: Module) -> bool:
        """Give turns in the midst of a long job. Returns whether its own module had one."""
        if self._stopping.is_set():
            raise RequestError(Code.READER_UNAVAILABLE, "The bridge is stopping.")
        self._apply_levels()
        busy.drive_relays()
        has_turn = len(busy.readers) > 1 and busy.due <= time.monotonic()
        for module in self._modules:
            is_due = module.due <= time.monotonic() and module.is_answering
            if has_turn if module is busy else is_due:
                # An RFID2 looks at one antenna in a turn.
                for _ in module.readers:
                    module.driver.due = 0
                    module.step()
                module.show()
        return has_turn

    def _run_job(self) -> bool:
        if not (job := self._jobs.take(lambda reader: not self._seats.is_available(reader))):
            return False
        name = job.reader.settings.id
        try:
            module, _ = self._seats.available(name, job.reader)
            result = job.run()
        except RefusedError as error:
            self._jobs.finish(job, error=RequestError(Code.READER_ERROR, f"{name}: {error}"))
        except (NoReplyError, PortError) as error:
            self._jobs.finish(job, error=RequestError(Code.READER_UNAVAILABLE, f"{name}: {error}"))
            if isinstance(error, PortError):
                raise
            module.may_be_unset = True
            module.timed_out()
        except Exception as error:
            self._jobs.finish(job, error=error)
        else:
            module.show()
            self._jobs.finish(job, result)
        return True
