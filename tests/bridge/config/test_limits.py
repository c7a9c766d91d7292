"""Configs that are made to exhaust memory or time, such as YAML alias bombs, are refused.

`tapgate check` runs as a process with limits on both, so a missing check fails the test.
"""

import pytest

from tests.support.capped import run_capped
from tests.support.marks import slow_ones_in_full
from tests.support.processes import TAPGATE


def alias_chain(first, template):
    """Thirty anchored values. Each `@` in `template` becomes an alias of the value before."""
    lines = [f"k0: &k0 {first}"]
    for number in range(1, 30):
        value = template.replace("@", f"*k{number - 1}")
        lines.append(f"k{number}: &k{number} {value}")
    return "\n".join(lines)


def section_with_keys(count):
    return "{" + ",".join(f"k{n}: x" for n in range(count)) + "}"


# Each bomb is a function that makes the config, and a text that the refusal must contain.
BOMBS = {
    "lists in lists": (lambda: "id: " + "[" * 1_000_000, "nested too deeply"),
    "sections in sections": (lambda: "- " * 500_000, "nested too deeply"),
    "many values": (lambda: "id: [" + "a," * 500_000 + "]", "more than 100,000 values"),
    "aliases of aliases": (lambda: alias_chain("[a]", "[@, @, @, @]"), "repeats too much"),
    "merges of merges": (lambda: alias_chain("{a: b}", "{<<: [@, @, @, @]}"), "repeats too much"),
    "a merge of itself": (lambda: "a: &a {<<: *a}", "repeats too much"),
    "a long value, often": (
        lambda: f"a: &a {'x' * 500_000}\nb: [{'*a,' * 90_000}]",
        "repeats too much",
    ),
    "a large section, often merged": (
        lambda: f"a: &a {section_with_keys(20_000)}\nb: {{<<: [{'*a,' * 50_000}]}}",
        "repeats too much",
    ),
    "nothing but line ends": (lambda: "\r" * 1_000_000 + "a: b", "id: is missing"),
}
SLOW_BOMBS = [
    "many values",
    "a long value, often",
    "a large section, often merged",
    "nothing but line ends",
]


def refusal_of(path):
    done = run_capped(TAPGATE, "check", "-c", path, megabytes=200)
    assert done.returncode == 1
    return done.stderr


@pytest.mark.parametrize("name", slow_ones_in_full(BOMBS, SLOW_BOMBS))
def test_bomb_is_refused_with_its_cause(tmp_path, name):
    make, cause = BOMBS[name]
    path = tmp_path / "tapgate.yaml"
    path.write_text(make())
    assert cause in refusal_of(path)


def test_file_of_gigabytes_is_not_read(tmp_path):
    path = tmp_path / "tapgate.yaml"
    with path.open("wb") as file:
        file.truncate(4 * 2**30)
    assert "is over 1 MiB" in refusal_of(path)


@pytest.mark.parametrize(
    "line", ['a: "\\UFFFFFFFF"', 'a: "\\U00110000"', "%YAML 1." + "1" * 5000], ids=lambda x: x[:15]
)
def test_number_that_yaml_cannot_take_is_named_by_its_line(tmp_path, line):
    path = tmp_path / "tapgate.yaml"
    path.write_text(f"# One\n{line}\n")
    assert "line 2: has an escape or a number that is out of range" in refusal_of(path)
