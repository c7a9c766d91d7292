"""The commands that a person types at the simulator."""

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

_USUAL_UID = "302D6303"


class Console:
    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._cards: dict[Uid, tuple[str | None, SimulatedCard]] = {}
        self._actions: dict[str, Callable[[SimulatedReader, Sequence[str]], None]] = {
            "tap": lambda reader, words: reader.tap(self._card(words)),
            "place": lambda reader, words: reader.place(self._card(words)),
            "tear": lambda reader, words: reader.place(self._card(words, tears=True)),
            "lift": lambda reader, words: reader.lift(),
            "fault": _fault,
            "unplug": lambda reader, words: reader.line.plug(False),
            "plug": lambda reader, words: reader.line.plug(True),
            "power": lambda reader, words: reader.power(_is_on(words)),
        }

    def obey(self, command: str) -> None:
        """Raises TapgateError for a command that makes no sense."""
        verb, *words = command.split()
        rig, action = self._rig, self._actions[_choice(verb, self._actions, "command")]
        if not words and len(rig) > 1:
            raise TapgateError(f"Name a reader: {', '.join(rig)}.")
        action(rig[_choice(words[0], rig, "reader") if words else next(iter(rig))], words[1:])

    def _card(self, words: Sequence[str], tears: bool = False) -> SimulatedCard:
        """The same UID is the same card, until it is given another type."""
        kind = None
        if words and set(words[-1].lower()) - set("0123456789abcdef:-") and len(words) > 1:
            *words, name = words
            kind = _choice(name, KINDS, "type of card")
        try:
            blank = make_card(" ".join(words) or _USUAL_UID, kind)
        except ValueError as error:
            raise TapgateError(str(error)) from error
        known_kind, card = self._cards.setdefault(blank.uid, (kind, blank))
        if kind not in (None, known_kind):
            _, card = self._cards[blank.uid] = (kind, blank)
        for reader in self._rig.values():
            if reader.field.holds(card):
                reader.lift()
        card.tears = tears
        return card


def _choice(typed: str, names: Collection[str], kind: str) -> str:
    if typed.lower() not in names:
        raise TapgateError(f"There is no {kind} '{typed}'. {suggest(typed, names)}")
    return typed.lower()


def _is_on(words: Sequence[str]) -> bool:
    return _choice(" ".join(words) or "on", ("on", "off"), "state") == "on"


def _fault(reader: SimulatedReader, words: Sequence[str]) -> None:
    fault = Fault(_choice("".join(words[:1]), list(Fault), "fault"))
    reader.fault(fault, _is_on(words[1:]))
