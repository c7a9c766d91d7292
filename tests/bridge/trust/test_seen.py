"""The record of signed requests."""

import hashlib

import pytest

from tapgate.api.replay_guard import FILE_NAME, SLOTS, ReplayGuard
from tapgate.common.errors import TapgateError

WINDOW, NOW = 30_000, 1_800_000_000_000


def mark(number):
    return hashlib.sha256(b"%d" % number).digest()


def reopened(seen, folder, now=NOW):
    assert seen.save(now, to_disk=True)
    seen.close()
    return ReplayGuard(folder, WINDOW, now)


def test_what_is_forgotten_raises_the_floor_for_good_and_the_file_never_grows(tmp_path):
    seen = ReplayGuard(tmp_path, WINDOW, NOW)
    size = (tmp_path / FILE_NAME).stat().st_size
    times = [NOW + 1000 * number for number in range(SLOTS + 9)]
    assert all(seen.add(mark(number), time, time) for number, time in enumerate(times))
    seen = reopened(seen, tmp_path)
    assert mark(9) not in seen
    assert mark(10) in seen
    assert seen.floor == times[9]
    assert (tmp_path / FILE_NAME).stat().st_size == size
    assert seen.add(mark(-1), times[-1], times[-1])
    assert seen.floor == times[10]


def test_nothing_that_may_yet_be_fresh_is_forgotten(tmp_path):
    seen = ReplayGuard(tmp_path, WINDOW, NOW)
    assert seen.add(mark(-1), NOW + 10**9, NOW)
    assert all(seen.add(mark(number), NOW, NOW) for number in range(SLOTS - 2))
    assert not seen.add(mark(-2), NOW, NOW + WINDOW)
    assert seen.add(mark(-2), NOW + WINDOW, NOW + WINDOW + 1)
    assert mark(-1) in seen
    assert seen.floor == NOW


def test_requests_from_the_future_cannot_take_all_the_room(tmp_path):
    seen = ReplayGuard(tmp_path, WINDOW, NOW)
    assert sum(seen.add(mark(n), NOW + 10**9, NOW) for n in range(SLOTS)) == SLOTS // 8
    seen = reopened(seen, tmp_path)
    assert seen.add(mark(-1), NOW + 10**9, NOW) is False
    assert seen.add(mark(-2), NOW, NOW) is True


@pytest.mark.parametrize(
    "damage", [lambda b: b[:40] + b"\xff" + b[41:], lambda b: b[:1000], lambda b: b"", bytes.upper]
)
def test_after_damage_only_newer_requests_count(tmp_path, damage):
    seen = ReplayGuard(tmp_path, WINDOW, NOW)
    seen.add(mark(1), NOW, NOW)
    reopened(seen, tmp_path).close()
    (file := tmp_path / FILE_NAME).write_bytes(damage(file.read_bytes()))
    seen = ReplayGuard(tmp_path, WINDOW, NOW + 5)
    assert seen.floor == NOW + 5
    seen.add(mark(2), NOW + 6, NOW + 6)
    seen = reopened(seen, tmp_path, NOW + 9)
    assert seen.floor == NOW + 5
    assert mark(2) in seen


def test_deleted_file_is_written_again(tmp_path):
    seen = ReplayGuard(tmp_path, WINDOW, NOW)
    seen.add(mark(1), NOW, NOW)
    seen.save(NOW, to_disk=False)
    (tmp_path / FILE_NAME).unlink()
    assert mark(1) in reopened(seen, tmp_path)


def test_format_1_opens_and_a_newer_one_is_refused_untouched(tmp_path):
    slot = bytes.fromhex("01a3185c5000 000000000007") + mark(1)[:16] + bytes.fromhex("3c610e9f")
    stored = (b"tapgate requests 1\n".ljust(32, b"\0") + slot).ljust(2**20, b"\0")
    (file := tmp_path / FILE_NAME).write_bytes(stored)
    seen = ReplayGuard(tmp_path, WINDOW, NOW)
    assert mark(1) in seen
    assert seen.floor == 7
    file.write_bytes(newer := stored.replace(b"requests 1", b"requests 2"))
    with pytest.raises(TapgateError, match="newer Tapgate"):
        ReplayGuard(tmp_path, WINDOW, NOW)
    assert file.read_bytes() == newer
