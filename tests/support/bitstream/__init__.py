"""A writer of random, valid MPEG-1 and MPEG-2 video, for the syntax that no encoder at hand produces."""

from .model import Style
from .sequence import write

__all__ = ["Style", "write"]
