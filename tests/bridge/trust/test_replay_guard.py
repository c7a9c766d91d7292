"""`ReplayGuard` remembers the signatures of requests in a file of fixed size, across restarts.

Its floor is the time of the latest request that it has forgotten. No request that old is accepted.
"""

import hashlib

import pytest

from tapgate.api.replay_guard import FILE_NAME, SLOTS, ReplayGuard
from tapgate.common.errors import TapgateError

# All times are in milliseconds.
WINDOW = 30_000
NOW = 1_800_000_000_000
FAR_FUTURE = NOW + 10**9


def signature(number):
    return hashlib.sha256(b"%d" % number).digest()


def reopened(guard, folder, now=NOW):
    assert guard.save(now, to_disk=True)
    guard.close()
    return ReplayGuard(folder, WINDOW, now)


def test_forgotten_requests_raise_the_floor_across_restarts_and_the_file_never_grows(tmp_path):
    guard = ReplayGuard(tmp_path, WINDOW, NOW)
    size = (tmp_path / FILE_NAME).stat().st_size
    # One slot is the header, so these overwrite the ten oldest requests.
    times = [NOW + 1000 * number for number in range(SLOTS + 9)]
    assert all(guard.add(signature(number), time, time) for number, time in enumerate(times))
    guard = reopened(guard, tmp_path)
    assert signature(9) not in guard
    assert signature(10) in guard
    assert guard.floor == times[9]
    assert (tmp_path / FILE_NAME).stat().st_size == size
    assert guard.add(signature(-1), times[-1], times[-1])
    assert guard.floor == times[10]


def test_request_that_is_fresh_or_in_the_future_is_not_forgotten(tmp_path):
    guard = ReplayGuard(tmp_path, WINDOW, NOW)
    assert guard.add(signature(-1), FAR_FUTURE, NOW)
    assert all(guard.add(signature(number), NOW, NOW) for number in range(SLOTS - 2))
    assert not guard.add(signature(-2), NOW, NOW + WINDOW)
    assert guard.add(signature(-2), NOW + WINDOW, NOW + WINDOW + 1)
    assert signature(-1) in guard
    assert guard.floor == NOW


def test_requests_from_the_future_cannot_take_all_the_room(tmp_path):
    guard = ReplayGuard(tmp_path, WINDOW, NOW)
    were_added = [guard.add(signature(number), FAR_FUTURE, NOW) for number in range(SLOTS)]
    assert were_added.count(True) == SLOTS // 8
    guard = reopened(guard, tmp_path)
    assert guard.add(signature(-1), FAR_FUTURE, NOW) is False
    assert guard.add(signature(-2), NOW, NOW) is True


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(lambda data: data[:40] + b"\xff" + data[41:], id="one byte changed"),
        pytest.param(lambda data: data[:1000], id="cut short"),
        pytest.param(lambda data: b"", id="emptied"),
        pytest.param(bytes.upper, id="header changed"),
    ],
)
def test_damaged_file_raises_the_floor_to_the_time_when_it_is_opened(tmp_path, damage):
    guard = ReplayGuard(tmp_path, WINDOW, NOW)
    guard.add(signature(1), NOW, NOW)
    reopened(guard, tmp_path).close()
    file = tmp_path / FILE_NAME
    file.write_bytes(damage(file.read_bytes()))
    guard = ReplayGuard(tmp_path, WINDOW, NOW + 5)
    assert guard.floor == NOW + 5
    guard.add(signature(2), NOW + 6, NOW + 6)
    guard = reopened(guard, tmp_path, NOW + 9)
    assert guard.floor == NOW + 5
    assert signature(2) in guard


def test_deleted_file_is_written_again(tmp_path):
    guard = ReplayGuard(tmp_path, WINDOW, NOW)
    guard.add(signature(1), NOW, NOW)
    guard.save(NOW, to_disk=False)
    (tmp_path / FILE_NAME).unlink()
    assert signature(1) in reopened(guard, tmp_path)


def test_format_1_opens_and_a_newer_one_is_refused_untouched(tmp_path):
    # A slot has the request's time, the floor, the start of the signature and a CRC.
    slot = (
        bytes.fromhex("01a3185c5000 000000000007") + signature(1)[:16] + bytes.fromhex("3c610e9f")
    )
    stored = (b"tapgate requests 1\n".ljust(32, b"\0") + slot).ljust(2**20, b"\0")
    file = tmp_path / FILE_NAME
    file.write_bytes(stored)
    guard = ReplayGuard(tmp_path, WINDOW, NOW)
    assert signature(1) in guard
    assert guard.floor == 7
    newer = stored.replace(b"requests 1", b"requests 2")
    file.write_bytes(newer)
    with pytest.raises(TapgateError, match="newer Tapgate"):
        ReplayGuard(tmp_path, WINDOW, NOW)
    assert file.read_bytes() == newer
