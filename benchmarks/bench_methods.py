"""All methods side by side"""

from __future__ import annotations

import pytest

import mpegdc
from mpegdc.detectors.methods import METHODS

from .inputs import Inputs, described
from .scoring import MATCHING, found_by, pooled, shares
from .sheet import Sheet, cpu_time, spread


@pytest.mark.parametrize("method", [name for name in METHODS if name != "auto"])
def test_accuracy(sheet: Sheet, inputs: Inputs, method: str) -> None:
    def row(setting: str, options: dict[str, str]) -> list[object]:
        results = [pooled(clips, found_by(method, **options)) for clips in inputs.labelled.values()]
        figures = ([shares(r.cuts)[2], shares(r.gradual)[1], shares(r.overall)[2]] for r in results)
        return [method, setting, *(figure for group in figures for figure in group)]

    groups = "; ".join(f"{group}: {described(clips)}" for group, clips in inputs.labelled.items())
    sheet.table(
        "Accuracy of the papers' methods",
        f"{groups}. {MATCHING} Clips that a method refuses are left out.",
        ["method", "settings", *(f"{g}: {c}" for g in inputs.labelled for c in ("F1 of cuts", "gradual recall", "F1"))],
        sheet.once(lambda: [row("ours", {}), row("paper", {"preset": "paper"})]),
    )


def test_time(sheet: Sheet, inputs: Inputs) -> None:
    clip = inputs.timed
    usable = [method for method in METHODS if "B" in clip.types or method not in ("macroblock-types", "motion")]
    seconds = sheet.race({method: cpu_time(mpegdc.detect, clip.path, method, threads=1) for method in usable})
    sheet.table(
        "Speed of each method",
        f"{clip}. CPU time of detect in one process, one thread, at the defaults.",
        ["method", "times real time"],
        [[method, spread([clip.seconds / time for time in times])] for method, times in seconds.items()],
    )
