"""The fixtures `site`, for real bridges, and `rosters`, for a hub and a member with no broker."""

import contextlib
import json

import pytest

from tapgate.access.people import Group
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.site.follower import Follower
from tapgate.site.pages import Position, read_page
from tapgate.store.roster.database import RosterDatabase
from tests.support import contract
from tests.support.site import Site


@pytest.fixture
def site(tmp_path, broker, stack, modules, subscribe, start_bridge):
    """All that a test hears of each bridge must be as the AsyncAPI document says."""
    subscribers = []

    def subscribe_and_check(root):
        subscribers.append(subscribe(root))
        return subscribers[-1]

    yield Site(tmp_path, broker, stack, modules, subscribe_and_check, start_bridge)
    assert [fault for each in subscribers for fault in contract.violations(each.received[:])] == []


class BareRoster:
    """A roster's file, with no bridge."""

    def __init__(self, folder):
        folder.mkdir(exist_ok=True)
        self.folder = folder
        self.database = RosterDatabase(folder)

    @contextlib.contextmanager
    def editing(self):
        with self.database.writing() as tables:
            yield RosterTransaction(tables, None, SYSTEM_CLOCK)

    def change(self, edit):
        with self.editing() as roster:
            return edit(roster)

    def set_person(self, person_id, **fields):
        self.change(lambda roster: roster.set_person({"id": person_id, **fields}, merge=True))

    def set_group(self, group_id, *doors):
        self.change(lambda roster: roster.set_group(Group(group_id, doors)))

    def people(self):
        return self.change(lambda roster: {each.id: each for each in roster.all_people()})

    def records(self, table):
        return self.database.read_for_lists.records(table).by_id()

    def holder_id(self, uid):
        return self.database.read_for_lists.cards.holder_id(uid)


class Rosters:
    """The rosters of the hub `office` and its member `annex`, with the rules between the two."""

    def __init__(self, folder):
        self.hub = BareRoster(folder / "office")
        self.member = BareRoster(folder / "annex")
        self.page_bytes = 10_000
        self.confirmed = None
        self.restart_hub()
        self.restart_member()

    def close(self):
        self.hub.database.close()
        self.member.database.close()

    def restart_hub(self):
        self._epoch = self.hub.change(lambda roster: roster.tables.changes.begin_epoch())

    def restart_member(self):
        self.follower = Follower("office", "annex", self.member.database, self.member.change)

    def answer(self, request):
        """Return the hub's reply to the fields of a request."""
        if "wanted" not in request:
            return {}
        wanted = request["wanted"] and Position.from_json(request["wanted"])
        changes = self.hub.database.read_for_lists.changes
        page, rows = read_page(changes, self._epoch, wanted, self.page_bytes)
        last_id = self.hub.database.read_for_lists.notes.last_id_number()
        return page | {
            "rows": json.loads(rows or "[]"),
            "last_id": last_id,
            "confirmed": self.confirmed,
        }

    def exchange(self):
        """Run one exchange, and return whether another is due at once."""
        request = self.follower.request()
        self.follower.take(self.answer(request))
        return request != self.follower.request()

    def sync(self):
        while self.exchange():
            pass

    @property
    def preview(self):
        return self.follower.request().get("preview")


@pytest.fixture
def rosters(tmp_path):
    with contextlib.closing(Rosters(tmp_path)) as rosters:
        yield rosters
