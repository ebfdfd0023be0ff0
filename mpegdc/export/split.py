"""One file for each shot, by one run of ffmpeg's segment muxer.

Cuts are given as counts of frames or packets, never as times: ffmpeg's clock starts with the earliest stream and
treats jumps in its own way.
"""

from __future__ import annotations

import os
import re
import tempfile
import warnings
from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from ..errors import LimitError, MpegError
from ..results import Segmentation, VideoInfo
from . import entry_points
from .entry_points import Piece
from .ffmpeg import Ffmpeg
from .sources import reopened, video_stem

_NEVER = 2**31 - 1  # ends the list of cuts, which must not be empty
_MOST_SHOTS = 2000 if os.name == "nt" else 7000  # the cuts must fit on a command line
_COPY_EXTENSIONS = {"transport": "ts", "program": "mpg", "cdxa": "mpg"}


class Settings(NamedTuple):
    ffmpeg: str  # its absolute path
    copy: bool
    extension: str | None
    encode: Sequence[str] | None  # ffmpeg's output options, in place of ours


def split(
    result: Segmentation, videos: Sequence[str], folder: Path, settings: Settings, progress: Callable[[int], None]
) -> list[tuple[Piece, Path | None]]:
    """For each shot, its frames and its file. No file appears unless ffmpeg made them all."""
    if len(result.shots) > _MOST_SHOTS:
        raise LimitError(f"there are {len(result.shots)} shots; split takes up to {_MOST_SHOTS}")
    with reopened(result, videos) as video:
        stream_id, program = video._stream_id, video._program
        entries = entry_points.find(video) if settings.copy else []
    extension = settings.extension or (_copy_extension(result.info) if settings.copy else "mp4")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".mpegdc-", dir=folder) as scratch:
        ffmpeg = Ffmpeg(settings.ffmpeg, Path(scratch), videos, result.info.container, stream_id, program)
        if settings.copy:
            pieces, used = entry_points.pieces(result.shots, entries, result.frames)
            cuts = _packet_numbers(ffmpeg, entries, used[1:])
            options = _copying(ffmpeg, extension)
        else:
            pieces = [Piece(shot.start, shot.end) for shot in result.shots]
            cuts = [shot.start for shot in result.shots[1:]]
            options = _encoding(ffmpeg, result.info, cuts, settings.encode)
        made, frames = _segment(ffmpeg, options, cuts, extension, progress)
        if len(made) != len(cuts) + 1:
            raise MpegError(
                f"ffmpeg made {len(made)} files of {frames} frames, where {len(cuts) + 1} files of {result.frames} "
                "were due: it reads this video differently, or the shots are another video's"
            )
        if not settings.copy and frames != result.frames:
            warnings.warn(
                f"ffmpeg decoded {frames} frames where the result has {result.frames}; cuts may be off by as many",
                stacklevel=2,
            )
        stem = video_stem(result)
        paths = [
            folder / f"{stem}-shot-{number:04}.{extension}" if piece.end > piece.start else None
            for number, piece in enumerate(pieces, 1)
        ]
        for segment, path in zip(made, filter(None, paths), strict=True):
            segment.replace(path)
    return list(zip(pieces, paths, strict=True))


def _segment(
    ffmpeg: Ffmpeg, options: list[str], cuts: list[int], extension: str, progress: Callable[[int], None]
) -> tuple[list[Path], int]:
    """The files, and the number of frames in them all."""

    def made() -> list[Path]:
        return sorted(ffmpeg.scratch.glob("segment*"))

    muxer = ["-f", "segment", "-segment_frames", ",".join(map(str, [*cuts, _NEVER])), "-reset_timestamps", "1"]
    # Sound that is muxed far ahead of the first picture has to wait for it.
    output = [
        "-map_chapters",
        "-1",
        "-max_muxing_queue_size",
        "9999",
        "-progress",
        "pipe:1",
        f"segment%06d.{extension}",
    ]
    log = ffmpeg.read([*options, *muxer, *output], lambda: progress(max(0, len(made()) - 1)))
    return made(), int([0, *re.findall(r"^frame=(\d+)", log, re.MULTILINE)][-1])


