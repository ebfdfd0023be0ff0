"""One small recording with known cuts, made once for all tests that put it into some form."""

from functools import cache

from .encode import draw, encode
from .mux.units import split
from .reading import read

FRAMES = 100
CUTS = [29, 52, 79]
TRANSITIONS = [("cut", cut, cut) for cut in CUTS]


@cache
def clip():
    return draw(29, 23, 27, 21)


@cache
def elementary(**options):
    """By default open GOPs: I frames at 0, 12, 24, ..., and two B frames before each anchor."""
    return encode(clip(), **{"quantiser": 8, **options})


@cache
def units(**options):
    return tuple(split(elementary(**options)))


@cache
def clean(**options):
    """How the elementary stream is read; other tests hold that against PyAV."""
    return read(elementary(**options))
