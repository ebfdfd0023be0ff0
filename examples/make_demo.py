"""Draws six scenes, edits them together, and writes demo.ts with its true transitions in demo.csv. Needs PyAV.

python examples/make_demo.py [FOLDER]
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import av
import numpy as np
from PIL import Image, ImageDraw, ImageFilter

WIDTH, HEIGHT = 640, 360
Colour = tuple[int, int, int]
Scene = Callable[[int], np.ndarray]  # from a frame's number within the shot to its RGB picture

random = np.random.default_rng(7)


def noise(cell_x: float, cell_y: float, octaves: int = 4, width: int = WIDTH) -> np.ndarray:
    """Clouds: random grids of ever finer cells, enlarged and summed. About -1 to 1."""
    total = np.zeros((HEIGHT, width), np.float32)
    for scale in 2 ** np.arange(octaves):
        grid = random.uniform(-1, 1, (int(HEIGHT * scale / cell_y) + 2, int(width * scale / cell_x) + 2))
        total += np.asarray(Image.fromarray(grid.astype(np.float32)).resize((width, HEIGHT), Image.BICUBIC)) / scale
    return total


def shade(values: np.ndarray, *colours: Colour) -> np.ndarray:
    """Values from 0 to 1 along a ramp of colours."""
    stops = np.linspace(0, 1, len(colours))
    return np.stack([np.interp(values, stops, channel) for channel in zip(*colours, strict=True)], axis=-1)


def paint(picture: np.ndarray, colour: np.ndarray | Colour, opacity: np.ndarray) -> np.ndarray:
    return picture + (np.asarray(colour) - picture) * np.clip(opacity, 0, 1)[..., None]


def image(picture: np.ndarray) -> Image.Image:
    return Image.fromarray(np.clip(picture, 0, 255).astype(np.uint8))


Y, X = np.mgrid[:HEIGHT, :WIDTH].astype(np.float32)


def lake() -> Scene:
    shore = 235
    land = shade(Y / shore, (52, 36, 110), (190, 72, 128), (255, 150, 80), (255, 226, 140))
    land = paint(land, (255, 190, 170), (noise(260, 30) - 0.25) * 0.6)
    sun = np.hypot(X - 410, Y - 108)
    land = paint(paint(land, (255, 220, 130), np.exp(-sun / 80)), (255, 250, 220), 27 - sun)
    for level, colour in ((150, (150, 76, 132)), (182, (92, 48, 108)), (214, (40, 26, 68))):
        rock = np.asarray(colour) * (1 + 0.13 * noise(30, 45)[..., None])
        land = paint(land, rock, Y - level - noise(150, 150, 6)[level] * (250 - level) / 3)

    def draw(frame: int) -> np.ndarray:
        picture = land.copy()
        for row in range(shore, HEIGHT):
            ripple = (row - shore) / 22 * np.sin(np.sqrt(row - shore) * 7 - frame / 7)
            columns = np.clip(np.arange(WIDTH) + round(ripple), 0, WIDTH - 1)
            picture[row] = land[shore - 1 - int((row - shore) * 1.3), columns] * 0.72 + (0, 8, 26)
        return picture

    return draw


def city() -> Scene:
    """The camera pans to the right, by four pixels a frame."""
    wide = 2 * WIDTH
    sky = shade(Y[:, :1] / HEIGHT + 0.1 * noise(120, 50, 5, wide), (8, 16, 58), (24, 74, 140), (70, 170, 190))
    canvas = image(sky)
    pen = ImageDraw.Draw(canvas)
    pen.ellipse((500, 30, 548, 78), fill=(240, 240, 214))
    for highest, wall, lit in ((90, (34, 66, 116), 0.15), (150, (24, 38, 80), 0.3), (225, (12, 16, 42), 0.45)):
        left = 0
        while left < wide:
            right, top = left + int(random.integers(3, 7)) * 13, highest + int(random.integers(90))
            pen.rectangle((left, top, right + 4, HEIGHT), fill=wall)
            for x in range(left + 5, right - 4, 13):
                for y in range(top + 8, HEIGHT, 17):
                    if random.random() < lit:
                        pen.rectangle((x, y, x + 6, y + 8), fill=(250, int(random.integers(170, 230)), 110))
            left = right + int(random.integers(6, 30))
    panorama = np.asarray(canvas.filter(ImageFilter.GaussianBlur(0.9)))
    return lambda frame: panorama[:, 4 * frame : 4 * frame + WIDTH]


def reef() -> Scene:
    water = shade(Y / HEIGHT + 0.06 * noise(90, 60), (110, 232, 226), (16, 158, 190), (6, 76, 136))
    rays = np.interp((X - 200) / (Y + 300), np.linspace(-1, 2, WIDTH), noise(22, 22, 2)[0])
    water = paint(water, (220, 255, 245), rays * (1 - Y / HEIGHT) * 0.4)
    for level, colours in ((268, ((16, 80, 130), (60, 130, 160))), (312, ((70, 30, 110), (240, 100, 120)))):
        water = paint(water, shade(0.5 + noise(26, 20, 3) / 2, *colours), Y - level - 34 * noise(70, 40))
    shoal = random.uniform((0, 50, 12, 0.7), (WIDTH - 80, 250, 27, 2.0), (9, 4))

    def draw(frame: int) -> np.ndarray:
        canvas = image(water).resize((2 * WIDTH, 2 * HEIGHT))
        pen = ImageDraw.Draw(canvas)
        for number, (left, top, half, speed) in enumerate(2 * shoal):
            x, y = left + speed * frame, top + 6 * np.sin(frame / 9 + number)
            colour = (255, 214, 50) if number % 2 else (255, 128, 40)
            pen.polygon([(x - half / 2, y), (x - 1.6 * half, y - half / 2), (x - 1.6 * half, y + half / 2)], colour)
            pen.ellipse((x - half, y - half / 2, x + half, y + half / 2), colour)
            pen.ellipse((x - half / 7, y - half / 2, x + half / 7, y + half / 2), (255, 250, 240))
            pen.ellipse((x + half * 0.55, y - 8, x + half * 0.55 + 7, y - 1), (20, 20, 40))
        return np.asarray(canvas.reduce(2))

    return draw


def desert() -> Scene:
    land = shade(Y / 210, (96, 160, 226), (186, 214, 236), (255, 232, 196))
    land = paint(land, (255, 255, 255), noise(170, 45, 5) - 0.3)
    for level in (195, 222, 258, 305):
        depth = Y - level - (level - 150) / 6 * np.sin(X / (level / 3) + level)
        ripples = np.sin(depth / 2.4 + 3 * noise(70, 40, 2)) * (level - 180) / 2200
        sand = shade(depth / 60 + ripples + 0.1 * noise(60, 30), (255, 204, 124), (226, 138, 66), (150, 72, 48))
        land = paint(land, sand, depth)

    def draw(frame: int) -> np.ndarray:
        picture = land
        for x, y, radius, colour in ((470, 95, 24, (30, 120, 110)), (190, 135, 52, (214, 40, 56))):
            across, down = (X - x - frame * radius / 200) / radius, (Y - y + frame * radius / 130) / radius
            girth = np.sqrt(np.clip(1 - np.where(down < 0, down, down / 1.35) ** 2, 1e-6, 1))
            girth *= 1 - 0.25 * np.clip(down, 0, 1.35) ** 2
            stripes = 0.5 + 3 * np.sin(9 * np.arcsin(np.clip(across / girth, -1, 1)))
            cloth = shade(stripes, colour, (255, 236, 190)) * (0.86 - 0.2 * across[..., None])
            picture = paint(picture, cloth, (girth - abs(across)) * radius)
            picture = paint(picture, (84, 50, 30), (0.13 - np.maximum(abs(across), abs(down - 1.53))) * radius)
        return picture

    return draw


def planet() -> Scene:
    """The camera zooms in."""
    space = shade(0.35 + noise(210, 170, 6) / 2.4, (8, 8, 30), (44, 22, 92), (140, 50, 140), (240, 140, 160))
    for x, y, size in random.uniform((0, 0, 0.6), (WIDTH, HEIGHT, 1.6), (70, 3)):
        space = paint(space, (255, 255, 255), np.exp(-((np.hypot(X - x, Y - y) / size) ** 2)))
    across, down = X - 330, Y - 180 + (X - 330) * 0.25
    orbit = np.hypot(across, down * 3.8)
    ring = np.clip((30 - abs(orbit - 160)) / 4, 0, 1) * (0.7 + 0.2 * np.sin(orbit / 4))
    bands = shade(0.5 + 0.3 * np.sin(down / 9) + noise(60, 14) / 4, (160, 84, 50), (236, 170, 96), (255, 236, 196))
    light = np.clip(1.25 - np.hypot(X - 285, Y - 140) / 135, 0.1, 1)
    space = paint(
        paint(space, (226, 204, 176), ring * (down <= 0)), bands * light[..., None], 92 - np.hypot(X - 330, Y - 180)
    )
    canvas = image(paint(space, (226, 204, 176), ring * (down > 0)))

    def draw(frame: int) -> np.ndarray:
        margin = (1 - 0.995**frame) / 2
        box = (WIDTH * margin, HEIGHT * margin, WIDTH * (1 - margin), HEIGHT * (1 - margin))
        return np.asarray(canvas.resize((WIDTH, HEIGHT), Image.BICUBIC, box))

    return draw


def tulips() -> Scene:
    horizon = 170
    hills = Y - horizon + 16 + 14 * noise(130, 130, 5)[0]
    rows = (X - 380) / np.maximum(Y - horizon + 22, 1) * 1.7
    beds = np.array([(226, 36, 60), (255, 208, 40), (244, 120, 180), (130, 70, 190)])[np.floor(rows).astype(int) % 4]
    field = paint(beds, (40, 116, 44), 0.2 + 1.5 * np.cos(2 * np.pi * rows) + noise(9, 6, 2))
    land = paint(shade(0.5 + noise(18, 10) / 2, (30, 90, 56), (100, 160, 80)), field, Y - horizon)
    clouds = noise(150, 60, 5, 2 * WIDTH)

    def draw(frame: int) -> np.ndarray:
        sky = shade(Y / horizon, (44, 120, 220), (180, 220, 246))
        return paint(paint(sky, (255, 255, 255), 1.3 * clouds[:, frame : frame + WIDTH]), land, hills)

    return draw


# The transition into each scene, its mixed frames, the scene, and its frames between transitions.
EDIT = [
    ("", 0, lake, 50),
    ("cut", 0, city, 60),
    ("cut", 0, reef, 40),
    ("dissolve", 20, desert, 40),
    ("fade", 24, planet, 46),
    ("cut", 0, tulips, 45),
]


def edited(labels: list[str]) -> Iterator[np.ndarray]:
    """Every picture in turn; appends the transitions to `labels`."""
    frames, old, shown = 0, None, 0
    for kind, mixed, make, length in EDIT:
        new = make()
        if kind:
            labels.append(f"{kind},{frames},{frames + mixed}")
        for step in range(mixed):
            share = (step + 1) / (mixed + 1)
            weights = (1 - share, share) if kind == "dissolve" else (max(0, 1 - 2.2 * share), max(0, 2.2 * share - 1.2))
            yield weights[0] * old(shown + step) + weights[1] * new(step)
        old, shown = new, mixed + length
        yield from map(new, range(mixed, shown))
        frames += shown


def main(folder: Path) -> None:
    labels = ["kind,start,end"]
    # A fixed GOP, as broadcasters use: the encoder gives no cut away by starting a GOP there.
    settings = {"g": "15", "bf": "2", "qmin": "8", "qmax": "8", "sc_threshold": "1000000000", "mbd": "rd"}
    with av.open(str(folder / "demo.ts"), "w") as file:
        stream = file.add_stream("mpeg2video", rate=25, options=settings, width=WIDTH, height=HEIGHT)
        stream.codec_context.thread_count = 1
        for picture in edited(labels):
            file.mux(stream.encode(av.VideoFrame.from_image(image(picture))))
        file.mux(stream.encode())
    (folder / "demo.csv").write_text("\n".join(labels) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
