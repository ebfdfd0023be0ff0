"""Runs the main job with the mpegdc that is installed for this Python, and checks what the installation holds."""

from __future__ import annotations

import json
import subprocess
import sys
import sysconfig
from pathlib import Path

import mpegdc

CHECKOUT = Path(__file__).resolve().parent.parent


def main() -> None:
    package = Path(mpegdc.__file__).resolve().parent
    assert package != CHECKOUT / "mpegdc", "this is the checkout, not an installation"
    source = CHECKOUT / "mpegdc"
    wanted = [source / "py.typed", *source.rglob("*.py"), *(path.with_suffix(".pyi") for path in source.rglob("*.pyx"))]
    missing = [path.name for path in wanted if not (package / path.relative_to(source)).exists()]
    assert not missing, f"not installed: {missing}"
    for name in mpegdc.__all__:  # none may need an extra
        getattr(mpegdc, name)

    def detect(format: str) -> bytes:
        command = Path(sysconfig.get_path("scripts"), "mpegdc")
        return subprocess.check_output([command, "detect", CHECKOUT / "examples" / "demo.ts", "--format", format])

    found = json.loads(detect("json"))["transitions"]
    labels = [line.split(",") for line in (CHECKOUT / "examples" / "demo.csv").read_text().split()[1:]]
    assert len(found) == len(labels), found
    for transition, (_, start, end) in zip(found, labels, strict=True):
        assert transition["start"] <= int(end) and transition["end"] >= int(start), transition
    assert b"<html" in detect("html")  # its templates are package data
    print(f"Python {sys.version.split()[0]}: {len(found)} transitions found by {package}")


if __name__ == "__main__":
    main()
