"""What `RefusalLog` reports when it is stopped, and afterwards."""

from tapgate.api.refusal_log import RefusalError, RefusalLog
from tapgate.events.enums import RefusalCause


def test_counted_refusals_are_emitted_at_the_stop_and_later_ones_are_only_logged(caplog):
    emitted = []
    refusals = RefusalLog(emitted.append)
    for _ in range(3):
        refusals.add(RefusalError(RefusalCause.UNSIGNED, "No signature."), "door/unlock", None)
    refusals.stop()
    refusals.add(RefusalError(RefusalCause.REPLAYED, "Came before."), "door/unlock", "main")
    assert [event.fields["count"] for event in emitted] == [1, 2]
    assert "Came before." in caplog.text
