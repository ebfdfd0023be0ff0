"""One frame on its way from coded pictures to DC images."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, TypeVar

from ..syntax._slices import parse
from ..syntax.headers import BOTTOM_FIELD, FRAME_PICTURE, Field, SequenceHeader
from ._image import Image
from ._means import Means
from ._reconstruct import BLOCK_SIZES, reconstruct, weave
from ._regions import mark_references

if TYPE_CHECKING:
    from ..syntax._macroblocks import Macroblocks

_Reference = TypeVar("_Reference")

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


def _numbered(forward: tuple[_Reference, ...], backward: tuple[_Reference, ...]) -> tuple[_Reference, ...]:
    """The top field, bottom field and frame of each direction, in the order of Term.reference."""
    return forward[0], forward[1], backward[0], backward[1], forward[2], backward[2]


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
        sequence, first, last = self.sequence, self.fields[0], self.fields[-1]
        step = (2 * sequence.rows + rows) // (2 * rows) if rows else 1
        # Where data is known to be lost, all is read, so that the loss is measured.
        if step > 1 and not (first.coded.losses or last.coded.losses):
            self.step = step
            self.region = _sampled_rows(sequence.columns, sequence.rows, step)
        for field in self.fields:
            self.regions.append(self.region)
            self.macroblocks.append(self._parse(field, method, self.region))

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
            targets = _numbered((forward,) * 3, (backward,) * 3)
            if self.anchor and field is not self.fields[0]:
                targets = self._with_first_field(targets, own)
            if any(target is not None for target in targets):
                mark_references(macroblocks, wanted, targets)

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
        # A plan leaves gaps, which must hold finite numbers; interpolation fills them all.
        whole = self.region is None or (self.step > 1 and len(self.fields) == 1)
        self.means, first = self._reconstruct_field(0, _numbered(forward, backward), size, whole)
        if len(self.fields) == 2:
            self._add_second_field(self.means, first, _numbered(forward, backward), size, whole)
        elif self.anchor and first:
            self.anchor.images = first, first, first

    def release(self) -> None:
        """Lets go of the coded data and the references: a frame that is kept holds only its own arrays."""
        self.fields = []
        self.forward = self.backward = self.anchor = None

    def _sources(self) -> tuple[Anchor | None, Anchor | None]:
        """Dual prime takes both its predictions from the past, and a closed GOP's first B pictures from the future."""
        return self.forward or self.backward, self.backward or self.forward

    def _with_first_field(self, references: tuple[_Reference, ...], first: _Reference) -> tuple[_Reference, ...]:
        """The second field of an anchor is predicted from the first, in place of the field of that parity before."""
        parity = self.fields[0].header.picture_structure == BOTTOM_FIELD
        return tuple(first if number in (parity, 2 + parity) else each for number, each in enumerate(references))

    def _reconstruct_field(
        self, number: int, references: tuple[Image, ...], size: int, whole: bool
    ) -> tuple[Means, Image | None]:
        """Its DC images, and what an anchor keeps of it."""
        sequence, macroblocks = self.sequence, self.macroblocks[number]
        means = Means(sequence.width, sequence.height, sequence.rows, sequence.chroma_rows, self.step, whole)
        image = self._image(size, whole) if self.anchor else None
        reconstruct(macroblocks, references, means, image, self.regions[number])
        macroblocks.release_coefficients()
        if image and self.step > 1:
            image.interpolate(self.step)
        return means, image

    def _add_second_field(
        self, means: Means, first: Image | None, references: tuple[Image, ...], size: int, whole: bool
    ) -> None:
        if first:
            references = self._with_first_field(references, first)
        others, second = self._reconstruct_field(1, references, size, whole)
        means.average(others)
        if self.anchor and first and second:
            bottom_first = self.fields[0].header.picture_structure == BOTTOM_FIELD
            top, bottom = (second, first) if bottom_first else (first, second)
            frame = self._image(size, whole)
            weave(top, bottom, frame, self.region)
            frame.interpolate(self.step)
            self.anchor.images = top, bottom, frame

    def _parse(self, field: Field, method: str | None, region: bytes | None) -> Macroblocks:
        if region is not None and field.header.picture_structure != FRAME_PICTURE:
            region = _in_field(region, self.sequence.columns)
        return parse(field.coded, field.coding, DEPTHS[method], region)

    def _image(self, size: int, whole: bool) -> Image:
        return Image(self.sequence.columns, self.sequence.rows, self.sequence.chroma_rows, size, whole)

    def _grey(self, size: int) -> Image:
        image = self._image(size, whole=False)
        image.fill(128)
        return image
