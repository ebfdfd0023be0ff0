"""How cost grows"""

from __future__ import annotations

import os
import statistics
from collections import deque
from functools import partial

import pytest

import mpegdc

from . import programs
from .inputs import Clip, Inputs, decoded
from .sheet import Sheet, cpu_time, ratios, spread

# Sizes with their megabits per second.
SERIES = {
    "bit-rate": [("1080i", 6), ("1080i", 17), ("1080i", 35)],
    "size": [("SIF", 1.15), ("SD", 5), ("720p", 8), ("1080i", 17)],
}
_CHUNK = 348 * 188  # bytes that a tuner's driver hands over at a time


def dc_images(clip: Clip) -> None:
    with mpegdc.open(clip.path) as video:
        deque(video.frames(threads=1), 0)


WORK = {
    "detect": lambda clip: mpegdc.detect(clip.path, threads=1),
    "DC images": dc_images,
    "full decode": lambda clip: deque(decoded(clip.path), 0),
}


@pytest.mark.parametrize("series", SERIES)
def test_time(sheet: Sheet, inputs: Inputs, series: str) -> None:
    clips = [inputs.recoded(size, megabits) for size, megabits in SERIES[series]]
    seconds = sheet.race({(str(clip), name): cpu_time(work, clip) for clip in clips for name, work in WORK.items()})

    def milliseconds(clip: Clip, name: str) -> list[float]:
        return [1000 * time / len(clip.types) for time in seconds[str(clip), name]]

    title = f"With {series.replace('-', ' ')}"
    sheet.table(
        title,
        "The start of the timed clip, coded again. Milliseconds of CPU per frame in one process; the decoder is PyAV.",
        ["clip", *WORK, "decode over detect"],
        [
            [clip, *(spread(milliseconds(clip, name)) for name in WORK),
             ratios(milliseconds(clip, "full decode"), milliseconds(clip, "detect"))]
            for clip in clips
        ],
    )  # fmt: skip
    x = [clip.megabits if series == "bit-rate" else clip.info.width * clip.info.height / 1e6 for clip in clips]
    curves = {name: [*zip(x, (statistics.median(milliseconds(c, name)) for c in clips), strict=True)] for name in WORK}
    sheet.plot(title, [("Mb/s" if series == "bit-rate" else "megapixels", "ms per frame", curves)])


def test_time_by_length(sheet: Sheet, inputs: Inputs) -> None:
    clips = [inputs.repeated(inputs.recoded("1080i", 17), times) for times in ((1, 2) if inputs.tiny else (1, 6, 36))]
    costs = sheet.race({clip.path.name: partial(programs.cost, programs.detect(clip.path)) for clip in clips})
    sheet.table(
        "With length",
        "One clip joined to itself. mpegdc detect as a whole process, one thread.",
        ["clip", "CPU seconds", "per minute of video", "MB"],
        [
            [clip, spread([run.cpu for run in runs]), spread([60 * run.cpu / clip.seconds for run in runs]),
             round(max(run.megabytes for run in runs))]
            for clip, runs in zip(clips, costs.values(), strict=True)
        ],
    )  # fmt: skip


def test_time_by_threads(sheet: Sheet, inputs: Inputs) -> None:
    clip = inputs.timed
    counts = [count for count in (1, 2, 4, 8, 16) if count <= (2 if inputs.tiny else os.cpu_count() or 1)]
    commands = {"detect": programs.detect, "DC images": programs.dc_images}
    costs = sheet.race(
        {(name, n): partial(programs.cost, command(clip.path, n)) for name, command in commands.items() for n in counts}
    )
    wall = {key: [run.wall for run in runs] for key, runs in costs.items()}
    sheet.table(
        "With threads",
        f"{clip}. Wall time of the whole process, start-up included.",
        ["work", "threads", "seconds", "speed-up"],
        [[name, n, spread(times), ratios(wall[name, 1], times) if n > 1 else 1] for (name, n), times in wall.items()],
    )


def test_time_live(sheet: Sheet, inputs: Inputs) -> None:
    clip, channels = inputs.timed, 4

    def receive() -> None:
        detectors = [mpegdc.LiveDetector() for _ in range(channels)]
        with open(clip.path, "rb") as file:
            while chunk := file.read(_CHUNK):
                for detector in detectors:
                    detector.feed(chunk)
        for detector in detectors:
            detector.finish()

    seconds = sheet.race({"live": cpu_time(receive)})["live"]
    sheet.table(
        "Live channels",
        f"{clip}, fed to {channels} LiveDetectors in turn, {_CHUNK} bytes at a time. Seconds of video per CPU second.",
        ["channels that one core keeps up with"],
        [[spread([channels * clip.seconds / time for time in seconds])]],
    )
