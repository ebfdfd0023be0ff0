"""Nang, Hong and Ihm 1999"""

from __future__ import annotations

from collections.abc import Iterator

from mpegdc import Accuracy

from .inputs import Clip, Inputs
from .scoring import CUTS_ALONE, cuts_alone, found_by, shares
from .sheet import Sheet

TABLES = ("between B pictures", "beside an anchor", "all")
# Table 3, which gives totals only for all cuts.
PAPER = [[33, 1.0, 1.0, 1.0], [73, "0.86 to 1", "0.86 to 1", "-"], [106, 0.95, 0.99, 0.97]]


def by_table(clip: Clip, options: dict[str, str]) -> Iterator[Accuracy]:
    found = found_by("macroblock-types", **options)(clip)
    if found is None:
        yield from (Accuracy(), Accuracy())
        return
    evaluation = cuts_alone(found, clip)
    cuts = [label.start for label in clip.labels if label.kind == "cut"]
    missed, false = [start for _, start, _ in evaluation.missed], [t.start for t in evaluation.false]
    for between in (True, False):
        labels, lost, wrong = (
            sum((clip.types[at - 1 : at + 1] == "BB") == between for at in frames) for frames in (cuts, missed, false)
        )
        yield Accuracy(labels, lost, labels - lost + wrong, wrong)


def test_table_3(sheet: Sheet, inputs: Inputs) -> None:
    def rows() -> Iterator[list[object]]:
        yield from (["the paper's", "paper", place, *figures] for place, figures in zip(TABLES, PAPER, strict=True))
        for group, clips in inputs.labelled.items():
            for name, options in (("paper", {"preset": "paper"}), ("ours", {})):
                columns = zip(*(by_table(clip, options) for clip in clips), strict=True)
                between, beside = (sum(column, Accuracy()) for column in columns)
                for place, accuracy in zip(TABLES, (between, beside, between + beside), strict=True):
                    yield [group, name, place, accuracy.labels, *shares(accuracy)]

    sheet.table(
        "Table 3: precision and recall of macroblock-types",
        f"{CUTS_ALONE} Clips without any B picture are left out.",
        ["clips", "thresholds", "where the cut falls", "cuts", "precision", "recall", "F1"],
        sheet.once(lambda: list(rows())),
    )
