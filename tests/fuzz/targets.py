"""The table of fuzz targets, which both `scripts/fuzz` and `test_fuzz_targets.py` run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from tapgate.readers.models import MODELS
from tests.fuzz import cards, config, desfire, framings, import_seeds, imports, requests


@dataclass(frozen=True, slots=True)
class Target:
    """One parser to fuzz, and the inputs to start from."""

    check: Callable[[bytes], object]
    """Runs the parser on an input, and raises on a fault. Its result is true if it was accepted."""
    seeds: Callable[[], list[bytes]]
    words: Sequence[str] = ()
    """A dictionary of tokens to insert, which changing single bytes would hardly ever produce."""
    max_bytes: int = 4096
    quick_rounds: int = 2000
    """How many inputs the seeded test tries."""


def _general_target(model):
    """Return the target that every reader model gets without any code of its own."""
    check = partial(framings.check_any_model, model)
    return Target(check, partial(framings.recorded_seeds, model), max_bytes=512, quick_rounds=400)


TARGETS = {
    **{f"{model}_general": _general_target(model) for model in MODELS},
    # These make further checks, which need knowledge of one wire format.
    "m102gpc": Target(framings.check_m102gpc, framings.manual_seeds("m102gpc")),
    "7941m3": Target(framings.check_7941m3, framings.manual_seeds("7941m3", "m102gpc")),
    "7941m3_report": Target(framings.check_reports, framings.report_seeds),
    "rfid2": Target(framings.check_rfid2, framings.manual_seeds("rfid2")),
    "jmy6": Target(framings.check_jmy6, framings.manual_seeds("jmy6")),
    "rc522_uart": Target(framings.check_rc522, framings.rc522_seeds, max_bytes=256),
    # Card contents, requests, the config and imports.
    "ndef_container": Target(cards.check_container, cards.container_seeds, max_bytes=2040),
    "ndef_message": Target(cards.check_message, cards.message_seeds, max_bytes=2040),
    "resident_id": Target(cards.check_resident_id, cards.resident_id_seeds),
    "desfire": Target(desfire.check, desfire.seeds, max_bytes=600, quick_rounds=300),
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
