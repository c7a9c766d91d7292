"""DESFire's cryptography against a real card's transcript, and NXP's own examples."""

import json
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.ciphers.algorithms import AES
from cryptography.hazmat.primitives.cmac import CMAC

from tapgate.cards import aes, credential
from tapgate.cards.desfire import ROOT, Desfire, DesfireError, ProofError, in_apdus
from tapgate.cards.uid import Uid
from tapgate.sim.cards.desfire import Application, DesfireCard

VECTORS = json.loads((Path(__file__).parent / "vectors/desfire.json").read_text())
STEPS = VECTORS["desfire_ev1_aes"]["steps"]
EXCHANGES = [
    (bytes.fromhex(each["tx"]), bytes.fromhex(each["rx"]))
    for step in STEPS
    for each in step["exchanges"]
]
UID, KEY, OTHER = Uid.parse("042A5D7ACE2280"), bytes(range(16)), bytes(range(16, 32))


def drawn(name):
    numbers = (bytes.fromhex(step[name]) for step in STEPS if name in step)
    return lambda size: next(numbers)


def play(exchange):
    """What was done to the real card. Returns what was learnt from it."""
    card, learnt = Desfire(exchange, drawn("rnd_a")), []
    for step in STEPS:
        key, new, old = (bytes.fromhex(step.get(n, "")) for n in ("key", "new_key", "old_key"))
        number, version = step.get("key_no"), step.get("new_key_version")
        method, *arguments = {
            "SelectApplication": (card.select, bytes.fromhex("16AE00")),
            "Authenticate": (card.authenticate, number, key),
            "ChangeKey": (card.change_key, number, new, version, old),
            "GetKeyVersion": (card.key_version, 0),
            "CreateStdDataFile": (lambda: card.create_file(5, 80, read_key=0, owner_key=1),),
            "GetFileIDs": (card.files,),
            "GetFileSettings": (card.file_size, 5),
            "WriteFileData": (card.write, 5, bytes(range(80))),
            "ReadFileData": (card.read, 5, 80),
            "DeleteFile": (card.delete_file, 5),
        }[step["op"]]
        learnt.append(method(*arguments))
    return [each for each in learnt if each is not None]


def test_we_send_what_was_sent_to_the_real_card_and_accept_its_replies():
    sent, replies = [], iter(EXCHANGES)
    learnt = play(lambda frame: sent.append(frame) or next(replies)[1])
    assert sent == [tx for tx, _ in EXCHANGES]
    assert learnt == [0x10, [5], 80, bytes(range(80)), []]


def test_simulated_card_answers_as_the_real_one_did():
    card = DesfireCard(UID)
    card.applications[bytes.fromhex("16AE00")] = Application([(bytes(16), 0)] * 2)
    card.draw = drawn("rnd_b")
    assert [card.answer(tx) for tx, _ in EXCHANGES] == [rx for _, rx in EXCHANGES]


@pytest.mark.parametrize("spoilt", range(len(EXCHANGES)))
def test_no_altered_reply_of_the_real_card_is_accepted(spoilt):
    def with_reply(reply):
        replies = iter([rx for _, rx in EXCHANGES[:spoilt]] + [reply])
        rest = iter(rx for _, rx in EXCHANGES[spoilt + 1 :])
        return lambda frame: next(replies, None) or next(rest)

    true = EXCHANGES[spoilt][1]
    for place in range(len(true)):
        with pytest.raises(DesfireError):
            play(with_reply(true[:place] + bytes([true[place] ^ 1]) + true[place + 1 :]))


@pytest.mark.parametrize("case", VECTORS["an10922_aes128"]["cases"], ids=lambda c: c["origin"][:7])
def test_keys_are_diversified_as_nxp_shows(case):
    master, about = bytes.fromhex(case["master"]), bytes.fromhex(case["input"])
    assert aes.diversify(master, about).hex().upper() == case["key"]


def test_cmac_agrees_with_the_librarys_at_every_length():
    for size in range(50):
        (theirs := CMAC(AES(KEY))).update(message := bytes(range(size)))
        assert aes.cmac(KEY, message) == theirs.finalize()


def test_commands_are_wrapped_as_iso_7816():
    sent = []
    exchange = in_apdus(lambda apdu: sent.append(apdu.hex()) or b"\x05\x91\xaf")
    assert [exchange(b"\x6f"), exchange(b"\xaa\x01")] == [b"\xaf\x05"] * 2
    assert sent == ["906f000000", "90aa0000010100"]


def personalised(uid=UID, key=KEY):
    credential.personalise(Desfire((card := DesfireCard(uid)).answer), uid, [key])
    return card


def test_layout_of_cards_in_use_stays_as_it_is():
    application = (card := personalised()).applications[bytes.fromhex("504154")]
    inputs = [bytes.fromhex(f"042A5D7ACE2280 504154 74617067617465 0{n}") for n in (0, 1)]
    assert application.keys == [(aes.diversify(KEY, each), 1) for each in inputs]
    assert application.settings == 0x0B
    assert application.files[1].settings.hex() == "000010100000"
    assert card.memory.hex() == "0107042a5d7ace2280" + "00" * 7


def test_one_cards_keys_and_recordings_are_no_use_for_a_copy():
    card, heard = personalised(), []
    credential.verify(Desfire(lambda tx: heard.append(card.answer(tx)) or heard[-1]), UID, [KEY])
    with pytest.raises(ProofError):
        credential.verify(Desfire(lambda tx: heard.pop(0)), UID, [KEY])
    with pytest.raises(credential.ForeignKeyError):
        credential.verify(Desfire(card.answer), Uid.parse("042A5D7ACE2281"), [KEY])


def test_card_with_an_old_key_is_valid_at_every_step_to_a_new_one():
    def checking(frame):
        reply, copy = card.answer(frame), DesfireCard(UID)
        copy.applications, copy.memory = card.applications, card.memory
        found.append(credential.verify(Desfire(copy.answer), UID, [OTHER, KEY]))
        return reply

    card, found = personalised(), []
    credential.personalise(Desfire(checking), UID, [OTHER, KEY])
    assert found[0] == 1
    assert found[-1] == 0
    assert found == sorted(found, reverse=True)


def test_card_that_its_issuer_has_closed_says_so():
    (card := DesfireCard(UID)).applications[ROOT].settings = 0x09
    with pytest.raises(DesfireError, match="only its issuer"):
        credential.personalise(Desfire(card.answer), UID, [KEY])
