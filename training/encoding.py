"""Encodes frames as MPEG-1 or MPEG-2 in a way drawn at random."""

from __future__ import annotations

import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from .cadence import Fields
from .footage import HEIGHT, WIDTH, Image

# Small pictures are the most, since they cost least to encode. It is the height that decides which rows are read.
SIZES = {
    (WIDTH, HEIGHT): 72,
    (352, 288): 9,
    (352, 480): 4,
    (640, 368): 2,
    (480, 576): 6,
    (720, 576): 3,
    (480, 720): 1,
    (480, 1080): 2.7,
    (1920, 1080): 0.3,
}
# The length of a GOP and the B pictures between its anchors, and how often each is used.
GOPS = {(12, 2): 18, (15, 2): 24, (18, 2): 6, (30, 1): 6, (12, 1): 6, (24, 3): 6, (16, 3): 6, (60, 0): 6, (15, 0): 6}
GOPS |= {(1, 0): 12, (6, 2): 2, (120, 0): 1, (120, 2): 1, (30, 4): 2}


def _command(rng: Random, width: int, height: int, woven: bool, target: Path) -> list[str]:
    bits = int(width * height * 25 * rng.choice([0.18, 0.25, 0.35, 0.35, 0.5, 0.8]))
    if height == HEIGHT and not woven and rng.random() < 0.012 and shutil.which("mpeg2enc"):  # it is slow
        options = f"-v 0 -M 0 -f 3 -b {bits // 280000 * 400 + 400} -r 8 -q {rng.randint(4, 9)} -I 0 "
        options += f"-R {rng.choice([0, 2, 2])} -g 9 -G 15"
        return ["mpeg2enc", *options.split(), "-a", "2", "-4", "4", "-2", "4", "-o", str(target)]
    gop, b = rng.choices(list(GOPS), list(GOPS.values()))[0]
    if height >= 720:
        gop, b = rng.choice([(15, 2), (15, 2), (12, 2), (30, 3), (15, 0)])
    codec = "mpeg1video" if height <= 288 and not woven and rng.random() < 0.4 else "mpeg2video"
    options = f"-threads 1 -c:v {codec} -f {codec} -g {gop} -bf {b} "
    options += f"-q:v {rng.randint(3, 10)}" if gop == 1 or rng.random() < 0.3 else f"-b:v {bits}"
    flags = "+ildct+ilme" if woven or (height in (480, 576, 1080) and rng.random() < 0.7) else ""
    if rng.random() < 0.7:  # else the encoder starts a GOP at each change of scene
        options += " -sc_threshold 1000000000"
        flags += "+cgop" if rng.random() < 0.2 else ""
    options += f" -flags {flags}" if flags else ""
    options += " -top 1" if woven else ""
    options += " -b_strategy 1" if b and rng.random() < 0.15 else ""
    if height == HEIGHT:  # other ways to choose the type of a macroblock, as other encoders have
        options += rng.choice([""] * 10 + [" -mbd rd", " -mbd bits", " -me_range 8", " -mpv_flags +mv0"])
    options += f" -vf noise=alls={rng.randint(2, 7)}:allf=t" if rng.random() < (0.5 if height >= 720 else 0.12) else ""
    return ["ffmpeg", "-v", "error", "-y", "-i", "pipe:", *options.split(), str(target)]


def _planes(image: Image, size: tuple[int, int]) -> list[NDArray[np.uint8]]:
    luma, chroma = np.split(cv2.cvtColor(np.ascontiguousarray(image), cv2.COLOR_RGB2YUV_I420), [HEIGHT])
    halved = size[0] // 2, size[1] // 2
    return [cv2.resize(luma, size), *(cv2.resize(each, halved) for each in chroma.reshape(2, HEIGHT // 2, WIDTH // 2))]


def encode(frames: Iterable[Fields], rng: Random, size: tuple[int, int], woven: bool, target: Path) -> None:
    """Writes an elementary stream. `woven` says that the fields of a frame may differ."""
    command = _command(rng, *size, woven, target)
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        assert process.stdin is not None
        process.stdin.write(f"YUV4MPEG2 W{size[0]} H{size[1]} F25:1 Ip A1:1 C420mpeg2\n".encode())
        for top, bottom in frames:
            planes = _planes(top, size)
            if bottom is not top:
                for plane, other in zip(planes, _planes(bottom, size), strict=True):
                    plane[1::2] = other[1::2]
            process.stdin.writelines([b"FRAME\n", *(plane.data for plane in planes)])
    if process.returncode:
        raise SystemExit(f"{command[0]} could not write {target}")
