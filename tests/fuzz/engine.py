"""`TARGET [LIBFUZZER_ARGUMENT...]`: one target under atheris. Given a file, it tries only that."""

import sys

import atheris

# The libraries are here so that the fuzzer finds its way through them to our code behind.
with atheris.instrument_imports(include=["tapgate", "ndef", "yaml"]):
    import ndef  # noqa: F401

    from tests.fuzz.targets import TARGETS

if __name__ == "__main__":
    program, name, *arguments = sys.argv
    atheris.Setup([program, *arguments], TARGETS[name].check)
    atheris.Fuzz()
