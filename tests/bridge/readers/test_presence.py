import pytest

from tapgate.cards.card import Card, CardType
from tapgate.cards.uid import Uid
from tapgate.readers.presence import Presence

CARDS = {name: Card(Uid.parse(name * 8), CardType.CLASSIC_1K) for name in "AB"}


def moves(searches, away_seconds=1.0, resting=None, step=0.05):
    """Each character is one search: the card that it found, or a dot."""
    presence = Presence(away_seconds, CARDS.get(resting))
    changes = []
    for number, found in enumerate(searches):
        now = number * step
        changes += presence.seen(CARDS[found], now) if found in CARDS else presence.missed(now)
    signs = {"card_tapped": "+", "card_removed": "-"}
    return " ".join(signs[change.movement] + str(change.card.uid)[0] for change in changes)


@pytest.mark.parametrize(
    ("searches", "expected"),
    [
        pytest.param("A" * 100, "+A", id="a resting card is one tap"),
        pytest.param("A." * 100, "+A", id="also when it answers every second search"),
        pytest.param("A" + "." * 100, "+A -A", id="lifting it is one removal"),
        pytest.param("AB", "+A -A +B", id="another card is a new tap at once"),
        pytest.param("A" + "." * 18 + "A", "+A", id="back within a second is the same stay"),
        pytest.param("A" + "." * 21 + "A", "+A -A +A", id="back after a second counts again"),
        pytest.param("AB" * 100, "+A -A +B", id="two cards in a purse tap once each"),
        pytest.param("A" + "B" * 30 + "A", "+A -A +B -B +A", id="a displaced card counts again"),
        pytest.param("AB" + "A" * 30, "+A -A +B -B +A", id="or when it outstays the other"),
    ],
)
def test_taps_and_removals(searches, expected):
    assert moves(searches) == expected


def test_time_away_is_a_setting():
    assert moves("A" + "." * 50 + "A", away_seconds=3) == "+A"
    assert moves("A" + "." * 5 + "A", away_seconds=0.2) == "+A -A +A"


def test_stalled_line_does_not_end_a_stay():
    assert moves("A.A.A", step=10) == "+A"


def test_card_from_before_a_restart_is_not_tapped_again():
    assert moves("AAAA", resting="A") == ""
    assert moves("...A", resting="A") == "-A +A"
