"""Runs every fuzz target without a fuzzer, on its seeds and on seeded mutations of them."""

import itertools

import pytest

from tests.fuzz import config
from tests.fuzz.mutation import mutants
from tests.fuzz.targets import TARGETS
from tests.support.marks import slow_ones_in_full


@pytest.mark.parametrize("name", TARGETS)
@pytest.mark.parametrize("percent", slow_ones_in_full([25, 100], [100]))
def test_parser_passes_its_fuzz_check_on_mutated_seeds(name, percent):
    target = TARGETS[name]
    seed_results = [target.check(seed) for seed in target.seeds()]
    assert any(seed_results)
    accepted = []
    for data in itertools.islice(mutants(target), target.quick_rounds * percent // 100):
        try:
            accepted.append(bool(target.check(data)))
        except Exception as fault:
            fault.add_note(f"The input: {data!r}")
            raise
    assert set(accepted) == {True, False}


def test_fuzzed_config_reaches_no_file_or_variable_outside_its_folder(tmp_path, monkeypatch):
    outside = tmp_path / "password"
    outside.write_text("hunter2")
    monkeypatch.setenv("OUTSIDE", "hunter2")

    def load(password):
        readers = "readers: {r: {model: rfid2, port: p}}"
        return config.check(
            f"id: a\n{readers}\nmqtt: {{username: u, password: {password}}}".encode()
        )

    assert load("{file: secret}").mqtt.password == load("{env: SECRET}").mqtt.password
    for source in (f"{{file: {outside}}}", f"{{file: ../..{outside}}}", "{env: OUTSIDE}"):
        assert load(source) is None
