"""Runs the benchmarks, and writes report.md with their tables and plots.

Each benchmark's result is kept in the output folder, so the report also holds what earlier runs measured.
"""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from pathlib import Path


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("build/benchmarks"), help="default: %(default)s")
    parser.add_argument(
        "--videos", type=Path, action="append", default=[], metavar="FOLDER",
        help="your own video, each NAME.EXT with its labels in NAME.csv; repeat it to get figures for each folder",
    )  # fmt: skip
    parser.add_argument("--timed", type=Path, metavar="FILE", help="the video to time (default: the largest file)")
    parser.add_argument("--only", default="", metavar="NAMES", help="as pytest's -k: seong, 'peers and time', ...")
    parser.add_argument("--rounds", type=int, help="interleaved rounds of each timing (default: 5)")
    parser.add_argument("--tiny", action="store_true", help="one round on tiny input: shows only that the suite runs")
    parser.add_argument("--report-only", action="store_true", help="measure nothing")
    arguments = parser.parse_args()
    if arguments.rounds is not None and arguments.rounds < 1:
        parser.error("--rounds must be 1 or more")
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"

    try:
        import pytest

        from . import conftest, inputs, report
    except ModuleNotFoundError as error:
        parser.exit(
            1, f"{error.name} is missing; install what the benchmarks need with: pip install -e '.[benchmark]'\n"
        )
    from mpegdc import MpegError

    status = 0
    if not arguments.report_only:
        try:
            given = inputs.Inputs(arguments.output / "inputs", arguments.videos, arguments.timed, arguments.tiny)
        except (MpegError, OSError) as error:
            parser.exit(1, f"{error}\n")
        settings = conftest.Settings(given, arguments.rounds or (1 if arguments.tiny else 5))
        with tempfile.TemporaryDirectory() as scratch:
            measured = Path(scratch, "measured.json")
            words = [str(Path(__file__).parent), "-q", "-k", arguments.only, "-o", "python_files=bench_*.py"]
            words += ["-p", "no:cacheprovider", "--benchmark-quiet", f"--benchmark-json={measured}"]
            status = int(pytest.main(words, plugins=[settings]))
            report.store(measured, arguments.output)
    print(report.write(arguments.output))
    return status


if __name__ == "__main__":
    sys.exit(main())
