"""The user's ffmpeg, opened on the same video stream that mpegdc read."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import MpegError

if TYPE_CHECKING:
    from ..video.video import Video

_DEMUXERS = {"elementary": "mpegvideo", "program": "mpeg", "cdxa": "mpeg", "transport": "mpegts"}
_POLL = 0.2  # seconds


def find(name: str) -> str:
    """The absolute path of the program."""
    path = shutil.which(name)
    if path is None:
        raise MpegError(f"{name} was not found; split needs ffmpeg: install it, or name it with --ffmpeg")
    return os.path.abspath(path)


class Ffmpeg:
    """Runs in the empty folder `scratch`, so that no name of the user's is ever read as a pattern or an option."""

    def __init__(self, path: str, scratch: Path, files: Sequence[str], video: Video) -> None:
        container, stream_id, program = video.info.container, video._stream_id, video._program
        self.scratch = scratch
        self._path = path
        demuxer = ["-f", _DEMUXERS[container]] if container in _DEMUXERS else []
        if container == "transport":
            demuxer += ["-merge_pmt_versions", "1"]  # follow the video when a new table moves it to another PID
        # Program streams leave many pictures without a timestamp.
        self._input = [*demuxer, "-fflags", "+genpts", "-i", self._url(files)]
        within = "0" if program is None else f"0:p:{program}"
        self.video = ["-map", f"{within}:V:0" if stream_id is None else f"0:i:{stream_id}"]
        self._sound = ["-map", f"{within}:a:u"]  # "u", for usable: tables announce streams that are never sent

    def _url(self, videos: Sequence[str]) -> str:
        urls = []
        for number, video in enumerate(map(os.path.abspath, videos)):
            if "|" in video and len(videos) > 1:  # the concat protocol has no escape for its separator
                os.symlink(video, self.scratch / f"input{number}")
                video = f"input{number}"
            urls.append(f"file:{video}")
        return urls[0] if len(urls) == 1 else "concat:" + "|".join(urls)

    @cached_property
    def sound(self) -> list[str]:
        """Maps the sound, if there is any. No spelling of an optional "u" suits both old and new releases."""
        try:
            self.read([*self.video, *self._sound, "-c", "copy", "-t", "0", "-f", "null", "-"])
        except MpegError as error:
            if "matches no streams" in str(error):
                return []
            raise
        return self._sound

    @cached_property
    def every_frame(self) -> list[str]:
        """No frame is dropped or repeated, so that ffmpeg's frame numbers are ours. The flag was renamed in 5.1."""
        flag = "-fps_mode:v" if "-fps_mode" in self._run(["-h", "long"]) else "-vsync"
        return [flag, "passthrough", "-enc_time_base:v", "1/90000"]

    def has_encoder(self, name: str) -> bool:
        return f" {name} " in self._run(["-encoders"])

    def read(self, output: Sequence[str], tick: Callable[[], None] | None = None) -> str:
        """Run on the video with these output options, calling `tick` now and then. Returns the standard output."""
        return self._run(["-nostdin", "-v", "error", *self._input, *output], tick)

    def log(self, output: Sequence[str]) -> Iterator[str]:
        """Like `read`, for the lines that filters print."""
        self._run(["-nostdin", "-nostats", "-v", "info", *self._input, *output])
        with (self.scratch / "log").open(errors="replace") as log:
            yield from log

    def _run(self, words: Sequence[str], tick: Callable[[], None] | None = None) -> str:
        with (self.scratch / "output").open("w+b") as output, (self.scratch / "log").open("w+b") as log:
            command = [self._path, "-hide_banner", *words]
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=log, cwd=self.scratch)
            try:
                while process.returncode is None:
                    try:
                        process.wait(_POLL)
                    except subprocess.TimeoutExpired:
                        if tick:
                            tick()
            finally:
                process.kill()
                process.wait()
            if process.returncode:
                log.seek(0)
                raise MpegError(f"ffmpeg failed (status {process.returncode}): {_cause(log.read())}")
            output.seek(0)
            return output.read().decode(errors="replace")


def _cause(log: bytes) -> str:
    """The first lines that are not a decoder's complaints about damage."""
    lines = [line.strip() for line in log.decode(errors="replace").splitlines()]
    noise = re.compile(r"\[(mpeg[12]video|mp2|mp3|mp3float|e?ac3|dca)\b|Last message repeated|Error while decoding|$")
    telling = [line for line in lines if not noise.match(line)] or lines[-1:]
    return "; ".join(re.sub(r" @ (0x)?[0-9a-fA-F]+\]", "]", line) for line in telling[:3]) or "it gave no reason"
