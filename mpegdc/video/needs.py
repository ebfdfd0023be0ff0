"""What a consumer of frames asks the core to read. Whatever it does not ask for is jumped over."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from .frame import Frame

DC_METHODS = ("first-order", "dc2ac", "exact", None)
PICTURES = {"all": "IPBD", "anchors": "IPD", "intra": "ID"}
PLANS = ("full", "range", "tight")


@dataclass(frozen=True)
class Needs:
    dc: str | None = "first-order"  # None: macroblock types and vectors alone
    pictures: str = "all"  # frames of other types are delivered unread
    # Which macroblocks of a frame are wanted, as a boolean array, or None for none of them. The plan adds what
    # they are predicted from, and the rest of each image is undefined.
    region: Callable[[Frame], NDArray[np.bool_] | None] | None = None
    plan: str = "tight"
    vector_range: tuple[float, float] | None = None  # pixels in x and y, for the range plan; None: from f_code
    # Of a taller picture, read only about this many rows of macroblocks, and interpolate the rows between them.
    rows: int | None = None
    dc_pictures: str = "all"  # "intra": of the others, only types and vectors
    on_demand: bool = False  # unread B frames keep their references, so that `Frame._read` can be called later

    def __post_init__(self) -> None:
        for name, choices in (("dc", DC_METHODS), ("pictures", tuple(PICTURES)), ("plan", PLANS)):
            if getattr(self, name) not in choices:
                raise ValueError(f"{name} is {getattr(self, name)!r}; choose from {', '.join(map(repr, choices))}")
        if self.vector_range is not None and not (
            len(self.vector_range) == 2 and all(0 <= reach < float("inf") for reach in self.vector_range)
        ):
            raise ValueError(f"vector_range is {self.vector_range!r}; give pixels in x and y, each 0 or more")
