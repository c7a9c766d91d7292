"""`SECONDS [TARGET...]`: fuzz each target in a process of its own, and tell what came of it."""

import re
import subprocess
import sys
from pathlib import Path

from tests.fuzz.targets import TARGETS

_FOLDER = Path(".fuzz")
_MOST_MEGABYTES = 1024
_MOST_SECONDS_AN_INPUT = 20


def fuzz(name, seconds):
    """Returns whether the target has held."""
    target, folder = TARGETS[name], _FOLDER / name
    (corpus := folder / "corpus").mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    # libFuzzer's dictionary: a word a line, in quotes.
    words = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in target.words)
    (folder / "words").write_text("".join(f'"{word}"\n' for word in words))
    options = {
        "max_total_time": seconds,
        "max_len": target.longest,
        "timeout": _MOST_SECONDS_AN_INPUT,
        "rss_limit_mb": _MOST_MEGABYTES,
        "artifact_prefix": f"{folder}/",
        "print_final_stats": 1,
    } | ({"dict": folder / "words"} if target.words else {})
    command = [sys.executable, "-m", "tests.fuzz.engine", name, corpus]
    command += [f"-{option}={value}" for option, value in options.items()]
    with (folder / "log").open("w") as file:
        code = subprocess.run(command, stdout=file, stderr=file).returncode
    log = (folder / "log").read_text(errors="replace")
    if code:
        print(*log.splitlines()[-40:], f"{name}: FAILED. See {folder / 'log'}.", sep="\n")
        return False
    runs, edges = re.findall(r"#(\d+)\s+DONE\s+cov: (\d+)", log)[-1]
    print(f"{name}: no fault in {int(runs):,} inputs, which reached {edges} edges.")
    return True


def main():
    sys.stdout.reconfigure(line_buffering=True)
    seconds, *names = sys.argv[1:]
    if unknown := [name for name in names if name not in TARGETS]:
        sys.exit(f"There is no target '{unknown[0]}'. Choose from: {', '.join(TARGETS)}.")
    if failed := [name for name in names or TARGETS if not fuzz(name, seconds)]:
        sys.exit(f"Faults in: {', '.join(failed)}. Their inputs are in {_FOLDER}/TARGET.")


if __name__ == "__main__":
    main()
