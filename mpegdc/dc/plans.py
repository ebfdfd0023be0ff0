"""Partial decoding: what must be reconstructed of each picture, so that given regions come out right.

Pictures are planned against coded order, each adding to the regions of its references. `range` (Seong et al.) adds
all that a vector could reach; `tight` adds what the vectors do reach.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .picture import Picture

if TYPE_CHECKING:
    from numpy.typing import NDArray


def grow(region: NDArray[np.bool_], reach: tuple[float, float]) -> NDArray[np.bool_]:
    """`region` and all that vectors of up to `reach` pixels, in x and in y, can read from it."""
    for pixels in reach:
        region = region.T.copy()
        left = min(math.ceil(pixels / 16), len(region))
        done = 0
        while done < left:  # each step about doubles the distance covered
            step = min(done + 1, left - done)
            region[step:] |= region[:-step].copy()
            region[:-step] |= region[step:].copy()
            done += step
    return region


@dataclass(frozen=True)
class Planner:
    method: str | None
    plan: str  # "range" or "tight"
    vector_range: tuple[float, float] | None = None

    def prepare_whole(self, picture: Picture) -> None:
        self.prepare(picture, np.ones((picture.sequence.rows, picture.sequence.columns), np.bool_))

    def prepare(self, picture: Picture, wanted: NDArray[np.bool_] | None) -> None:
        """Parses what is `wanted` of a picture and what later pictures read of it; all those come first."""
        shape = picture.sequence.rows, picture.sequence.columns
        region = np.zeros(shape, np.bool_)
        if wanted is not None:
            region[: len(wanted)] = wanted
        if picture.anchor and picture.anchor.region:
            region |= np.frombuffer(picture.anchor.region, np.bool_).reshape(shape)
        if not region.any():
            return
        predicted = not picture.fields[-1].header.intra or any(field.coded.losses for field in picture.fields)
        # The range plan follows the vectors too, so that one outside the range cannot make a wrong result.
        picture.parse_region(self.method, region.tobytes(), follow=predicted)
        if self.plan == "range" and not picture.fields[0].header.intra:
            for direction, anchor in enumerate((picture.forward, picture.backward)):
                target = picture.region_of(anchor)
                if target is not None:
                    reach = self.vector_range or picture.fields[0].header.reach(direction)
                    view = np.frombuffer(target, np.bool_).reshape(shape)
                    view |= grow(region, reach)
