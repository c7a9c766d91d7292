"""The thread that owns one port and gives each module on it its turn."""

import itertools
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import closing
from dataclasses import dataclass

from tapgate._errors import Code, RequestError
from tapgate._waker import Waker
from tapgate.readers._errors import NoReplyError, PortError, RefusedError
from tapgate.readers._link import Link, Recorder
from tapgate.readers._models import MODELS, line_bauds
from tapgate.readers._module import Module
from tapgate.readers._port import has_baud_rate, open_port
from tapgate.readers._reader import Observer, Reader
from tapgate.readers._settings import ReaderSettings, group_by

MOST_WAITING_JOBS = 100
_REOPEN_SECONDS = 0.5


@dataclass(frozen=True, slots=True)
class _Job:
    reader: str
    action: Callable[[Module], None]
    outcome: Future[None]


class Line:
    def __init__(
        self, readers: Sequence[ReaderSettings], observer: Observer, recorder: Recorder | None
    ) -> None:
        first = readers[0]
        self._port_name = first.port
        self._model = MODELS[first.model]
        self._recorder = recorder
        self._bauds = line_bauds(readers)
        self._modules = [
            Module([Reader(settings, observer) for settings in same_module])
            for same_module in group_by(readers, "address")
        ]
        self._module_of = {
            reader.settings.id: module for module in self._modules for reader in module.readers
        }
        self._jobs: deque[_Job] = deque()
        self._waiting: Counter[str] = Counter()
        self._jobs_lock = threading.Lock()
        self._waker = Waker()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=first.port, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def ask_to_stop(self) -> None:
        self._stopping.set()
        self._waker.wake()

    def join(self, seconds: float) -> None:
        self._thread.join(seconds)

    def submit(self, reader: str, action: Callable[[Module], None]) -> Future[None]:
        """Have `action` run on the port's thread, between two searches. Any thread may call."""
        job = _Job(reader, action, Future())
        with self._jobs_lock:
            self._require_available(reader)
            if self._waiting[reader] >= MOST_WAITING_JOBS:
                message = f"{reader} already has {MOST_WAITING_JOBS} requests waiting."
                raise RequestError(Code.BUSY, message)
            self._waiting[reader] += 1
            self._jobs.append(job)
        self._waker.wake()
        return job.outcome

    def _require_available(self, reader: str) -> None:
        module = self._module_of[reader]
        if not module.available:
            problem = module.problem or "not running."
            raise RequestError(Code.READER_UNAVAILABLE, f"{reader}: {problem}")

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                with closing(open_port(self._port_name, self._bauds[0], self._waker)) as port:
                    self._serve(Link(port, self._model.decoder(), self._recorder))
            except PortError as error:
                for module in self._modules:
                    module.lose(str(error))
            except Exception as bug:  # Nobody watches this machine: report it and start afresh.
                for module in self._modules:
                    module.lose("internal error; please report it with the log.", bug)
            while self._run_job():
                pass
            self._stopping.wait(_REOPEN_SECONDS)

    def _serve(self, link: Link) -> None:
        for module in self._modules:
            module.attach(link)
        next_baud = itertools.cycle(self._bauds[1:] + self._bauds[:1])
        tried: set[Module] = set()
        while not self._stopping.is_set():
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
            link.listen(until=0 if self._jobs or self._stopping.is_set() else due)
        for module in self._modules:
            module.stop()

    def _give_turns(self) -> list[Module]:
        """Step the modules that are due. Silent ones cost a time-out each, so only one of them."""
        now = time.monotonic()
        due = sorted((each for each in self._modules if each.due <= now), key=lambda each: each.due)
        silent = [module for module in due if not module.is_answering]
        chosen = [module for module in due if module.is_answering] + silent[:1]
        for module in chosen:
            module.step()
            module.show()
            if not module.is_answering:
                for neighbour in (each for each in self._modules if each is not module):
                    neighbour.judge_silence()
            self._run_job()
        return chosen

    def _run_job(self) -> bool:
        with self._jobs_lock:
            if not self._jobs:
                return False
            job = self._jobs.popleft()
            self._waiting[job.reader] -= 1
        module = self._module_of[job.reader]
        try:
            self._require_available(job.reader)
            job.action(module)
        except RequestError as error:
            job.outcome.set_exception(error)
        except RefusedError as error:
            job.outcome.set_exception(RequestError(Code.READER_ERROR, f"{job.reader}: {error}"))
        except (NoReplyError, PortError) as error:
            message = f"{job.reader}: {error}"
            job.outcome.set_exception(RequestError(Code.READER_UNAVAILABLE, message))
            if isinstance(error, PortError):
                raise
            module.timed_out()
        except Exception as bug:
            job.outcome.set_exception(bug)
        else:
            module.show()
            job.outcome.set_result(None)
        return True
