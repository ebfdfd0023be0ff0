"""Fits the default detector's network again, from folders of single takes and of labelled clips.

A video with a CSV file of the same name (kind,start,end) is a labelled clip; any other is a single take.
Needs ffmpeg, PyTorch and OpenCV. A run that was stopped goes on with the clips that it had made.
"""

from __future__ import annotations

import argparse
import shutil
from pathlib import Path

import numpy as np

from mpegdc.errors import MpegError

from . import examples, fitting, footage, splice


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("give a number from 1 up")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m training", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--work", type=Path, required=True, help="folder for the decoded footage and the clips made")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the weights, a .npy file")
    parser.add_argument("--clips", type=_positive, default=1500, help="clips to make (default: %(default)s)")
    parser.add_argument("--frames", type=_positive, default=800, help="frames of each (default: %(default)s)")
    parser.add_argument("--steps", type=_positive, default=9000, help="steps of fitting (default: %(default)s)")
    parser.add_argument("--start", type=Path, help="weights to go on from, such as the package's")
    parser.add_argument("--all", action="store_true", help="fit on the held-out third of the footage too")
    return parser


def _run(arguments: argparse.Namespace) -> None:
    if not shutil.which("ffmpeg"):
        raise SystemExit("ffmpeg is not on the PATH")
    arguments.output.parent.mkdir(parents=True, exist_ok=True)
    start = np.load(arguments.start) if arguments.start else None
    sources = footage.load(arguments.folders, arguments.work / "footage")
    parts = {}
    for name, share in (("fit", 0.75), ("held-out", 0.25)):
        part = [source for source in sources if source.held_out == (name == "held-out")]
        print(f"{name}: {', '.join(source.name for source in part)}")
        clips = splice.make(part, arguments.work / name, range(max(1, int(arguments.clips * share))), arguments.frames)
        parts[name] = [examples.load(clip) for clip in clips]
    weights = fitting.fit(parts["fit"] + parts["held-out"] * arguments.all, arguments.steps, start)
    np.save(arguments.output, weights)
    if not arguments.all:
        for suffix, title in (("edit", "new edits"), ("copy", "copies of labelled clips")):
            if chosen := [example for example in parts["held-out"] if example.name.endswith(suffix)]:
                print(f"held out, {title}: {fitting.measure(chosen, weights)}")


if __name__ == "__main__":
    try:
        _run(_parser().parse_args())
    except (MpegError, OSError) as error:
        raise SystemExit(str(error)) from None
