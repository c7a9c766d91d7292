"""A small seeded mutator, with which the ordinary tests try the fuzz targets without a fuzzer."""

import random


def mutants(target):
    """Yield the target's seeds with a few random edits each. Every run yields the same inputs."""
    rng = random.Random(1)
    seeds = target.seeds()
    words = [word.encode() for word in target.words]
    for _ in range(target.quick_rounds):
        data = bytearray(rng.choice(seeds))
        for _ in range(rng.choice([1, 1, 2, 4])):
            start = rng.randrange(len(data) + 1)
            end = start + rng.choice([0, 1, 1, 1, 2, 8])
            data[start:end] = _replacement(rng, data[start:end], rng.choice(seeds), words)
        yield bytes(data[: target.max_bytes])


def _replacement(rng, old, other_seed, words):
    splice_start = rng.randrange(len(other_seed) + 1)
    deleted = b""
    randomised = rng.randbytes(len(old))
    bits_flipped = bytes(byte ^ (1 << rng.randrange(8)) for byte in old)
    repeated = old * rng.choice([2, 40])
    spliced = other_seed[splice_start : splice_start + rng.randint(1, 30)]
    word = rng.choice(words or [b"\x00", b"\xff"])
    return rng.choice([deleted, randomised, bits_flipped, repeated, spliced, word])
