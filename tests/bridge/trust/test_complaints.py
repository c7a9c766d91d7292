"""Refusals around the bridge's stop."""

from tapgate.api.refusal_log import RefusalError, RefusalLog
from tapgate.events.enums import RefusalCause


def test_counted_refusals_are_told_at_the_stop_and_later_ones_only_logged(caplog):
    told = []
    complaints = RefusalLog(told.append)
    for _ in range(3):
        complaints.add(RefusalError(RefusalCause.UNSIGNED, "No signature."), "door/unlock", None)
    complaints.stop()
    complaints.add(RefusalError(RefusalCause.REPLAYED, "Came before."), "door/unlock", "main")
    assert [notice.fields["count"] for notice in told] == [1, 2]
    assert "Came before." in caplog.text
