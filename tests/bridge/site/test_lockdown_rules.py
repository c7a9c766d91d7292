"""The rules of a site's lockdown, with no bridge."""

import pytest

from tapgate.site.urgent.lockdown import command_fields, is_due, next_command
from tapgate.store.lockdown_file import Lockdown

BEGIN = next_command(None, is_on=True)
END = next_command(BEGIN, is_on=False)
BEGIN_AGAIN = next_command(END, is_on=True)
END_AGAIN = next_command(BEGIN_AGAIN, is_on=False)


def test_end_of_the_sites_lockdown_ends_only_that():
    assert not Lockdown().after(BEGIN).after(END).is_on
    assert Lockdown().begun().after(BEGIN).after(END).is_on
    assert Lockdown().after(BEGIN).begun().after(END).is_on


def test_new_command_covers_doors_that_had_been_taken_out():
    lockdown = Lockdown(is_on=True, released_doors=frozenset({"main"}))
    assert lockdown.after(BEGIN).covers("main")


def test_lockdown_of_a_bridge_that_has_left_is_its_own():
    lockdown = Lockdown().after(BEGIN).without_site()
    assert not lockdown.is_site_on
    assert lockdown.after(END).is_on


@pytest.mark.parametrize(
    ("command", "carried_out", "is_new", "expected"),
    [
        pytest.param(BEGIN, None, False, True, id="a new member"),
        pytest.param(BEGIN, BEGIN, True, False, id="a command is carried out once"),
        pytest.param(END, BEGIN, False, True, id="an end from before the hub's restart"),
        pytest.param(END_AGAIN, BEGIN, False, True, id="a member that missed two commands"),
        pytest.param(END, BEGIN_AGAIN, False, False, id="an old end on a hub that was put back"),
        pytest.param(END, BEGIN_AGAIN, True, True, id="a new end on a hub that was put back"),
        pytest.param(BEGIN, END, False, True, id="an old lockdown on a hub that was put back"),
    ],
)
def test_whether_a_member_carries_out_a_command(command, carried_out, is_new, expected):
    fields = carried_out and command_fields(carried_out)
    assert is_due(command, fields, is_new=is_new) is expected


def test_hub_remembers_a_limited_number_of_commands():
    command = None
    for _ in range(100):
        command = next_command(command, is_on=True)
    assert len(command.earlier_ids) == 50
