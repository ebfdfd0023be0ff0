"""Accuracy pooled over clips."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import mpegdc
from mpegdc import Accuracy, Transition

from .inputs import Clip

MATCHING = "A detection matches a label one to one, within two frames."
CUTS_ALONE = f"Cuts alone: detections within gradual transitions count neither way. {MATCHING}"


class Pooled(NamedTuple):
    cuts: Accuracy  # of cuts alone, as the papers that find only cuts count them
    gradual: Accuracy
    overall: Accuracy


def transitions(spans: Iterable[Sequence[int]]) -> list[Transition]:
    return [Transition("cut" if start == end else "gradual", start, end, 0.0, 0.0) for start, end in spans]


def cuts_alone(found: Iterable[Transition], clip: Clip) -> mpegdc.Evaluation:
    labels = [label if label.kind == "cut" else label._replace(kind="ignore") for label in clip.labels]
    return mpegdc.evaluate_transitions([transition for transition in found if transition.kind == "cut"], labels)


def pooled(clips: Iterable[Clip], find: Callable[[Clip], Sequence[Transition] | None]) -> Pooled:
    """Clips for which `find` gives None are left out."""
    cuts = gradual = overall = Accuracy()
    for clip in clips:
        if (found := find(clip)) is not None:
            evaluation = mpegdc.evaluate_transitions(found, clip.labels)
            cuts += cuts_alone(found, clip).cuts
            gradual, overall = gradual + evaluation.gradual, overall + evaluation.overall
    return Pooled(cuts, gradual, overall)


def found_by(method: str, **options: Any) -> Callable[[Clip], Sequence[Transition] | None]:
    """None for a clip that the method refuses."""

    def find(clip: Clip) -> Sequence[Transition] | None:
        try:
            with warnings.catch_warnings(action="ignore"):
                return mpegdc.detect(clip.path, method, threads=1, **options).transitions
        except mpegdc.UnsupportedError:
            return None

    return find


def shares(accuracy: Accuracy) -> list[float | str]:
    """Precision, recall and F1, or a dash where there was nothing to count."""
    return [
        accuracy.precision if accuracy.detections else "-",
        accuracy.recall if accuracy.labels else "-",
        accuracy.f1 if accuracy.labels else "-",
    ]
