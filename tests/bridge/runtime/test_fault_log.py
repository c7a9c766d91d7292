"""`FaultLog` logs a fault once, however often it is met."""

from tapgate.runtime.fault_log import FaultLog


def test_repeated_bug_is_logged_once_but_does_not_hide_another(caplog):
    log = FaultLog("doors")
    for bug in (KeyError("a"), KeyError("b"), ValueError("c")):
        log.internal_error(bug)
    assert [record.exc_info[0] for record in caplog.records] == [KeyError, ValueError]
