"""A debit checks the roster: a lost card, or that of a disabled or expired person, cannot pay."""

from tests.support.building import ANA
from tests.support.desk import blocks

TILL = {"door": None, "allow_writes": True}
DEBIT = {"wallet": "lunch", "amount": 30}


def test_card_pays_only_while_its_holder_may_use_it(building):
    rig = building(TILL)
    card = rig.wallet(500, ANA)
    valid = {"cards": [ANA], "enabled": True, "valid_from": None, "valid_until": None}
    for change, code in [
        ({"lost_cards": [ANA]}, "lost_card"),
        ({"enabled": False}, "disabled"),
        ({"valid_until": "2020-01-01"}, "person_expired"),
        ({"valid_from": "2090-01-01"}, "not_yet_valid"),
    ]:
        rig.set_person(**change)
        error = rig.refusal("wallet/debit", **DEBIT)
        assert error["code"] == code
        assert "Ana" not in error["message"]
        rig.set_person(**valid)
    assert blocks(card) == (500, 500)
    assert rig.ok("wallet/debit", **DEBIT)["balance"] == 470


def test_card_that_nobody_holds_pays(building):
    rig = building(TILL)
    rig.wallet(500, "A1B2C3D4")
    assert rig.ok("wallet/debit", **DEBIT)["balance"] == 470


def test_found_card_pays_again_and_its_replacement_stays(building):
    rig = building(TILL)
    rig.wallet(500, ANA)
    rig.set_person(cards=["A1B2C3D4"], lost_cards=[ANA])
    assert rig.command("people", "found", ANA.lower()).returncode == 0
    assert rig.people()[0]["cards"] == ["A1B2C3D4", ANA]
    assert rig.ok("wallet/debit", **DEBIT)["balance"] == 470
    assert "Nobody holds the card" in rig.command("people", "found", "0A0B0C0D").stderr


def test_erasing_the_holder_of_a_lost_card_warns_that_it_can_pay(building):
    rig = building(TILL)
    rig.ok("person/lose_card", uid=ANA)
    assert f"lost {ANA} now, so it can pay again" in rig.command("people", "remove", "ana").stdout


def test_card_that_is_reported_lost_while_an_order_waits_does_not_pay(building):
    rig = building(TILL)
    card = rig.wallet(500, ANA)
    rig.lift()
    order = rig.send("wallet/debit", wait=30, **DEBIT)
    rig.ok("person/lose_card", uid=ANA)
    rig.reader.place(card)
    assert rig.wait(order)["error"]["code"] == "lost_card"
    assert blocks(card) == (500, 500)
    assert rig.events("card_tapped")[-1]["lost"] is True


def test_repeat_of_a_payment_from_before_the_card_was_lost_gets_its_first_outcome(building):
    rig = building(TILL)
    card = rig.wallet(500, ANA)
    rig.ok("wallet/debit", id="lunch-1", **DEBIT)
    rig.ok("person/lose_card", uid=ANA)
    assert rig.ok("wallet/debit", id="lunch-1", **DEBIT)["balance"] == 470
    assert rig.ok("wallet/balance", wallet="lunch")["balance"] == 470
    assert blocks(card) == (470, 470)


def test_no_card_pays_while_the_roster_cannot_say_whether_it_is_lost(building, tmp_path):
    rig = building(TILL)
    card = rig.wallet(500, ANA)
    rig.stop()
    (tmp_path / "data/access.db").write_bytes(b"noise" * 999)
    rig.start()
    assert rig.error_code("wallet/debit", **DEBIT) == "roster_unavailable"
    assert blocks(card) == (500, 500)
