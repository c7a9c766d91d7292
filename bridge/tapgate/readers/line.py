"""The thread that owns one serial port, and does all the I/O on it.

The thread opens the port and then repeats these steps:

1. Apply any change of the config, or of the RTS and DTR levels.
2. Give a turn to each module that is due. In its turn a module polls for cards.
3. Run a queued job (see `jobs.py`).
4. Listen on the port until something is due, or until another thread wakes this one.

While no module answers, the thread tries each of the possible baud rates. If the port fails, the
thread marks its modules unavailable, fails their jobs, and keeps trying to open it again.
"""

import itertools
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import closing
from typing import Any

from tapgate.common.errors import Code, RequestError
from tapgate.readers.card_hooks import CardHooks
from tapgate.readers.errors import NoReplyError, PortError, RefusedError
from tapgate.readers.jobs import CardWait, Job, JobQueue
from tapgate.readers.line_modules import LineModules
from tapgate.readers.link import Link, Tracer
from tapgate.readers.models import MODELS, line_bauds
from tapgate.readers.modem_lines import LINES, ModemLines
from tapgate.readers.module import ReaderModule
from tapgate.readers.ports import Port, can_set_baud_rate, is_remote
from tapgate.readers.reader import Reader, ReaderObserver
from tapgate.readers.settings import ReaderSettings
from tapgate.runtime.heartbeat import ThreadHeartbeat
from tapgate.runtime.waker import Waker

_REOPEN_DELAY_SECONDS = 0.5


