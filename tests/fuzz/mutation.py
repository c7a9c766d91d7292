"""Inputs near a target's seeds, without a fuzzer, and the same ones every time."""

import random


def mutants(target):
    rng, seeds = random.Random(1), target.seeds()
    words = [word.encode() for word in target.words]
    for _ in range(target.quick_rounds):
        data = bytearray(rng.choice(seeds))
        for _ in range(rng.choice([1, 1, 2, 4])):
            start = rng.randrange(len(data) + 1)
            end = start + rng.choice([0, 1, 1, 1, 2, 8])
            data[start:end] = _piece(rng, data[start:end], rng.choice(seeds), words)
        yield bytes(data[: target.longest])


def _piece(rng, old, other_seed, words):
    start = rng.randrange(len(other_seed) + 1)
    return rng.choice(
        [
            b"",
            rng.randbytes(len(old)),
            bytes(byte ^ 1 << rng.randrange(8) for byte in old),
            old * rng.choice([2, 40]),
            other_seed[start : start + rng.randint(1, 30)],
            rng.choice(words or [b"\x00", b"\xff"]),
        ]
    )
