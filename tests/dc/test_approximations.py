"""First-order and DC+2AC images, against their definitions worked out on pixels, and against a full decode."""

import random

import numpy as np
import pytest
from scipy.fft import dctn, idctn

from tests.support.bitstream import write
from tests.support.bitstream.styles import D_PICTURES, STYLES, stream
from tests.support.encode import Take, draw, encode
from tests.support.oracle import block_means, decode
from tests.support.reading import errors, read

KEPT = {"first-order": [(0, 0)], "dc2ac": [(0, 0), (0, 1), (1, 0)]}


def truncated(plane, dc):
    """The plane with only those coefficients of each block that the method keeps."""
    mask = np.zeros((8, 1, 8))
    for v, u in KEPT[dc]:
        mask[v, 0, u] = 1
    blocks = plane.astype(float).reshape(plane.shape[0] // 8, 8, -1, 8)
    return idctn(dctn(blocks, axes=(1, 3), norm="ortho") * mask, axes=(1, 3), norm="ortho").reshape(plane.shape)


def predicted(macroblocks, references, chroma):
    """Frame prediction (H.262 7.6.4) of one 4:2:0 plane, without rounding."""
    size = 8 if chroma else 16
    result = np.zeros(next(plane.shape for plane in references if plane is not None))
    for address, macroblock in enumerate(macroblocks):
        top, left = (size * place for place in divmod(address, result.shape[1] // size))
        parts = []
        for vectors, reference in zip(macroblock.vectors, references, strict=True):
            for vector in vectors:
                x, y = (int(part / 2) if chroma else part for part in vector[:2])
                for row in (top + y // 2, top + (y + 1) // 2):
                    for column in (left + x // 2, left + (x + 1) // 2):
                        parts.append(reference[row : row + size, column : column + size])
        result[top : top + size, left : left + size] = np.mean(parts, 0) if parts else 0
    return result


@pytest.mark.parametrize("dc", KEPT)
@pytest.mark.parametrize("mpeg1", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_images_are_the_motion_compensation_of_truncated_references(dc, mpeg1, seed):
    written = write(seed, mpeg1=mpeg1, gops="IBPBP BIP", detail=200)
    frames, decoded = read(written.data, dc=dc).frames, decode(written.data)
    for component, name in enumerate(("y", "cb", "cr")):
        true = {index: frame.planes[component] for index, frame in enumerate(decoded)}
        model = {}
        for frame in sorted(written.frames, key=lambda frame: frame.type == "B"):
            plane = true[frame.index]
            if frame.type != "I":
                lost = [None if at is None else true[at] - model[at] for at in frame.references]
                plane = plane - predicted(frame.pictures[0].macroblocks, lost, component > 0)
            model[frame.index] = truncated(plane, dc)
            difference = np.abs(getattr(frames[frame.index], name) - block_means(plane))
            assert difference.max() < 1.5 and difference.mean() < 0.5, (name, frame.index)


@pytest.mark.parametrize("dc", [*KEPT, "exact"])
@pytest.mark.parametrize("seed", range(3))
def test_d_pictures_are_the_values_that_were_written(dc, seed):
    written = write(seed, D_PICTURES)
    result = read(written.data, dc=dc)
    assert result.damage == ()
    for frame, wrote in zip(result.frames, written.frames, strict=True):
        blocks = np.reshape([macroblock.dc for macroblock in wrote.pictures[0].macroblocks], (4, 5, 6))
        assert frame.type == "D"
        assert frame.y == pytest.approx(blocks[..., :4].reshape(4, 5, 2, 2).swapaxes(1, 2).reshape(8, 10), abs=0.07)
        assert frame.cb == pytest.approx(blocks[..., 4], abs=0.07)
        assert frame.cr == pytest.approx(blocks[..., 5], abs=0.07)


@pytest.mark.parametrize("dc", KEPT)
@pytest.mark.parametrize("name", [name for name, style in STYLES.items() if style.size[1] % 32 == 0])
def test_intra_frames_keep_their_means_however_they_are_coded(name, dc):
    """Field blocks mix the lines of up to four frame blocks, so only the mean of those is certain."""
    written = stream(name)
    for frame, true, wrote in zip(read(written.data, dc=dc).frames, decode(written.data), written.frames, strict=True):
        if all(picture.type == "I" for picture in wrote.pictures):
            rows = 2 if written.style.interlaced else 1
            for plane in ("y", "cb", "cr"):
                difference = getattr(frame, plane) - getattr(true, plane)
                assert np.abs(difference.reshape(-1, rows, difference.shape[1]).mean(1)).max() < 0.6


def slope(component, x, y):
    return 128 + ((x - 48) * 0.7 + (y - 64) * 1.0, (y - 64) * 1.2, (x - 48) * -1.2)[component]


@pytest.mark.parametrize("dc", KEPT)
@pytest.mark.parametrize("chroma", ["4:2:0", "4:2:2"])
@pytest.mark.parametrize(
    ("field_pictures", "motion_type"),
    [(0, "frame"), (0, "field"), (0, "dual prime"), (1, "field"), (1, "16x8"), (1, "dual prime")],
)
def test_every_kind_of_prediction_follows_its_vectors(dc, chroma, field_pictures, motion_type):
    """On a slope, long vectors change a block by tens of grey levels, and the approximations lose little."""
    rng = random.Random(0)
    written = write(
        size=(96, 128),
        gops="IP IP" if motion_type == "dual prime" else "IP I BI",
        vector=lambda *place: (rng.randint(-80, 80), rng.randint(-60, 60)),
        closed=0,
        interlaced=True,
        chroma=chroma,
        field_pictures=field_pictures,
        motion_types=(motion_type,),
        scene=slope,
        detail=0,
        residual=0,
        intra=0,
    )
    frames, decoded = read(written.data, dc=dc).frames, decode(written.data)
    assert np.abs(decoded[1].y - decoded[0].y).mean() > 8
    for frame, true in zip(frames, decoded, strict=True):
        assert max(plane.mean() for plane in errors(frame, true)) < 5, frame.index


@pytest.mark.parametrize("options", [{"codec": "mpeg1"}, {"b_frames": 0}, {"interlaced": True}], ids=str)
def test_on_an_encoded_clip_each_method_is_closer_than_the_one_before(options):
    data = encode(draw(Take(24, pan=(2.3, 1.2)), interlaced="interlaced" in options), **options)
    decoded = decode(data)
    first_order, dc2ac, exact = (
        np.mean([errors(*pair)[0] for pair in zip(read(data, dc=dc).frames, decoded, strict=True)])
        for dc in (*KEPT, "exact")
    )
    assert dc2ac < 0.7 * first_order
    assert exact < 0.5 * dc2ac
