"""Runs one target under atheris: `python -m tests.fuzz.engine TARGET [LIBFUZZER_ARGUMENT...]`.

If the argument is a file, only that input is tried, which reproduces a finding.
"""

import sys

import atheris

# The two libraries are instrumented too, so that the fuzzer gets through them to Tapgate's code.
with atheris.instrument_imports(include=["tapgate", "ndef", "yaml"]):
    import ndef  # noqa: F401

    from tests.fuzz.targets import TARGETS

if __name__ == "__main__":
    program, name, *arguments = sys.argv
    atheris.Setup([program, *arguments], TARGETS[name].check)
    atheris.Fuzz()