def _encoding(ffmpeg: Ffmpeg, info: VideoInfo, cuts: list[int], encode: Sequence[str] | None) -> list[str]:
    streams = [*ffmpeg.video, *ffmpeg.sound, *ffmpeg.every_frame]
    if encode is None:
        best = ffmpeg.has_encoder("libx264")
        encode = ["-c:v", "libx264", "-crf", "18", "-preset", "veryfast"] if best else ["-c:v", "mpeg4", "-q:v", "2"]
        encode += ["-flags:v", "+ildct+ilme"] if info.interlaced else []
        encode += [] if best else ["-enc_time_base:v", "1/60000"]  # the finest that MPEG-4 takes
        rows = 4 if info.interlaced else 2
        if info.width % 2 or info.height % rows:
            encode += ["-vf", f"pad=ceil(iw/2)*2:ceil(ih/{rows})*{rows}"]
    keys = ["-force_key_frames:v", f"expr:{_is_one_of([0, *cuts])}", "-forced-idr", "1"]
    # The muxer cuts in coding order, so with B frames the sound would be cut early.
    return [*streams, *_from_first_picture(ffmpeg), *keys, "-bf", "0", *encode]


def _from_first_picture(ffmpeg: Ffmpeg) -> list[str]:
    """Drops the sound that was recorded before the first picture that can be decoded."""
    # The same streams are mapped as in the real run, because they decide where ffmpeg's clock starts.
    streams = [*ffmpeg.video, *ffmpeg.sound, *ffmpeg.every_frame]
    listing = ffmpeg.read([*streams, "-c:a", "copy", "-frames:v", "1", "-f", "framecrc", "-"])
    first = re.search(r"^0, *-?\d+, *(\d+),", listing, re.MULTILINE)
    start = Fraction(int(first[1]), 90000) - Fraction(1, 1000) if first else 0
    return ["-ss", f"{float(start):.6f}"] if start > 0 else []


def _is_one_of(frames: Sequence[int]) -> str:
    """An expression of ffmpeg's, summed as a balanced tree because its parser limits the depth."""
    if len(frames) == 1:
        return f"eq(n,{frames[0]})"
    half = len(frames) // 2
    return f"({_is_one_of(frames[:half])}+{_is_one_of(frames[half:])})"


def _copy_extension(info: VideoInfo) -> str:
    if info.container == "elementary":
        return "m1v" if info.codec == "mpeg1" else "m2v"
    return _COPY_EXTENSIONS.get(info.container, "mkv")


def _copying(ffmpeg: Ffmpeg, extension: str) -> list[str]:
    sound = [] if extension in ("m1v", "m2v") else ffmpeg.sound
    muxer = ["-segment_format", "vob"] if extension == "mpg" else []  # ffmpeg's "mpeg" is MPEG-1's, without AC-3
    # Not every GOP repeats the sequence header, but every file needs one.
    return [*ffmpeg.video, *sound, "-c", "copy", "-bsf:v", "dump_extra", *muxer]


def _packet_numbers(ffmpeg: Ffmpeg, entries: Sequence[entry_points.Entry], used: Sequence[int]) -> list[int]:
    """Where the entry points `used` are among the packets that ffmpeg copies."""
    listing = ffmpeg.read([*ffmpeg.video, "-c", "copy", "-f", "framecrc", "-"])
    packets = [line for line in listing.splitlines() if line.startswith("0,")]
    # Flags are listed unless they are just "key frame", which is bit 0.
    flags = (re.search(r"F=(0x\w+)", packet) for packet in packets)
    keys = [number for number, flag in enumerate(flags) if flag is None or int(flag[1], 16) & 1]
    if len(keys) == len(entries):
        return [keys[place] for place in used]
    warnings.warn(
        f"ffmpeg finds {len(keys)} I pictures where mpegdc finds {len(entries)}; a cut may be a GOP from where it says",
        stacklevel=3,
    )
    return sorted({min(keys, key=lambda key: abs(key - entries[place].previous_end), default=0) for place in used})
