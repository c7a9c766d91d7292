"""The shapes of what users type: commands with their options, and the keys of the config."""

import json
import re

import typer.main

from tapgate.cli.app import app
from tests.support.command_line import tapgate

READER = {"model": "rfid2", "port": "absent", "room": "lab"}
MINIMAL_CONFIG = {"id": "school", "readers": {"front": READER}, "secret": "a long enough secret"}
SECTIONS = [
    "backups",
    "doors.main",
    "doors.main.require",
    "journal",
    "keys.staff",
    "metrics",
    "mqtt",
    "mqtt.tls",
    "readers.front",
    "rooms.lab",
    "secrets.till",
    "wallets.lunch",
]
# `tapgate check` prints doors and rooms by the fields of their dataclasses, unless a field has its
# default. So this config changes every default, and has each kind of output and input.
FULL_CONFIG = """
id: school
readers:
  front: {model: rfid2, port: front, door: main, direction: in}
  exit: {model: rfid2, port: exit, door: main, direction: out}
  class: {model: rfid2, port: class, room: lab}
keys:
  staff: {aes: 5E0C7B1A94D36F28C1B7E4A09D52F863}
  office: {a: A0A1A2A3A4A5}
doors:
  main:
    name: Main door
    unlock_seconds: 7
    held_open_seconds: 45
    report_forced: false
    toggle: true
    open_hours: {days: mon, from: "08:00", to: "09:00"}
    first_card: true
    interlock: back
    anti_passback: enforce
    zone: site
    passback_hours: 3
    pause_after: 7
    pause_seconds: 70
    beep: false
    require: {desfire: staff, renew: true}
    output: {gpio: 17, invert: true}
    contact: {topic: sensors/main, field: state, open: ajar, closed: shut}
    tamper: {gpio: 22}
    exit_button: {gpio: 23}
    bell: {topic: sensors/bell}
  back:
    output: {topic: relays/back, unlock: release, lock: hold}
    tamper: {topic: sensors/lid, tampered: lifted, clear: seated, invert: true}
    exit_button: {topic: sensors/exit, pressed: pushed}
    require: {classic: office, sector: 2, originality: true}
  side:
    output: {reader: exit, led: blue, invert: true}
  gate:
    output: {port: relay, line: rts, invert: true}
rooms:
  lab: {name: Lab, mode: visits, early_minutes: 5, double_tap_seconds: 9, longest_visit_hours: 9}
wallets:
  lunch: {block: 4, decimals: 2, unit: EUR, max_balance: "50", max_debit: "10"}
"""


def describe_parameter(parameter):
    """Return one line with what a user may type for an argument or an option."""
    if parameter.param_type_name == "argument":
        words = [f"<{(parameter.metavar or parameter.name).lower()}>"]
    else:
        words = [*parameter.opts, *parameter.secondary_opts]
        if parameter.is_flag:
            words.append("flag")
    # Older versions of Typer describe a parameter with Click's `type`.
    described = getattr(parameter, "type_descriptor", None) or parameter.type
    if choices := getattr(described, "choices", None):
        words.append(f"choices={'|'.join(str(getattr(each, 'value', each)) for each in choices)}")
    if parameter.nargs != 1 or parameter.multiple:
        words.append("many")
    if parameter.required:
        words.append("required")
    elif parameter.default is not None:
        words.append(f"default={parameter.default}")
    if parameter.envvar:
        words.append(f"env={parameter.envvar}")
    return " ".join(words)


def describe_command(path, command):
    """Yield the lines of a command and of all commands below it."""
    yield path
    for parameter in command.params:
        yield f"    {describe_parameter(parameter)}"
    for name, subcommand in sorted(getattr(command, "commands", {}).items()):
        yield from describe_command(f"{path} {name}", subcommand)


def test_commands_keep_their_arguments_options_and_defaults(golden):
    lines = describe_command("tapgate", typer.main.get_command(app))
    golden({"commands.txt": "\n".join(lines) + "\n"})


def keys_of_section(section, path):
    """Return a section's keys, which `tapgate check` lists if it finds a list in their place."""
    value = ["misplaced"]
    for key in reversed(section.split(".")):
        value = {key: value}
    return keys_listed_for(MINIMAL_CONFIG | value, path)


def keys_listed_for(config, path):
    path.write_text(json.dumps(config))
    errors = tapgate("check", "-c", path).stderr
    listed = re.search(r"pairs here, such as ([\w, ]+)\.", errors)
    assert listed, errors
    return sorted(listed[1].split(", "))


def test_config_sections_keep_their_keys(golden, tmp_path):
    path = tmp_path / "tapgate.yaml"
    lines = [f"{key}\n" for key in keys_listed_for(["misplaced"], path)]
    lines += [f"{name}.{key}\n" for name in SECTIONS for key in keys_of_section(name, path)]
    golden({"config_keys.txt": "".join(lines)})


def test_check_keeps_the_names_by_which_it_shows_a_config(golden, tmp_path):
    path = tmp_path / "tapgate.yaml"
    path.write_text(FULL_CONFIG)
    checked = tapgate("check", "-c", path)
    assert checked.returncode == 0, checked.stderr
    lines = checked.stdout.splitlines(keepends=True)
    golden({"check.txt": "".join(line for line in lines if not line.startswith("Warning"))})
