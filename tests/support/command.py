"""The command, in this process or in one of its own, and one small recording to run it on."""

import contextlib
import io
import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

from mpegdc.cli.main import main

from .encode import draw, encode

ROOT = Path(__file__).parents[2]
CUTS, FRAMES = [31, 65], 100
PATIENCE = 60  # seconds; only a hang takes that long
# As in a user's shell: unbuffered output would hide a missing flush, and without bytecode each start is slow.
ENVIRONMENT = {
    key: value for key, value in os.environ.items() if key not in ("PYTHONUNBUFFERED", "PYTHONDONTWRITEBYTECODE")
}


@cache
def recording(size=(176, 144)):
    """A transport stream of FRAMES frames at 25 a second, with CUTS."""
    return encode(draw(31, 34, 35, size=size), container="mpegts")


def written(path, data=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(recording() if data is None else data)
    return path


class Run(NamedTuple):
    status: int
    out: str
    err: str

    def refused(self, status, text):
        """Whether it ended with that status, no result, and one line that holds the text."""
        return (self.status, self.out, self.err.count("\n")) == (status, "", 1) and text in self.err


def run(*words):
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main([str(word) for word in words])
        except SystemExit as exit:  # --help
            status = exit.code
    out.flush()
    return Run(status, out.buffer.getvalue().decode(), err.getvalue())


@contextlib.contextmanager
def process(*words, program=("-m", "mpegdc"), **streams):
    """A child whose standard streams are pipes. It does not outlive the block."""
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | streams
    with subprocess.Popen([sys.executable, *program, *map(str, words)], env=ENVIRONMENT, **streams) as child:
        try:
            yield child
        finally:
            child.kill()
