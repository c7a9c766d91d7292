"""`tapgate demo`: its lesson, its pupils and its cards."""

import re
import shlex
import subprocess
from collections import Counter
from datetime import datetime, timedelta

from tapgate.access.schedule import Window
from tapgate.cli.demo.classroom import lessons_at, seconds_before_setup
from tapgate.cli.demo.runner import present_card
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card


def test_a_lesson_is_under_way_at_any_time_of_the_week():
    for minute in range(7 * 24 * 60):
        now = datetime.fromisoformat("2026-12-21T00:00:55") + timedelta(minutes=minute)
        now += timedelta(seconds=seconds_before_setup(now))
        first, *later = map(Window.from_json, lessons_at(now))
        starts, ends = first.on(now.date())
        assert starts <= now < starts + timedelta(minutes=5)
        assert ends - now > timedelta(seconds=30)
        assert len(first.days) == 7
        assert (ends.date() > now.date()) == (first.end == 24 * 60)
        assert all(first.end <= each.start < each.end for each in later)
        assert later or now.hour == 23


def test_demo_starts_with_half_the_class_present_and_more_pupils_arrive(launch):
    demo = launch("demo", "--seconds", "60")
    demo.wait_log("A lesson is under way in Room 12", seconds=90)
    (command,) = re.findall(r"\S+ attendance register .*", demo.log)
    demo.wait_log("present  张欣怡", seconds=30)
    register = subprocess.check_output(shlex.split(command), text=True)
    marks = Counter(re.findall(r"\b(late|excused)\b", register))
    assert marks["late"] > 0
    assert marks["excused"] > 0
    assert "王小明" in register
    assert "Missed the bus" in register
    assert "At the dentist" in register


def test_a_card_is_on_one_reader_at_a_time(modules):
    rig = modules(*(ReaderSettings(name, "rfid2", name) for name in ("till", "door", "machine")))
    ada, ben = make_card("302D6303"), make_card("046EF0BAE12280")
    for reader, card in (("till", ada), ("door", ben), ("machine", ada)):
        present_card(rig, reader, card, 3600)
    assert [reader.field.card for reader in rig.values()] == [None, ben, ada]
