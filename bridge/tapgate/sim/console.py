"""Parses and runs the commands that a person types at `tapgate sim`, such as `tap front`."""

import textwrap
from collections.abc import Callable, Collection, Sequence

from tapgate.cards.uid import Uid
from tapgate.common.errors import TapgateError, suggest
from tapgate.sim.cards.base import SimulatedCard
from tapgate.sim.cards.kinds import KINDS, make_card
from tapgate.sim.faults import Fault
from tapgate.sim.rig import Rig, SimulatedReader

HELP = f"""\
tap READER [UID] [TYPE]     hold a card to the reader for half a second
place READER [UID] [TYPE]   leave a card on it
tear READER [UID] [TYPE]    leave a card on it, and pull it away in the middle of its next write
lift READER                 take the card away
fault READER NAME [off]     NAME is {", ".join(Fault)}
unplug READER, plug READER  remove its port, and bring it back
power READER off|on         cut its power, and leave the port
quit
{textwrap.fill(f"TYPE is {', '.join(KINDS)}. A card keeps what is written to it.", 96)}"""

_DEFAULT_UID = "302D6303"
_UID_CHARACTERS = frozenset("0123456789abcdef:-")


class Console:
    """Runs typed commands on a rig, and keeps the cards that they have made.

    A UID always means the same card, with all that was written to it, until it is given another
    type. `help` and `quit` are left to the caller.
    """

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._cards: dict[Uid, SimulatedCard] = {}
        self._typed_kinds: dict[Uid, str | None] = {}
        self._commands: dict[str, Callable[[SimulatedReader, Sequence[str]], None]] = {
            "tap": lambda reader, words: reader.tap(self._pick_up_card(words)),
            "place": lambda reader, words: reader.place(self._pick_up_card(words)),
            "tear": lambda reader, words: reader.place(self._pick_up_card(words, tears=True)),
            "lift": lambda reader, words: reader.lift(),
            "fault": _switch_fault,
            "unplug": lambda reader, words: reader.line.plug(False),
            "plug": lambda reader, words: reader.line.plug(True),
            "power": lambda reader, words: reader.power(_parse_on_off(words)),
        }

    def obey(self, command: str) -> None:
        """Run one line, which is not blank. Raises TapgateError, with advice, if it is mistyped."""
        name, *words = command.split()
        run = self._commands[_parse_choice(name, self._commands, "command")]
        run(self._find_reader(words), words[1:])

    def _find_reader(self, words: Sequence[str]) -> SimulatedReader:
        """Return the reader that the first word names. An only reader need not be named."""
        if words:
            return self._rig[_parse_choice(words[0], self._rig, "reader")]
        if len(self._rig) > 1:
            raise TapgateError(f"Name a reader: {', '.join(self._rig)}.")
        return next(iter(self._rig.values()))

    def _pick_up_card(self, words: Sequence[str], tears: bool = False) -> SimulatedCard:
        """Return the card that `[UID] [TYPE]` means, after lifting it off any reader it lies on."""
        uid, kind = _parse_card(words)
        try:
            blank = make_card(uid, kind)
        except ValueError as error:
            raise TapgateError(str(error)) from error
        if blank.uid not in self._cards or kind not in (None, self._typed_kinds[blank.uid]):
            self._cards[blank.uid] = blank
            self._typed_kinds[blank.uid] = kind
        card = self._cards[blank.uid]
        for reader in self._rig.values():
            if reader.field.holds(card):
                reader.lift()
        card.tears = tears
        return card


def _parse_card(words: Sequence[str]) -> tuple[str, str | None]:
    """Split words into a UID, which may have spaces in it, and the type that may follow it."""
    kind = None
    if len(words) > 1 and not _UID_CHARACTERS.issuperset(words[-1].lower()):
        kind = _parse_choice(words[-1], KINDS, "type of card")
        words = words[:-1]
    return " ".join(words) or _DEFAULT_UID, kind


def _parse_choice(typed: str, choices: Collection[str], noun: str) -> str:
    if typed.lower() not in choices:
        raise TapgateError(f"There is no {noun} '{typed}'. {suggest(typed, choices)}")
    return typed.lower()


def _parse_on_off(words: Sequence[str]) -> bool:
    """Return True for "on" or no word at all, and False for "off"."""
    return _parse_choice(" ".join(words) or "on", ("on", "off"), "state") == "on"


def _switch_fault(reader: SimulatedReader, words: Sequence[str]) -> None:
    name = words[0] if words else ""
    fault = Fault(_parse_choice(name, list(Fault), "fault"))
    reader.fault(fault, _parse_on_off(words[1:]))
