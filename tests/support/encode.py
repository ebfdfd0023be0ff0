"""Drawn shots with transitions at known frames, encoded as MPEG-1 or MPEG-2 by PyAV.

    clip = draw(30, "cut", 25, ("dissolve", 10), Take(30, pan=(3, 0), flashes=(12,)))
    data = encode(clip, container="mpegts", gop=12, b_frames=2)
    clip.transitions  # [("cut", 30, 30), ("dissolve", 55, 65)]

What a full decoder makes of the bytes is in `oracle.py`.
"""

import io
from dataclasses import dataclass
from fractions import Fraction

import av
import numpy as np

BLACK = (16, 128, 128)
_TILE = 512


@dataclass(frozen=True)
class Take:
    """One shot: `frames` unmixed frames of a textured scene."""

    frames: int
    pan: tuple[float, float] = (1.5, 0.5)  # the camera's move in pixels per frame, to the right and down
    zoom: float = 1.0  # magnification per frame; above 1 zooms in
    scene: int | None = None  # equal numbers show the same scene; by default each take has its own
    flashes: tuple[int, ...] = ()  # frames of this take that are much brighter
    actor: bool = True  # a patch that moves on its own
    blank: bool = False  # black instead of a scene


@dataclass(frozen=True)
class Clip:
    pictures: np.ndarray  # uint8 (frames, 3, height, width): Y, Cb and Cr at full size
    transitions: list  # (kind, start, end)

    def __len__(self):
        return len(self.pictures)

    @property
    def cuts(self):
        return [start for kind, start, _ in self.transitions if kind == "cut"]


def _scene(number):
    """A picture that tiles the plane, with detail at all scales and its own brightness and colour."""
    rng = np.random.default_rng(number)
    frequency = np.hypot(np.fft.fftfreq(_TILE)[:, None], np.fft.rfftfreq(_TILE))
    spectrum = np.exp(-((frequency * 4) ** 2)) / (frequency + 0.012) ** 1.6
    planes = np.fft.irfft2(spectrum * np.exp(2j * np.pi * rng.random((3, *spectrum.shape))))
    planes = (planes - planes.mean((1, 2), keepdims=True)) / planes.std((1, 2), keepdims=True)
    levels = [(85, 150, 105, 170, 70, 130)[number % 6], *rng.uniform(100, 156, 2)]
    contrasts = [rng.uniform(20, 30), 9, 9]
    return (planes * np.reshape(contrasts, (3, 1, 1)) + np.reshape(levels, (3, 1, 1))).astype(np.float32)


def _resample(planes, positions, axis):
    before = np.floor(positions).astype(int)
    weight = (positions - before).astype(np.float32).reshape((-1, 1) if axis == 1 else -1)
    return planes.take(before, axis, mode="wrap") * (1 - weight) + planes.take(before + 1, axis, mode="wrap") * weight


def _picture(take, scene, time, width, height):
    if take.blank:
        return np.broadcast_to(np.float32(BLACK).reshape(3, 1, 1), (3, height, width))
    scale = take.zoom**-time
    rows = (np.arange(height) - height / 2) * scale + take.pan[1] * time
    columns = (np.arange(width) - width / 2) * scale + take.pan[0] * time
    picture = _resample(_resample(scene, rows, 1), columns, 2)
    if take.actor:
        size = min(width, height) // 4
        phase = time / 14 + float(scene[1, 0, 0])
        top = round((height - size) * (0.5 + 0.2 * np.sin(phase * 0.7)))
        left = round((width - size) * (0.5 + 0.2 * np.cos(phase)))
        picture[:, top : top + size, left : left + size] = scene[:, 200 : 200 + size, 200 : 200 + size]
    if int(time) in take.flashes:
        picture[0] += 90
    return picture


def _mix(kind, old, new, share):
    if kind == "dissolve":
        return old * (1 - share) + new * share
    if kind == "wipe":
        return np.where(np.arange(old.shape[2]) < share * old.shape[2], new, old)
    if kind == "fade":
        black = np.float32(BLACK).reshape(3, 1, 1)
        return black + ((old if share < 0.5 else new) - black) * max(0.0, abs(2 * share - 1) * 1.15 - 0.15)
    raise ValueError(f"no transition is called {kind!r}")


