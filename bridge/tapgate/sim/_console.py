"""The commands that a person types at the simulator."""

from collections.abc import Callable, Collection, Sequence

from tapgate._errors import TapgateError, suggest
from tapgate.cards._card import CardType
from tapgate.sim._card import CARD_TYPES, SimulatedCard
from tapgate.sim._faults import Fault
from tapgate.sim._site import SimulatedReader, Site

HELP = f"""\
tap READER [UID] [TYPE]     hold a card to the reader for half a second
place READER [UID] [TYPE]   leave a card on it; TYPE is {", ".join(CARD_TYPES)}
lift READER                 take the card away
fault READER NAME [off]     NAME is {", ".join(Fault)}
unplug READER, plug READER  remove its port, and bring it back
power READER off|on         cut its power, and leave the port
quit"""

_USUAL_UID = "302D6303"


def obey(site: Site, command: str) -> None:
    """Raises TapgateError for a command that makes no sense."""
    verb, *words = command.split()
    action = _ACTIONS[_choice(verb, _ACTIONS, "command")]
    if not words and len(site) > 1:
        raise TapgateError(f"Name a reader: {', '.join(site)}.")
    action(site[_choice(words[0], site, "reader") if words else next(iter(site))], words[1:])


def _choice(typed: str, names: Collection[str], kind: str) -> str:
    if typed.lower() not in names:
        raise TapgateError(f"There is no {kind} '{typed}'. {suggest(typed, names)}")
    return typed.lower()


def _card(words: Sequence[str]) -> SimulatedCard:
    card_type = None
    if words and set(words[-1].lower()) - set("0123456789abcdef:-") and len(words) > 1:
        *words, name = words
        card_type = CardType(_choice(name, CARD_TYPES, "type of card"))
    try:
        return SimulatedCard.of(" ".join(words) or _USUAL_UID, card_type)
    except ValueError as error:
        raise TapgateError(str(error)) from error


def _is_on(words: Sequence[str]) -> bool:
    return _choice(" ".join(words) or "on", ("on", "off"), "state") == "on"


def _fault(reader: SimulatedReader, words: Sequence[str]) -> None:
    fault = Fault(_choice("".join(words[:1]), list(Fault), "fault"))
    reader.fault(fault, _is_on(words[1:]))


_ACTIONS: dict[str, Callable[[SimulatedReader, Sequence[str]], None]] = {
    "tap": lambda reader, words: reader.tap(_card(words)),
    "place": lambda reader, words: reader.place(_card(words)),
    "lift": lambda reader, words: reader.lift(),
    "fault": _fault,
    "unplug": lambda reader, words: reader.line.plug(False),
    "plug": lambda reader, words: reader.line.plug(True),
    "power": lambda reader, words: reader.power(_is_on(words)),
}
