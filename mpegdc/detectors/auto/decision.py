"""Turns the network's probabilities for each frame into transitions."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

from ...results import Kind
from ..base import Span

BLANK_SHOT = 30  # frames; a shorter blank is part of a fade

_STIRRING = 0.1  # the probability from which a frame belongs to an event
_GAP = 6  # quiet frames in a row that an event, and a transition, may have
_SHORTEST_BLANK_SHOT = 3  # frames between two cuts
_MIXED = 0.35  # the probability from which a frame belongs to a transition
_SURE = 0.5
_DOUBT = 12  # the most by which the odds of a gradual transition are divided; chosen on held-out clips
_KINDS: tuple[Kind, ...] = ("dissolve", "fade", "wipe")


class Evidence(NamedTuple):
    """What is known of one frame."""

    frame: int
    cut: float  # the probability that it is the first frame after a cut
    gradual: float  # the probability that it is a mixed frame
    kinds: tuple[float, ...]  # logits of dissolve, fade and wipe
    pause: bool  # it belongs to a blank too short to be a shot


class Events:
    """Collects the stretches in which something stirs, and gives the candidate transitions of each when it ends.

    A transition that is complete ends its event, so that a restless shot after it does not hold it back.
    """

    def __init__(self) -> None:
        self._event: list[Evidence] = []
        self._level = _STIRRING  # that keeps the event going
        self._quiet = 0

    def push(self, evidence: Evidence) -> list[Span]:
        stir = 1.0 if evidence.pause else evidence.cut + evidence.gradual
        if stir <= _STIRRING and not self._event:
            return []
        self._event.append(evidence)
        if stir > _SURE:
            self._level = _MIXED
        self._quiet = 0 if stir > self._level else self._quiet + 1
        if self._has_plain_cut():
            self._event.pop()
            return self.finish() + self.push(evidence)
        return self.finish() if self._quiet > _GAP else []

    def finish(self) -> list[Span]:
        event, self._event, self._level, self._quiet = self._event, [], _STIRRING, 0
        return _transitions(event) if event else []

    def _has_plain_cut(self) -> bool:
        """Two frames ago, into a picture that is neither mixed nor blank."""
        if len(self._event) < 3:
            return False
        cut, after, _ = last = self._event[-3:]
        return cut.cut > max(_SURE, after.cut) and cut.gradual < _SURE and not any(each.pause for each in last)


def _transitions(event: list[Evidence]) -> list[Span]:
    runs = [(start, end) for start, end in _mixed_runs(event) if not _is_cut_out(event, start, end)]
    graduals = [_gradual(event, start, end) for start, end in runs]
    spans = []
    for cut in _cuts(event):
        rivals = [span for span in graduals if span.start - 1 <= cut.start <= span.end + 1]
        if len(rivals) == 1 and rivals[0].end - rivals[0].start <= 2:
            # A cut or a mixed frame or two: the doubt is about the kind, not about whether the shot changes.
            brief = graduals.pop(graduals.index(rivals[0]))
            score = min(1.0, cut.score + brief.score)
            if brief.kind == "wipe" or 2 * cut.score > brief.score:
                spans.append(cut._replace(score=score))
            else:
                graduals.append(brief._replace(score=score))
        elif all(_beats(cut, rival) for rival in rivals):
            graduals = [span for span in graduals if span not in rivals]
            spans.append(cut)
    return sorted(spans + graduals, key=lambda span: span.start)


def _beats(cut: Span, gradual: Span) -> bool:
    """A fade may begin or end with a cut, which is then part of it."""
    is_fade = gradual.kind == "fade" and gradual.end - gradual.start > 2 and gradual.score > _SURE
    return cut.score > gradual.score and not is_fade


def _cuts(event: list[Evidence]) -> list[Span]:
    """The peaks. Each also gets what the network, unsure of the frame, gave to its neighbours."""
    padded = [0.0, *(evidence.cut for evidence in event), 0.0]
    return [
        Span("cut", evidence.frame, evidence.frame, min(1.0, peak + 0.5 * (1 - peak) * (before + after)))
        for evidence, before, peak, after in zip(event, padded, padded[1:], padded[2:], strict=False)
        if peak > _STIRRING and before < peak >= after
    ]


def _mixed_runs(event: list[Evidence]) -> list[tuple[int, int]]:
    """Positions in the event of the runs of mixed frames."""
    level = min(_MIXED, max(evidence.gradual for evidence in event) * 0.6)
    runs: list[tuple[int, int]] = []
    end = 0
    for mixed, group in groupby(event, lambda evidence: evidence.pause or evidence.gradual > max(level, _STIRRING)):
        start, end = end, end + len(list(group))
        if mixed:
            gap = event[runs[-1][1] : start + 1] if runs else []
            joined = 0 < len(gap) <= _GAP + 1 and all(evidence.cut < _SURE for evidence in gap)
            runs.append((runs.pop()[0] if joined else start, end))
    return runs


def _is_cut_out(event: list[Evidence], start: int, end: int) -> bool:
    """Whether the run is a blank with a cut at both ends. Nothing fades there, so it counts as a shot."""
    blank = [at for at in range(start, end) if event[at].pause]
    return len(blank) >= _SHORTEST_BLANK_SHOT and all(
        at < len(event) and event[at].cut > _SURE for at in (blank[0], blank[-1] + 1)
    )


def _gradual(event: list[Evidence], start: int, end: int) -> Span:
    run = event[start:end]
    shown = [evidence for evidence in run if not evidence.pause] or run
    strongest = sorted((evidence.gradual for evidence in shown), reverse=True)[: (len(shown) + 1) // 2]
    mean = sum(strongest) / len(strongest)
    # The network is fitted on clips that are full of transitions, and overrates the odds of a long one most.
    score = mean / (mean + (1 - mean) * min(len(run), _DOUBT))
    votes = [sum(evidence.gradual * evidence.kinds[kind] for evidence in run) for kind in range(len(_KINDS))]
    kind = _KINDS[votes.index(max(votes))]
    if any(evidence.pause for evidence in run):
        kind, score = "fade", max(score, *(evidence.cut for evidence in event[start : end + 1]))
    return Span(kind, run[0].frame, run[-1].frame + 1, score)
