"""Output that is a table for people, or JSON for programs."""

from __future__ import annotations

import argparse
from collections.abc import Sequence


def add_format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-f", "--format", choices=("table", "json"), help="default: table, or json for -o NAME.json")


def wants_json(arguments: argparse.Namespace) -> bool:
    return bool(arguments.format == "json" if arguments.format else (arguments.output or "").lower().endswith(".json"))


def aligned(header: Sequence[str], rows: Sequence[Sequence[str]], left: int) -> str:
    """The first `left` columns are words, and the rest numbers."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    lines = (
        "  ".join(cell.ljust(widths[i]) if i < left else cell.rjust(widths[i]) for i, cell in enumerate(row))
        for row in (header, *rows)
    )
    return "".join(line.rstrip() + "\n" for line in lines)
