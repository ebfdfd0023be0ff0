"""A small PVR backend: records a transport stream, and keeps an index of its shots while it does.

    tuner | python examples/pvr.py record show.ts
    python examples/pvr.py next show.ts 61.5      # also while it is recording

`next` prints the first shot that starts after so many seconds, as JSON. A player seeks to the byte `offset`, decodes
from there, and is in the shot within a GOP or two.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

import mpegdc


def index_path(recording: Path) -> Path:
    return recording.with_name(recording.name + ".shots")


class Indexer:
    """Appends a line of JSON for each shot, as soon as its start is known."""

    def __init__(self, index: TextIO, program: int | None) -> None:
        self.index = index
        self.detector: mpegdc.LiveDetector | None = mpegdc.LiveDetector(program=program)
        self.written = 0

    def feed(self, chunk: bytes | None) -> None:
        """None ends the stream."""
        if self.detector is None:
            return
        try:
            if chunk is None:
                self.append(self.detector.finish().shots)
            elif self.detector.feed(chunk):
                self.append(self.detector.shots)
        except mpegdc.MpegError as error:  # an H.264 or scrambled channel is still worth recording
            print(f"pvr: recording without an index: {error}", file=sys.stderr)
            self.detector = None

    def append(self, shots: Sequence[mpegdc.Shot]) -> None:
        for shot in shots[self.written :]:
            entry = {"frame": shot.start, "time": shot.start_time, "offset": shot.offset}
            print(json.dumps(entry), file=self.index, flush=True)
        self.written = len(shots)


def record(chunks: Iterable[bytes], recording: Path, program: int | None = None) -> None:
    with recording.open("xb") as video, index_path(recording).open("w") as index:
        indexer = Indexer(index, program)
        for chunk in chunks:
            video.write(chunk)
            video.flush()  # before the index points into it
            indexer.feed(chunk)
        indexer.feed(None)


def next_shot(recording: Path, seconds: float) -> dict[str, Any] | None:
    """None if no later shot is known yet."""
    with index_path(recording).open() as index:
        shots = (json.loads(line) for line in index if line.endswith("\n"))  # the last line may be on its way
        return next((shot for shot in shots if shot["time"] > seconds), None)


def main() -> int | str:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    recorder = commands.add_parser("record", help="record standard input to a new file")
    recorder.add_argument("recording", type=Path)
    recorder.add_argument("--program", type=int, help="the program to index (default: the first with video)")
    finder = commands.add_parser("next", help="print the next shot")
    finder.add_argument("recording", type=Path)
    finder.add_argument("seconds", type=float, help="where the viewer is")
    arguments = parser.parse_args()
    try:
        if arguments.command == "record":
            record(iter(lambda: sys.stdin.buffer.read1(1 << 20), b""), arguments.recording, arguments.program)
        elif shot := next_shot(arguments.recording, arguments.seconds):
            print(json.dumps(shot))
        else:
            return f"pvr: no shot is known after {arguments.seconds:g} s"
    except OSError as error:
        return f"pvr: {error}"
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
