"""Styles that between them cover all the syntax, and their streams."""

from functools import cache

from .model import Style
from .sequence import write

_NO_B = "IPPP IPP"

STYLES = {
    "mpeg1": Style(mpeg1=True, gops="BIBBPBP BBIPPBP"),
    "mpeg1 full pel": Style(mpeg1=True, full_pel=0.6),
    "mpeg1 odd size": Style(mpeg1=True, size=(71, 37)),
    "mpeg1 long slices": Style(mpeg1=True, size=(128, 112), slices=0.02, skipped=0.3, gops="IPBP"),
    "mpeg1 one macroblock": Style(mpeg1=True, size=(16, 16)),
    "progressive": Style(repeats=0.3, gops="BBIBBPP BIPBBBP"),
    "progressive odd size": Style(size=(90, 42)),
    "wide": Style(size=(1136, 16), gops="IPBP", slices=0.08, reach=1024),
    "tall": Style(size=(16, 2832), gops="IBP", detail=40),
    "interlaced frames": Style(interlaced=True, repeats=0.2),
    "interlaced odd rows": Style(interlaced=True, size=(64, 80), field_pictures=0.4),
    "dual prime frames": Style(interlaced=True, gops=_NO_B, motion_types=("dual prime",)),
    "fields": Style(interlaced=True, size=(64, 96), field_pictures=1),
    "dual prime fields": Style(interlaced=True, size=(64, 96), field_pictures=1, gops=_NO_B),
    "frames and fields": Style(interlaced=True, field_pictures=0.5, gops="BIBPP BBIPBP IP"),
    "4:2:2 progressive": Style(chroma="4:2:2"),
    "4:2:2 frames and fields": Style(chroma="4:2:2", interlaced=True, field_pictures=0.5),
}
D_PICTURES = Style(mpeg1=True, gops="DDD DD")  # PyAV does not decode these
SEEDS = range(4)


@cache
def stream(name, seed=0):
    return write(seed, STYLES[name])
