"""Records what the readers report, for tests that run drivers without the rest of the bridge."""

from tests.support.waiting import wait_for


class RecordingObserver:
    """A `ReaderObserver` that keeps every tap and removal, and each reader's latest state.

    The fixture `drive` sets `rig` to the simulated readers, and `readers` to the real `Readers`.
    """

    def __init__(self):
        self.moves = []
        """Tuples of the reader, "tapped" or "removed", the UID and the card's type."""
        self.states = {}
        self.rig = None
        self.readers = None

    def resting_card(self, reader):
        return None

    def card_moved(self, reader, change):
        movement = change.movement.removeprefix("card_")
        self.moves.append((reader, movement, str(change.card.uid), change.card.type))

    def state_changed(self, reader, state):
        self.states[reader] = state

    def wait_moves(self, count):
        """Wait for at least `count` taps and removals. Return the movement and UID of each."""
        wait_for(lambda: len(self.moves) >= count, lambda: f"{self.moves} {self.states}")
        return [(movement, uid) for _, movement, uid, _ in self.moves]

    def wait_available(self, reader, available=True):
        """Wait until a reader is available, or with `available=False`, until it has a problem."""

        def has_reached_state():
            state = self.states[reader]
            return state.available if available else state.problem

        wait_for(has_reached_state, lambda: f"{self.states}")

    def wait_traffic(self, reader, chunks):
        """Wait until the module has sent this many more chunks of bytes.

        This lets some polls go by, however slow the machine is.
        """
        sent = []

        def record(from_module, data):
            if from_module:
                sent.append(data)

        self.rig[reader].line.on_bytes = record
        wait_for(lambda: len(sent) >= chunks)
