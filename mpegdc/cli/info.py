"""`mpegdc info`: what a file holds."""

from __future__ import annotations

import argparse
import json
from collections import Counter
from dataclasses import asdict
from fractions import Fraction
from typing import Any

from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_source(parser, threads=False)
    common.add_output(parser)
    parser.add_argument("-f", "--format", choices=("table", "json"), help="default: table, or json for -o NAME.json")
    parser.add_argument("--count", action="store_true", help="read to the end, and count the frames of each type")


def run(arguments: argparse.Namespace) -> int:
    from ..video.needs import Needs
    from ..video.video import Video

    source = common.source(arguments)
    common.check_output(arguments.output, arguments.videos)
    with Video(source, arguments.program) as video:
        facts = asdict(video.info)
        if arguments.count:
            nothing = Needs(dc=None, pictures="intra")
            with common.progress() as progress:
                types = Counter(frame.type for frame in video._read(nothing, 1, progress))
            facts |= {"frames": types.total(), "types": {name: types[name] for name in "IPBD" if types[name]}}
    if arguments.format == "json" or (not arguments.format and (arguments.output or "").lower().endswith(".json")):
        text = json.dumps(facts, default=lambda ratio: f"{ratio.numerator}/{ratio.denominator}") + "\n"
    else:
        text = "".join(f"{name.replace('_', ' '):<14}{_for_people(name, value)}\n" for name, value in facts.items())
    with common.writing(arguments.output) as file:
        file.write(text.encode())
    return 0


def _for_people(name: str, value: Any) -> str:
    match value:
        case Fraction() if name == "aspect_ratio":
            return f"{value.numerator}:{value.denominator}"
        case Fraction() if value.denominator > 1:
            return f"{value} ({float(value):.3f})"
        case bool():
            return "yes" if value else "no"
        case tuple():
            return ", ".join(map(str, value)) or "none"
        case dict():
            return ", ".join(f"{count} {key}" for key, count in value.items())
    return str(value)