def draw(*script, size=(176, 144), seed=0, interlaced=False, noise=0.0):
    """A clip from takes (a `Take`, or a number of frames) and what joins them.

    Takes are joined by "cut" (also if nothing stands between them), or by ("dissolve" | "fade" | "wipe", frames).
    With `interlaced`, the odd lines are half a frame later. `noise` is a standard deviation in grey levels.
    """
    width, height = size
    pictures, transitions = [], []
    previous, (kind, length), takes = None, ("cut", 0), 0

    def render(take, scene, time):
        picture = np.array(_picture(take, scene, time, width, height))
        if interlaced:
            picture[:, 1::2] = _picture(take, scene, time + 0.5, width, height)[:, 1::2]
        return picture

    def add(picture):
        if noise:
            picture[0] += np.random.default_rng([seed, len(pictures)]).normal(0, noise, (height, width))
        pictures.append(np.clip(picture + 0.5, 16, 235).astype(np.uint8))

    for item in script:
        if isinstance(item, str | tuple):
            kind, length = ("cut", 0) if item == "cut" else item
            continue
        take = item if isinstance(item, Take) else Take(item)
        scene = _scene(seed * 600 + takes if take.scene is None else take.scene)
        if previous:
            transitions.append((kind, len(pictures), len(pictures) + length))
            for step in range(length):
                old, new = render(*previous, previous[0].frames + step), render(take, scene, step - length)
                add(_mix(kind, old, new, (step + 1) / (length + 1)))
        for time in range(take.frames):
            add(render(take, scene, time))
        previous, (kind, length), takes = (take, scene), ("cut", 0), takes + 1
    return Clip(np.stack(pictures), transitions)


def _video_frame(picture, chroma):
    _, height, width = picture.shape
    frame = av.VideoFrame(width, height, {"4:2:0": "yuv420p", "4:2:2": "yuv422p"}[chroma])
    step = 2 if chroma == "4:2:0" else 1
    for plane, samples in zip(frame.planes, (picture[0], *picture[1:, ::step, ::2]), strict=True):
        padded = np.zeros((plane.height, plane.line_size), np.uint8)
        padded[:, : plane.width] = samples
        plane.update(padded)
    return frame


def encode(
    clip,
    *,
    codec="mpeg2",
    container=None,
    gop=12,
    b_frames=2,
    interlaced=False,
    chroma="4:2:0",
    rate=25,
    quantiser=4,
    closed_gop=False,
    intra_at=(),
    options=None,
    container_options=None,
):
    """The bytes of a `Clip`, or of an array like `Clip.pictures`.

    `codec` is "mpeg1", "mpeg2" or another encoder of PyAV. `container` is None for an elementary stream, or a muxer
    of PyAV ("mpegts", "vob", "mpeg", "matroska", ...). The GOP is fixed, but for I pictures forced by `intra_at`.
    `options` go to the encoder.
    """
    pictures = clip.pictures if isinstance(clip, Clip) else clip
    encoder = {"mpeg1": "mpeg1video", "mpeg2": "mpeg2video"}.get(codec, codec)
    flags = "+bitexact" + "+ildct+ilme" * interlaced + "+cgop" * closed_gop
    settings = {"g": gop, "bf": b_frames, "flags": flags}
    if encoder.startswith("mpeg"):
        settings |= {"sc_threshold": 1_000_000_000, "qmin": quantiser, "qmax": quantiser}
    settings = {name: str(value) for name, value in (settings | (options or {})).items()}
    output = io.BytesIO()
    with av.open(output, "w", format=container or encoder, options=container_options or {}) as muxer:
        stream = muxer.add_stream(encoder, rate=Fraction(rate), options=settings)
        stream.height, stream.width = pictures.shape[2:]
        stream.pix_fmt = _video_frame(pictures[0], chroma).format.name
        stream.codec_context.thread_count = 1
        for index, picture in enumerate(pictures):
            frame = _video_frame(picture, chroma)
            frame.pts, frame.time_base = index, 1 / Fraction(rate)
            if index in intra_at:
                frame.pict_type = av.video.frame.PictureType.I
            muxer.mux(stream.encode(frame))
        muxer.mux(stream.encode())
    return output.getvalue()
