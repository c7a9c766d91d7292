"""A whole bridge inside the test's process, which starts far sooner than `tapgate run`."""

import io
import logging
import queue
import signal
import threading

from tapgate.app.main_loop import run_bridge
from tapgate.cli.serve import LOG_FORMAT
from tests.support.waiting import TIMEOUT_SECONDS, WaitsForLog

_LOGGER = logging.getLogger("tapgate")


class BridgeThread(WaitsForLog):
    """Runs the bridge's main loop on a thread. A test uses it as it would a `Process`."""

    def __init__(self, config, trace, wall_clock, freshness):
        self._output = io.StringIO()
        self._handler = logging.StreamHandler(self._output)
        self._handler.setFormatter(logging.Formatter(LOG_FORMAT))
        # What the test's own thread logs comes from a command, not from the bridge.
        test_thread = threading.get_ident()
        self._handler.addFilter(lambda record: record.thread != test_thread)
        _LOGGER.addHandler(self._handler)
        _LOGGER.setLevel(logging.INFO)
        self._commands = queue.SimpleQueue()
        arguments = (config, trace, self._commands, wall_clock, freshness)
        self._thread = threading.Thread(target=self._run, args=arguments, daemon=True)
        self._thread.start()

    def _run(self, *arguments):
        try:
            run_bridge(*arguments)
        except Exception:
            _LOGGER.exception("The bridge has ended with an error.")
            raise

    @property
    def log(self):
        """What the bridge has logged. Unlike a `Process`'s log, this lacks what it prints."""
        return self._output.getvalue()

    def reload(self):
        self._commands.put("reload")

    def stop(self, ending=signal.SIGTERM):
        assert ending == signal.SIGTERM, "Only a process can be killed. Mark the test `process`."
        self.close()

    def close(self):
        self._commands.put("stop")
        self._thread.join(TIMEOUT_SECONDS)
        _LOGGER.removeHandler(self._handler)
        _LOGGER.setLevel(logging.NOTSET)
        assert not self._thread.is_alive(), f"The bridge did not stop.\n{self.log}"
