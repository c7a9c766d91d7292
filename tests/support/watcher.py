"""Real drivers on simulated modules, with a list in place of the rest of the bridge."""

from tests.support.waiting import wait_for


class Watcher:
    def __init__(self):
        self.moves = []
        self.states = {}
        self.rig = self.readers = None

    def resting_card(self, reader):
        return None

    def card_moved(self, reader, change):
        self.moves.append((reader, change.movement[5:], str(change.card.uid), change.card.type))

    def state_changed(self, reader, state):
        self.states[reader] = state

    def wait_moves(self, count):
        wait_for(lambda: len(self.moves) >= count, lambda: f"{self.moves} {self.states}")
        return [move[1:3] for move in self.moves]

    def wait_available(self, reader, available=True):
        def is_so():
            state = self.states[reader]
            return state.available if available else state.problem

        wait_for(is_so, lambda: f"{self.states}")

    def wait_traffic(self, reader, chunks):
        """Wait until the module has sent so many more pieces: a measure of time on the line."""
        line, sent = self.rig[reader].line, []
        line.on_bytes = lambda from_module, data: sent.extend([data] * from_module)
        wait_for(lambda: len(sent) >= chunks)
