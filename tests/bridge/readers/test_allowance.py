"""The limits on what a module sends unasked."""

from tapgate.readers.framing.allowance import Allowance
from tapgate.readers.framing.decoder import Damage


def admitted_in_ten_seconds(allowance, bytes_a_millisecond):
    ticks = (allowance.admits_bytes(bytes_a_millisecond, tick / 1000) for tick in range(10_000))
    return sum(ticks) * bytes_a_millisecond


def test_all_that_the_fastest_line_carries_is_admitted():
    assert admitted_in_ten_seconds(Allowance(), 12) == 120_000


def test_flood_is_cut_to_twice_that_however_long_the_line_was_quiet():
    allowance = Allowance()
    assert allowance.admits_bytes(1, -86_400)
    assert 230_000 < admitted_in_ten_seconds(allowance, 4096) < 265_000


def test_replies_that_were_asked_for_use_none_of_it():
    allowance = Allowance()
    for _ in range(1000):
        assert allowance.admits_bytes(3000, 0)
        allowance.excuse(3000)


def test_fifty_different_frames_a_second_are_admitted_and_any_number_of_repeats():
    allowance = Allowance()
    assert all(allowance.admits_frame("echo", 0) for _ in range(1000))
    assert sum(allowance.admits_frame(card, 0.5) for card in range(1000)) == 49
    assert [allowance.admits_frame(each, 0.9) for each in ("echo", Damage(), "new")] == [1, 1, 0]
    assert allowance.admits_frame("new", 1)
