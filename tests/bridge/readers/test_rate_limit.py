"""The rate limits on the bytes and frames that a module sends unsolicited."""

from tapgate.readers.framing.decoder import Damage
from tapgate.readers.framing.rate_limit import InputRateLimiter


def admitted_in_ten_seconds(limiter, bytes_per_millisecond):
    ticks = (limiter.admit_bytes(bytes_per_millisecond, tick / 1000) for tick in range(10_000))
    return sum(ticks) * bytes_per_millisecond


def test_all_that_the_fastest_line_carries_is_admitted():
    assert admitted_in_ten_seconds(InputRateLimiter(), 12) == 120_000


def test_flood_is_cut_to_twice_the_fastest_line_however_long_the_line_was_quiet():
    limiter = InputRateLimiter()
    assert limiter.admit_bytes(1, -86_400)
    assert 230_000 < admitted_in_ten_seconds(limiter, 4096) < 265_000


def test_replies_that_were_asked_for_do_not_count():
    limiter = InputRateLimiter()
    for _ in range(1000):
        assert limiter.admit_bytes(3000, 0)
        limiter.refund(3000)


def test_fifty_different_frames_a_second_are_admitted_and_any_number_of_repeats():
    limiter = InputRateLimiter()
    assert all(limiter.admit_frame("echo", 0) for _ in range(1000))
    assert sum(limiter.admit_frame(card, 0.5) for card in range(1000)) == 49
    assert limiter.admit_frame("echo", 0.9)
    assert limiter.admit_frame(Damage(), 0.9)
    assert not limiter.admit_frame("new", 0.9)
    assert limiter.admit_frame("new", 1)
