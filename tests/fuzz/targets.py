"""The table of what is fuzzed. `scripts/fuzz` and the seeded tests both follow from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tests.fuzz import cards, config, desfire, framings, import_seeds, imports, requests


@dataclass(frozen=True, slots=True)
class Target:
    check: Callable[[bytes], object]
    """Raises on a fault. Returns something true if the parser has accepted the input."""
    seeds: Callable[[], list[bytes]]
    words: Sequence[str] = ()
    """Pieces to put into inputs, which changing single bytes would hardly ever make."""
    longest: int = 4096
    quick_rounds: int = 2000
    """How many inputs the seeded test tries."""


TARGETS = {
    "m102gpc": Target(framings.check_m102gpc, framings.seeds_of("m102gpc")),
    "7941m3": Target(framings.check_7941m3, framings.seeds_of("7941m3", "m102gpc")),
    "7941m3_report": Target(framings.check_reports, framings.report_seeds),
    "rfid2": Target(framings.check_rfid2, framings.seeds_of("rfid2")),
    "jmy6": Target(framings.check_jmy6, framings.seeds_of("jmy6")),
    "rc522_uart": Target(framings.check_rc522, framings.rc522_seeds, longest=256),
    "ndef_container": Target(cards.check_container, cards.container_seeds, longest=2040),
    "ndef_message": Target(cards.check_message, cards.message_seeds, longest=2040),
    "resident_id": Target(cards.check_resident_id, cards.resident_id_seeds),
    "desfire": Target(desfire.check, desfire.seeds, longest=600, quick_rounds=300),
    "request": Target(requests.check, requests.seeds, requests.WORDS, quick_rounds=5000),
    "config": Target(config.check, config.seeds, config.WORDS, quick_rounds=500),
    "people_text": Target(imports.check_people, import_seeds.people, import_seeds.CELLS),
    "uhppoted": Target(imports.check_people, import_seeds.uhppoted, import_seeds.CELLS),
    "esp_rfid": Target(imports.check_people, import_seeds.esp_rfid, import_seeds.JSON),
    "people_sheet": Target(
        imports.check_people_sheet, import_seeds.people_sheets, import_seeds.XML, quick_rounds=300
    ),
    "lessons_text": Target(imports.check_lessons, import_seeds.lessons, import_seeds.CELLS),
    "lessons_sheet": Target(
        imports.check_lesson_sheet, import_seeds.lesson_sheets, import_seeds.XML, quick_rounds=300
    ),
    "xlsx_archive": Target(imports.check_people, import_seeds.archives, quick_rounds=500),
    "icalendar": Target(
        imports.check_lessons, import_seeds.calendars, import_seeds.CALENDAR, quick_rounds=200
    ),
}
