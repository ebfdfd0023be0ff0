"""Errors and file names as one line of text."""

from __future__ import annotations

import os


def printable(text: str) -> str:
    """Line breaks and a terminal's control codes, which a file name may hold, spelled as escapes."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def describe(error: BaseException) -> str:
    """The cause, after the name of the file if the system gave one."""
    if isinstance(error, OSError) and error.strerror:
        named = isinstance(error.filename, str | bytes | os.PathLike)
        return f"{os.fsdecode(error.filename)}: {error.strerror}" if named else error.strerror
    if isinstance(error, MemoryError):
        return "out of memory"
    return str(error) or type(error).__name__
