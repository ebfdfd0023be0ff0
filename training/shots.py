"""Makes new shots from the footage, with everything that happens in a shot and is no transition."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from . import drawing
from .drawing import Shot, X, Y, flat, mix
from .footage import HEIGHT, WIDTH, Image

Take = NDArray[np.uint8]


def ease(t: float) -> float:
    t = min(1.0, max(0.0, t))
    return t * t * (3 - 2 * t)


def play(take: Take, rng: Random, length: int) -> Shot:
    """The take from some frame on, at some speed and cadence. It turns round at either end."""
    speed = rng.choice([1] * 10 + [2] * 4 + [3, 0.8, 0.8, 0.5, 0]) * rng.choice([1, 1, -1])
    hold = rng.choice([1] * 20 + [2, 2, 3])
    last, reach = max(1, len(take) - 1), int(abs(speed) * length)
    first = rng.randint(0, max(0, last - reach)) + (reach if speed < 0 else 0)
    smeared = abs(speed) >= 2 and rng.random() < 0.6  # as two fields are in a DC image

    def at(position: int) -> Image:
        return take[min(len(take) - 1, abs((position + last) % (2 * last) - last))]

    def picture(frame: int) -> Image:
        position = first + int(frame // hold * hold * speed)
        return mix(at(position), at(position + 1), 0.5) if smeared else at(position)

    return picture


def view(image: Image, zoom: float, x: float, y: float, roll: float = 0, mirror: bool = False) -> Image:
    """The picture through a camera that looks x and y pixels off centre."""
    matrix = cv2.getRotationMatrix2D((WIDTH / 2 + x, HEIGHT / 2 + y), roll, zoom)
    matrix[:, 2] -= (x, y)
    if mirror:
        matrix[0] *= -1
        matrix[0, 2] += WIDTH - 1
    outside = max(abs(x) / WIDTH, abs(y) / HEIGHT) > 0.6 - 0.5 / zoom  # where interpolation is slow
    flags = cv2.INTER_NEAREST if outside else cv2.INTER_LINEAR
    return cv2.warpAffine(image, matrix, (WIDTH, HEIGHT), flags=flags, borderMode=cv2.BORDER_REFLECT)


def crop(image: Image, zoom: float, x: float, y: float, mirror: bool = False) -> Image:
    """The same for a camera that stands still, at a third of the cost."""
    if zoom > 1:
        width, height = int(WIDTH / zoom), int(HEIGHT / zoom)
        left, top = max(0, int((WIDTH - width) / 2 + x)), max(0, int((HEIGHT - height) / 2 + y))
        image = cv2.resize(image[top : top + height, left : left + width], (WIDTH, HEIGHT))
    return cv2.flip(image, 1) if mirror else image


def camera(shot: Shot, rng: Random, length: int, gentle: bool = False) -> Shot:
    """Reframes the shot, and may pan, whip, zoom, roll or shake."""
    moves = ["none", "drift", "pan", "whip", "zoom", "crash", "shake"]
    move = rng.choice(moves[:2]) if gentle else rng.choices(moves, [60, 10, 7, 7, 5, 4, 7])[0]
    zoom = 1.0 if gentle else rng.choice([1, 1, rng.uniform(1, 1.5), rng.uniform(1.3, 2.4)])
    x0, y0 = (rng.uniform(-0.5, 0.5) * size * (1 - 1 / zoom) for size in (WIDTH, HEIGHT))
    mirror, angle = rng.random() < 0.5, rng.choice([0, math.pi, rng.uniform(0, 2 * math.pi)])
    at, span, strength = rng.uniform(0, length), rng.uniform(5, 20), rng.uniform(0.2, 1)
    outward, roll = rng.random() < 0.5, rng.choice([0, 0, rng.gauss(0, 0.5)])
    noise = np.random.default_rng(rng.getrandbits(32)).normal(size=(length + 8, 3))
    shake = cv2.blur(noise, (1, rng.choice([1, 3, 5]))) * strength * (7 if move == "shake" else 0)

    def travel(frame: int) -> float:
        if move == "whip":
            return ease((frame - at) / span) * strength * span * 32
        return frame * strength * {"drift": 0.2 if gentle else 1.5, "pan": 11}.get(move, 0)

    def picture(frame: int) -> Image:
        if move == "none":
            return crop(shot(frame), zoom, x0, y0, mirror)
        closer = {"zoom": frame / length, "crash": ease((frame - at) / span), "drift": frame / 400}.get(move, 0)
        closer = 1 - closer if outward and move in ("zoom", "crash") else closer
        jolt = shake[frame % len(shake)]
        x, y = x0 + travel(frame) * math.cos(angle) + jolt[0], y0 + travel(frame) * math.sin(angle) * 0.6 + jolt[1]
        tilt = jolt[2] / 5 + (roll * frame if move in ("pan", "zoom") else 0)
        image = view(shot(frame), zoom * math.exp(closer * strength), x, y, tilt, mirror)
        smear = (travel(frame) - travel(frame - 1)) * strength * 0.7
        if smear > 3:
            return cv2.blur(image, (1 + int(smear * abs(math.cos(angle))), 1 + int(smear * abs(math.sin(angle)) * 0.6)))
        return image

    return picture


def grade(rng: Random, darkest: float = 0.12) -> Callable[[Image], Image]:
    """A look: other colours, darker, flatter or washed out."""
    if rng.random() < 0.35:
        return lambda image: image
    gain, lift = rng.choice(
        [(rng.uniform(0.7, 1.3), rng.uniform(-25, 15))] * 4
        + [(rng.uniform(darkest, 0.6), 0), (rng.uniform(0.4, 0.7), -10), (rng.uniform(0.3, 0.6), rng.uniform(30, 130))]
    )
    saturation = rng.choice([0, 0.4, 1, 1, 1, 1.4])
    colours = saturation * np.eye(3) + (1 - saturation) * np.array([0.3, 0.59, 0.11])
    if rng.random() < 0.25:
        colours = colours[rng.sample(range(3), 3)]
    colours *= gain * np.array([[rng.uniform(0.85, 1.15)] for _ in range(3)]) ** rng.choice([0, 1, 2])
    matrix = np.column_stack([colours, [lift] * 3]).astype(np.float32)
    return lambda image: cv2.transform(image, matrix)


def _lit(image: Image, gain: float, lift: float = 0) -> Image:
    return cv2.addWeighted(image, gain, image, 0, lift)


def flashes(shot: Shot, rng: Random, length: int) -> Shot:
    """One flash, a volley of them, or lightning; over the whole picture or a part."""
    first, decay = (
        rng.randrange(length),
        rng.choice([[1], [1], [1], [1, 1], [1, 0.5], [0.6, 1, 0.5], [1, 0.6, 0.3, 0.1]]),
    )
    power: dict[int, float] = {}
    for _ in range(rng.choice([1, 1, 1, 2, 4, 8])):
        peak = rng.uniform(0.2, 0.9)
        power.update({first + step: peak * share for step, share in enumerate(decay)})
        first += len(decay) + rng.randint(1, 8)
    where = rng.choice([None, None, None, drawing.clouds(rng, 2) * 1.5, (rng.uniform(0.2, 0.8) < Y).astype(np.float32)])
    glare = rng.choice([flat(drawing.WHITE), flat(drawing.WHITE), flat((190, 210, 255)), None, None])

    def picture(frame: int) -> Image:
        image = shot(frame)
        if frame not in power:
            return image
        bright = (
            _lit(image, 1 + 2.5 * power[frame], 30 * power[frame]) if glare is None else mix(image, glare, power[frame])
        )
        return bright if where is None else mix(image, bright, where)

    return picture


def relight(shot: Shot, rng: Random, length: int) -> Shot:
    """A lamp is switched, the exposure hunts, coloured light plays on the scene, or old film flickers."""
    style, at, span = (
        rng.choice(["step", "step", "glow", "flicker"]),
        rng.randrange(length),
        rng.choice([1, 2, 5, 12, 30, 50]),
    )
    gain, tint, where = math.exp(rng.uniform(-0.7, 0.7)), flat(drawing.colour(rng)), drawing.clouds(rng, 2)
    flicker, local = [rng.gauss(0, 0.07) for _ in range(length)], rng.random() < 0.4

    def picture(frame: int) -> Image:
        image = shot(frame)
        if style == "flicker":
            return _lit(image, 1 + flicker[frame % length])
        if style == "glow":
            glow = cv2.addWeighted(image, 1, tint, 0.3 + 0.3 * math.sin((frame - at) / (1 + span / 3)), 0)
            return mix(image, glow, where)
        changed = _lit(image, gain ** ease((frame - at) / span))
        return mix(image, changed, where) if local else changed

    return picture


def glowing(shot: Shot, rng: Random, length: int) -> Shot:
    """Fire, smoke or a coloured light spreads over a part of the scene, or dies down."""
    at, rise, fall = rng.randint(-20, length - 5), rng.choice([1, 3, 10, 30, 60]), rng.choice([6, 20, 50, 1000])
    smoke, strength = rng.random() < 0.35, rng.uniform(0.3, 0.9)
    tint = flat((rng.randint(60, 200),) * 3 if smoke else rng.choice([(255, 130, 30), drawing.colour(rng)]))
    where = (1 - np.hypot(X - rng.random(), Y - rng.random()) / rng.uniform(0.4, 1.1)) * (0.6 + drawing.clouds(rng, 6))

    def picture(frame: int) -> Image:
        image, power = shot(frame), strength * ease((frame - at) / rise) * ease(1 - (frame - at - rise) / fall)
        if power <= 0:
            return image
        return mix(image, tint if smoke else cv2.addWeighted(image, 1.4, tint, 0.6, 0), where * power)

    return picture


def refocus(shot: Shot, rng: Random, length: int) -> Shot:
    at, span, radius = rng.randrange(length), rng.uniform(5, 25), rng.uniform(5, 22)

    def picture(frame: int) -> Image:
        size = 1 + 2 * int(radius / 2 * ease(1 - abs(frame - at) / span))
        return cv2.blur(shot(frame), (size, size)) if size > 1 else shot(frame)

    return picture


def captioned(shot: Shot, rng: Random, length: int) -> Shot:
    draw, start, span = drawing.caption(rng), rng.randint(-20, length), rng.choice([1, 1, 6, 15])
    end = start + rng.randint(15, 70)

    def picture(frame: int) -> Image:
        weight = min(1.0, (frame - start) / span, (end - frame) / span)
        return mix(shot(frame), draw(shot(frame)), weight) if weight > 0 else shot(frame)

    return picture


def passed(shot: Shot, rng: Random, length: int, surface: Image) -> Shot:
    """Something out of focus crosses the picture, close to the lens."""
    span, width = rng.randint(5, 24), rng.uniform(0.08, 0.5)
    start = rng.randint(0, max(0, length - span))
    body = _lit(cv2.blur(surface, (rng.choice([5, 25]),) * 2), rng.uniform(0.15, 1))
    across = rng.choice([X, 1 - X]) + (drawing.clouds(rng, 3) - 0.5) * 0.35 + (Y - 0.5) * rng.uniform(-0.3, 0.3)

    def picture(frame: int) -> Image:
        t = (frame - start) / span
        if not 0 < t < 1:
            return shot(frame)
        centre = -width - 0.2 + t * (1.4 + 2 * width)
        return mix(shot(frame), np.roll(body, int(centre * WIDTH), 1), (width - np.abs(across - centre)) * 15)

    return picture


def _liveliness(take: Take) -> float:
    """From 1 to 3. Takes in which much changes are the ones that are mistaken for transitions, and are used more."""
    samples = take[:160:12, ::16, ::16, 1].astype(np.float32)
    return 1 + min(2.0, float(np.abs(np.diff(samples, axis=0)).mean()) / 15) if len(samples) > 1 else 1.0


class Studio:
    """Deals out shots from groups of takes. A group is what one file holds, so its takes look alike."""

    def __init__(self, groups: list[list[Take]], rng: Random) -> None:
        self._groups, self._rng = groups, rng
        self._weights = [sum(map(_liveliness, group)) / len(group) * min(len(group), 12) ** 0.6 for group in groups]
        self._group = rng.choice(groups)
        self._take = self._group[0]
        self._look = grade(rng)

    def shot(self, length: int, related: str = "no") -> Shot:
        """`related` to the last shot: "no", the same "scene" or the same "take"."""
        rng = self._rng
        if related == "no":
            self._group, self._look = rng.choices(self._groups, self._weights)[0], grade(rng)
            drawn = rng.random()
            if drawn < 0.07:
                card = drawing.title_card(rng)
                return camera(lambda frame: card, rng, length, gentle=True)
            if drawn < 0.1:
                return camera(drawing.cartoon(rng), rng, length)
        if related != "take":
            weights = [min(len(take), 2 * length) * _liveliness(take) for take in self._group]
            self._take = rng.choices(self._group, weights)[0]
        moving, look = camera(play(self._take, rng, length), rng, length), self._look
        return self._eventful(lru_cache(2)(lambda frame: look(moving(frame))), length)

    def plain_shot(self, length: int) -> Shot:
        """A take as it was filmed, if faster or closer. The lively ones come most often."""
        rng = self._rng
        takes = [take for group in self._groups for take in group if len(take) >= 40 and take is not self._take]
        if takes:
            self._take = rng.choices(takes, [min(len(take), 300) * _liveliness(take) ** 2 for take in takes])[0]
        moving, look = play(self._take, rng, length), grade(rng, darkest=0.4)
        zoom, mirror = rng.choice([1, 1, rng.uniform(1, 1.8)]), rng.random() < 0.5
        return lambda frame: look(crop(moving(frame), zoom, 0, 0, mirror))

    def _eventful(self, shot: Shot, length: int) -> Shot:
        rng = self._rng
        if length < 12:
            return shot
        if rng.random() < 0.06:
            shot = passed(shot, rng, length, rng.choice(rng.choice(self._groups))[0])
        for event, chance in ((relight, 0.12), (glowing, 0.14), (refocus, 0.04), (flashes, 0.12), (captioned, 0.1)):
            if rng.random() < chance:
                shot = event(shot, rng, length)
        return shot
