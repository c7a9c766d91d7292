"""Runs the fuzzer: `python -m tests.fuzz SECONDS [TARGET...]`, which `scripts/fuzz` calls.

Each target runs in a process of its own. Its corpus, log and failing inputs go to `.fuzz/TARGET`.
"""

import re
import subprocess
import sys
from pathlib import Path

from tests.fuzz.targets import TARGETS

_FOLDER = Path(".fuzz")
_MAX_MEGABYTES = 1024
_MAX_SECONDS_PER_INPUT = 20


def fuzz(name, seconds):
    """Fuzz one target, print the result, and return whether it passed."""
    folder = _FOLDER / name
    command = _prepare_command(name, seconds, folder)
    with (folder / "log").open("w") as file:
        exit_code = subprocess.run(command, stdout=file, stderr=file).returncode
    log = (folder / "log").read_text(errors="replace")
    if exit_code:
        print(*log.splitlines()[-40:], f"{name}: FAILED. See {folder / 'log'}.", sep="\n")
        return False
    runs, edges = re.findall(r"#(\d+)\s+DONE\s+cov: (\d+)", log)[-1]
    print(f"{name}: no fault in {int(runs):,} inputs, which reached {edges} edges.")
    return True


def _prepare_command(name, seconds, folder):
    """Write the target's seeds and dictionary into `folder`, and return the fuzzer's command."""
    target = TARGETS[name]
    corpus = folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    options = {
        "max_total_time": seconds,
        "max_len": target.max_bytes,
        "timeout": _MAX_SECONDS_PER_INPUT,
        "rss_limit_mb": _MAX_MEGABYTES,
        "artifact_prefix": f"{folder}/",
        "print_final_stats": 1,
    }
    if target.words:
        (folder / "words").write_text("".join(map(_dictionary_line, target.words)))
        options["dict"] = folder / "words"
    flags = [f"-{option}={value}" for option, value in options.items()]
    return [sys.executable, "-m", "tests.fuzz.engine", name, corpus, *flags]


def _dictionary_line(word):
    """Format a word for libFuzzer's dictionary: in quotes, with every byte escaped."""
    escaped = "".join(f"\\x{byte:02x}" for byte in word.encode())
    return f'"{escaped}"\n'


def main():
    sys.stdout.reconfigure(line_buffering=True)
    seconds, *names = sys.argv[1:]
    for name in names:
        if name not in TARGETS:
            sys.exit(f"There is no target '{name}'. Choose from: {', '.join(TARGETS)}.")
    failed = [name for name in names or TARGETS if not fuzz(name, seconds)]
    if failed:
        sys.exit(f"Faults in: {', '.join(failed)}. Their inputs are in {_FOLDER}/TARGET.")


if __name__ == "__main__":
    main()
