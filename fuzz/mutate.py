"""A seeded mutation test: `python -m fuzz.mutate COUNT SEED` gives the same inputs to the target every time."""

import faulthandler
import random
import sys

from tests.support.mux.units import start_codes

from . import target
from .seeds import seeds

_HANG = 60  # seconds


def mutated(rng: random.Random, inputs: list[bytes]) -> bytes:
    data = bytearray(rng.choice(inputs))
    data[1] = rng.randrange(256)
    for _ in range(rng.choice((1, 2, 4, 16))):
        # Half of the changes fall on headers, where a bit means most.
        headers = start_codes(bytes(data), 0, 0xFF)
        at = rng.choice(headers) + rng.randrange(3, 12) if headers and rng.random() < 0.5 else rng.randrange(len(data))
        length, other = rng.choice((1, 4, 30, 188, 1000)), rng.choice(inputs)
        at, start = max(2, min(at, len(data) - 1)), rng.randrange(len(other))
        match rng.randrange(6):
            case 0 | 1:
                data[at : at + 1] = bytes(byte ^ 1 << rng.randrange(8) for byte in data[at : at + 1])
            case 2:
                data[at : at + length] = rng.choice((bytes(length), b"\xff" * length, rng.randbytes(length)))
            case 3:
                del data[at : at + length]
            case 4:
                data[at:at] = other[start : start + length]
            case 5:
                data[at:] = other[start:]
    return bytes(data)


def main(count: int, seed: int) -> None:
    target.prepare()
    inputs, rng = seeds(), random.Random(seed)
    for number in range(count):
        faulthandler.dump_traceback_later(_HANG, exit=True)
        data = mutated(rng, inputs)
        try:
            target.exercise(data)
        except Exception as error:
            error.add_note(f"Input {number} of seed {seed}: {data.hex()}")
            raise
    print(f"{count} mutated inputs, no finding")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