class Line:
    """One port, the modules on it, and the thread that serves them.

    The public methods are for other threads. They leave the I/O to the port's thread.
    """

    def __init__(
        self,
        readers: Sequence[ReaderSettings],
        observer: ReaderObserver,
        card_hooks: CardHooks,
        tracer: Tracer | None,
        modem_lines: ModemLines,
    ) -> None:
        """Take the port, model and baud rates from `readers`. Only `configure` adds modules."""
        self._port_name = readers[0].port
        self._model = MODELS[readers[0].model]
        self._bauds = line_bauds(readers)
        self._tracer = tracer
        self._modem_lines = modem_lines
        self._line_modules = LineModules(
            lambda group: ReaderModule(group, observer, card_hooks, self._share_line)
        )
        self._port: Port | None = None
        self._jobs = JobQueue()
        self._waker = Waker()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=self._port_name, daemon=True)
        self.heartbeat = ThreadHeartbeat(self._thread)

    def can_serve(self, readers: Sequence[ReaderSettings]) -> bool:
        """Return whether this line could serve `readers` without opening its port again."""
        return (
            readers[0].port == self._port_name
            and MODELS[readers[0].model] == self._model
            and line_bauds(readers) == self._bauds
        )

    def configure(self, readers: Sequence[ReaderSettings]) -> threading.Event:
        """Replace the line's readers. Returns an event that is set once that has been done."""
        applied = self._line_modules.request_config(readers)
        if self._has_started:
            self._waker.wake()
        else:
            self._line_modules.apply_pending_config()
        return applied

    def start(self) -> None:
        if not self._has_started:
            self._thread.start()

    def request_stop(self) -> None:
        self._stopping.set()
        self._waker.wake()

    def join(self, seconds: float) -> None:
        if self._has_started:
            self._thread.join(seconds)

    def submit(
        self,
        reader_id: str,
        action: Callable[[ReaderModule, Reader], object],
        wait: CardWait | None = None,
        label: str | None = None,
    ) -> Future[Any]:
        """Queue `action` to run on the port's thread, between two polls.

        Raises `reader_unavailable` or `busy`.
        """
        module, reader = self._line_modules.require_available(reader_id)
        job = Job(reader, lambda: action(module, reader), wait or CardWait(), label)
        self._jobs.add(job)
        self._waker.wake()
        return job.outcome

    def cancel(self, label: str | None) -> list[Future[Any]]:
        """Cancel jobs that need a card. See `JobQueue.cancel`."""
        return self._jobs.cancel(label)

    def set_relay_level(self, reader_id: str, pin: str, level: bool, locked_level: bool) -> None:
        """Keep a relay's pin at `level`. The pin is RTS, DTR or one of the module's LED pins.

        `locked_level` is the level at which that pin locks its door.
        """
        if pin in LINES:
            self._modem_lines.hold(pin, level, locked_level)
        else:
            self._line_modules.set_relay_level(reader_id, pin, level)
        self._waker.wake()

    def pin_problem(self, reader_id: str, pin: str) -> str | None:
        """Return why a relay's pin cannot be driven now, or None if it can."""
        if pin in LINES:
            return self._modem_lines.problem
        try:
            self.require_available(reader_id)
        except RequestError:
            return f"the reader {reader_id} is unavailable."
        return None

    def require_available(self, reader_id: str) -> None:
        """Raise `reader_unavailable` unless the reader is available."""
        self._line_modules.require_available(reader_id)

    @property
    def _has_started(self) -> bool:
        return self._thread.ident is not None

    @property
    def _modules(self) -> list[ReaderModule]:
        return self._line_modules.modules

    # Everything below runs on the port's thread.

    def _run(self) -> None:
        while not self._stopping.is_set():
            self.heartbeat.beat()
            try:
                self._line_modules.apply_pending_config()
                self._port = self._open_port()
                with closing(self._port):
                    decoder = self._model.decoder()
                    self._serve(Link(self._port, decoder, self._tracer, self.heartbeat.beat))
            except PortError as error:
                self._modem_lines.mark_unavailable(str(error))
                for module in self._modules:
                    module.mark_unavailable(str(error))
            except Exception as bug:  # The bridge runs unattended, so log the bug and start over.
                for module in self._modules:
                    module.mark_unavailable("internal error; please report it with the log.", bug)
            # No module is available now, so this fails every queued job.
            while self._run_next_job():
                pass
            self._stopping.wait(_REOPEN_DELAY_SECONDS)

    def _open_port(self) -> Port:
        if is_remote(self._port_name):
            # A slow network must not look like a stuck thread to the watchdog.
            with self.heartbeat.suspended():
                return self._modem_lines.open(self._bauds[0], self._waker)
        return self._modem_lines.open(self._bauds[0], self._waker)

    def _serve(self, link: Link) -> None:
        """Serve the modules on an open port, until the line is stopped or the port fails."""
        for module in self._modules:
            module.attach(link)
        next_bauds = itertools.cycle(self._bauds[1:] + self._bauds[:1])
        tried_at_this_baud: set[ReaderModule] = set()
        while not self._stopping.is_set():
            if self._line_modules.has_pending_config:
                tried_at_this_baud.clear()
                for module in self._line_modules.apply_pending_config():
                    module.attach(link)
            self._apply_modem_lines()

            tried_at_this_baud.update(self._give_turns())
            if any(module.available for module in self._modules):
                tried_at_this_baud.clear()
            elif len(tried_at_this_baud) == len(self._modules):
                tried_at_this_baud.clear()
                if len(self._bauds) > 1 and can_set_baud_rate(self._port_name):
                    link.port.change_baud(next(next_bauds))

            self._run_next_job()
            for module in self._modules:
                module.report_state()
            link.listen(until=self._next_due())
        self._apply_modem_lines()
        for module in self._modules:
            module.stop()

    def _next_due(self) -> float:
        """Return when the thread next has something to do, on the monotonic clock."""
        # A wait for a reply may have consumed a wake-up, so check what it could have been for.
        if (
            self._stopping.is_set()
            or self._modem_lines.is_due
            or self._line_modules.has_pending_config
        ):
            return 0
        due = self._jobs.due
        for module in self._modules:
            due = min(due, module.due, module.error_report_due)
        return due

    def _apply_modem_lines(self) -> None:
        if self._port:
            self._modem_lines.apply(self._port)

    def _give_turns(self) -> list[ReaderModule]:
        """Give a turn to the modules that are due, and return those that had one.

        A module that does not answer costs a whole timeout, so only one such module gets a turn.
        """
        now = time.monotonic()
        due = [module for module in self._modules if module.due <= now]
        due.sort(key=lambda module: module.due)
        answering = [module for module in due if module.is_answering]
        silent = [module for module in due if not module.is_answering]
        chosen = answering + silent[:1]
        for module in chosen:
            module.take_turn()
            self._apply_modem_lines()
            module.report_state()
            if not module.is_answering:
                # The whole line may be dead. Its last module cannot wait for its own timeout.
                for neighbour in self._modules:
                    if neighbour is not module:
                        neighbour.check_silence()
            self._run_next_job()
        return chosen

    def _share_line(self, busy_module: ReaderModule) -> bool:
        """Drive the relays and let other readers poll, in the middle of a long job.

        The job's own module polls only if it has another reader. Returns whether it has polled.
        """
        if self._stopping.is_set():
            raise RequestError(Code.READER_UNAVAILABLE, "The bridge is stopping.")
        self._apply_modem_lines()
        busy_module.drive_relays()
        busy_module_polls = len(busy_module.readers) > 1 and busy_module.due <= time.monotonic()
        for module in self._modules:
            if module is busy_module:
                polls = busy_module_polls
            else:
                polls = module.is_answering and module.due <= time.monotonic()
            if polls:
                module.poll_every_reader()
                module.report_state()
        return busy_module_polls

    def _run_next_job(self) -> bool:
        """Run one job if any is due, and return whether one was."""
        job = self._jobs.take(self._line_modules.is_available)
        if job is None:
            return False
        reader_id = job.reader.settings.id
        try:
            module, _ = self._line_modules.require_available(reader_id, job.reader)
            result = job.run()
        except RefusedError as error:
            self._jobs.finish(job, error=RequestError(Code.READER_ERROR, f"{reader_id}: {error}"))
        except (NoReplyError, PortError) as error:
            unavailable = RequestError(Code.READER_UNAVAILABLE, f"{reader_id}: {error}")
            self._jobs.finish(job, error=unavailable)
            if isinstance(error, PortError):
                raise
            module.handle_job_timeout()
        except Exception as error:
            self._jobs.finish(job, error=error)
        else:
            module.report_state()
            self._jobs.finish(job, result)
        return True
