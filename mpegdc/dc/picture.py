"""One frame on its way from coded pictures to DC images."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

from ..syntax._slices import parse
from ..syntax.headers import BOTTOM_FIELD, FRAME_PICTURE, Field, SequenceHeader
from ._image import Image
from ._means import Means
from ._reconstruct import BLOCK_SIZES, reconstruct, weave
from ._regions import mark_references

if TYPE_CHECKING:
    from ..syntax._macroblocks import Macroblocks

DEPTHS = {None: 0, "first-order": 0, "dc2ac": 1, "exact": 2}  # how much of each block the parser reads


class Anchor:
    """What later pictures need of an I or P frame. It lives only as long as they do."""

    __slots__ = ("images", "region")

    def __init__(self) -> None:
        self.images: tuple[Image, Image, Image] | None = None  # top field, bottom field, frame
        self.region: bytearray | None = None  # under a plan: the macroblocks that they read


@lru_cache(maxsize=8)
def _sampled_rows(columns: int, rows: int, step: int) -> bytes:
    return b"".join(bytes([row % step == step // 2]) * columns for row in range(rows))


def _in_field(region: bytes, columns: int) -> bytes:
    """A field's macroblock covers two of the frame, the one above the other."""
    both = int.from_bytes(region[:-columns]) | int.from_bytes(region[columns:])
    rows = both.to_bytes(len(region) - columns)
    return b"".join(rows[at : at + columns] for at in range(0, len(rows), 2 * columns))


class Picture:
    """A frame picture, or the field pictures of one frame. Regions have one byte for each macroblock of the frame."""

    __slots__ = ("anchor", "backward", "fields", "forward", "macroblocks", "means", "region", "regions", "sequence",
                 "step")  # fmt: skip

    def __init__(
        self, fields: list[Field], forward: Anchor | None, backward: Anchor | None, anchor: Anchor | None
    ) -> None:
        self.fields = fields
        self.sequence: SequenceHeader = fields[0].sequence
        self.forward, self.backward, self.anchor = forward, backward, anchor
        self.macroblocks: list[Macroblocks] = []  # of each field
        self.region: bytes | None = None  # what is reconstructed; None for all
        self.regions: list[bytes | None] = []  # the same for each field: the first also serves the second
        self.step = 1  # above 1, only every step-th row is read, and the others are interpolated
        self.means: Means | None = None

    def parse_rows(self, method: str | None, rows: int | None) -> None:
        """Parses all of it, or about `rows` rows of macroblocks."""
        sequence = self.sequence
        step = max(1, (2 * sequence.rows + rows) // (2 * rows)) if rows else 1
        # Where data is known to be lost, all is read, so that the loss is measured.
        if step > 1 and not any(field.coded.losses for field in self.fields):
            self.step = step
            self.region = _sampled_rows(sequence.columns, sequence.rows, step)
        self.regions = [self.region] * len(self.fields)
        self.macroblocks = [self._parse(field, method, self.region) for field in self.fields]

    def parse_region(self, method: str | None, region: bytes, follow: bool = True) -> None:
        """Parses `region`. With `follow`, adds what its vectors point at to the regions of the references."""
        self.region = region
        own = bytearray(region)
        for field in reversed(self.fields):
            wanted = bytes(own)
            macroblocks = self._parse(field, method, wanted)
            self.regions.insert(0, wanted)
            self.macroblocks.insert(0, macroblocks)
            forward, backward = (self.region_of(anchor) if follow else None for anchor in self._sources())
            targets = [forward, forward, backward, backward, forward, backward]
            if self._reads_first_field(field):
                other = field.header.picture_structure != BOTTOM_FIELD
                targets[other] = targets[2 + other] = own
            if any(target is not None for target in targets):
                mark_references(macroblocks, wanted, tuple(targets))

    def region_of(self, anchor: Anchor | None) -> bytearray | None:
        if anchor is None:
            return None
        if anchor.region is None:
            anchor.region = bytearray(self.sequence.columns * self.sequence.rows)
        return anchor.region

    def reconstruct(self, method: str | None) -> None:
        """Needs the references reconstructed."""
        if method is None:
            return
        size = BLOCK_SIZES[DEPTHS[method]]
        past, future = self.forward and self.forward.images, self.backward and self.backward.images
        forward = past or future or (self._grey(size),) * 3
        backward = future or forward
        references = [*forward[:2], *backward[:2], forward[2], backward[2]]
        sequence = self.sequence
        # A plan leaves gaps, which must hold finite numbers; interpolation fills them all.
        whole = self.region is None or (self.step > 1 and len(self.fields) == 1)
        kept: list[Image] = []
        means: list[Means] = []
        for field, macroblocks, region in zip(self.fields, self.macroblocks, self.regions, strict=True):
            if self._reads_first_field(field):
                other = field.header.picture_structure != BOTTOM_FIELD
                references[other] = references[2 + other] = kept[0]
            means.append(Means(sequence.width, sequence.height, sequence.rows, sequence.chroma_rows, self.step, whole))
            image = self._image(size, whole) if self.anchor else None
            reconstruct(macroblocks, tuple(references), means[-1], image, region)
            macroblocks.release_coefficients()
            if image:
                kept.append(self._completed(image))
        self.means = means[0]
        if len(means) == 2:
            self.means.average(means[1])
        if self.anchor:
            top, bottom = kept[0], kept[-1]
            frame = top
            if len(kept) == 2:
                if self.fields[0].header.picture_structure == BOTTOM_FIELD:
                    top, bottom = bottom, top
                frame = self._image(size, whole)
                weave(top, bottom, frame, self.region)
                self._completed(frame)
            self.anchor.images = top, bottom, frame

    def release(self) -> None:
        """Lets go of the coded data and the references: a frame that is kept holds only its own arrays."""
        self.fields = []
        self.forward = self.backward = self.anchor = None

    def _sources(self) -> tuple[Anchor | None, Anchor | None]:
        """Dual prime takes both its predictions from the past, and a closed GOP's first B pictures from the future."""
        return self.forward or self.backward, self.backward or self.forward

    def _reads_first_field(self, field: Field) -> bool:
        return self.anchor is not None and field is not self.fields[0]

    def _parse(self, field: Field, method: str | None, region: bytes | None) -> Macroblocks:
        if region is not None and field.header.picture_structure != FRAME_PICTURE:
            region = _in_field(region, self.sequence.columns)
        return parse(field.coded, field.coding, DEPTHS[method], region)

    def _image(self, size: int, whole: bool) -> Image:
        return Image(self.sequence.columns, self.sequence.rows, self.sequence.chroma_rows, size, whole)

    def _completed(self, image: Image) -> Image:
        if self.step > 1:
            image.interpolate(self.step)
        return image

    def _grey(self, size: int) -> Image:
        image = self._image(size, whole=False)
        image.fill(128)
        return image
