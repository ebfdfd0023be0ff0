"""Reads of each run of frames what is needed, on one thread or several, and delivers them in display order.

Work is handed out in batches. Parsing depends on nothing, so a batch parses first, and waits for the batch before
it only to reconstruct.
"""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .damage import DamageLog
from .frame import Frame
from .needs import PICTURES, Needs
from .order import Run, displayed

if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor

    from ..dc.plans import Planner

_MOST_THREADS = 4  # by default; beyond that the one thread that demultiplexes is the limit
_BATCH = 24_000  # macroblocks: some milliseconds of work, against which handing it over costs little
# A plan waits for the end of the GOP, but no longer than this many bytes of parsed macroblocks and coded data allow.
_PLAN_BYTES = 48 << 20
_BYTES_PER_MACROBLOCK = {None: 48, "first-order": 80, "dc2ac": 144, "exact": 80}

# Once glibc has seen a block this large freed, it reuses freed memory instead of returning it to the system
# after each picture, to be faulted in again for the next. The block itself is never touched.
bytes(16 << 20)


def count_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def count_threads(threads: int | None) -> int:
    if threads is None:
        return min(count_cores(), _MOST_THREADS)
    if isinstance(threads, bool) or not isinstance(threads, int) or not 1 <= threads <= 64:
        raise ValueError(f"threads is {threads!r}; give a number from 1 to 64")
    return threads


class Reader:
    def __init__(self, needs: Needs, threads: int, log: DamageLog) -> None:
        self._needs, self._threads, self._log = needs, threads, log
        self._types = PICTURES[needs.pictures]
        self._methods = {kind: needs.dc if kind in PICTURES[needs.dc_pictures] else None for kind in PICTURES["all"]}
        self._planner: Planner | None = None
        if needs.region and needs.plan != "full":
            from ..dc.plans import Planner  # here, since it loads NumPy

            self._planner = Planner(needs.dc, needs.plan, needs.vector_range)
        self._batch: list[Run] = []
        self._load = 0  # of the batch
        self._pool: ThreadPoolExecutor | None = None
        self._busy: deque[tuple[Future[None], list[Run]]] = deque()
        self._turn = threading.Event()  # set when the last batch that was handed out has reconstructed its anchors
        self._turn.set()

    def push(self, runs: list[Run]) -> Iterator[Frame]:
        for run in runs:
            if self._threads == 1 and not self._planner:
                for frame in run:  # one at a time, while its macroblocks are in the cache
                    self._prepare(frame)
                    self._reconstruct(frame)
                yield from self._assessed(run)
                continue
            size = len(run) * run[0]._sequence.rows * run[0]._sequence.columns
            if self._planner:
                if self._batch and self._ends_plan(self._planner, run):
                    yield from self._hand_out()
                coded = sum(frame._bytes for frame in run) * (8 if self._needs.dc == "exact" else 1)
                size = size * _BYTES_PER_MACROBLOCK[self._needs.dc] + coded
            self._batch.append(run)
            self._load += size
            if not self._planner and self._load >= _BATCH:
                yield from self._hand_out()

    def finish(self) -> Iterator[Frame]:
        if self._batch:
            yield from self._hand_out()
        yield from self._collect(0)

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
            self._pool = None

    def _ends_plan(self, planner: Planner, run: Run) -> bool:
        """Whether the batch can be planned without waiting for what follows `run`. If so, makes that true."""
        anchor = run[0]
        if anchor.type in "ID":
            # All that can still read the batch is here: the leading B pictures, and a P field or concealment.
            for frame in run[1:]:
                self._prepare(frame)
            if anchor._losses or not anchor._picture.fields[-1].header.intra:
                planner.prepare_whole(anchor._picture)
                anchor._is_read = True
            return True
        if self._load < _PLAN_BYTES // self._threads:
            return False
        picture = anchor._picture
        for reference in (picture.forward, picture.backward):
            if region := picture.region_of(reference):
                region[:] = b"\1" * len(region)
        return True

    def _prepare(self, frame: Frame) -> None:
        needs = self._needs
        if frame._is_read:
            return
        if self._planner and needs.region:
            self._planner.prepare(frame._picture, needs.region(frame) if frame.type in self._types else None)
        elif frame.type in self._types or (frame._losses and needs.on_demand):
            frame._picture.parse_rows(self._methods[frame.type], needs.rows)
        frame._is_read = bool(frame._picture.macroblocks)

    def _work(self, batch: list[Run], turn: threading.Event | None, done: threading.Event | None) -> None:
        frames = [frame for run in batch for frame in run]
        try:
            for frame in reversed(frames):
                self._prepare(frame)
            if turn:
                turn.wait()
            # The next batch needs only the last anchor, so the B pictures after that can wait.
            for frame in frames[: len(frames) - len(batch[-1]) + 1]:
                self._reconstruct(frame)
        finally:
            if done:
                done.set()
        for frame in batch[-1][1:]:
            self._reconstruct(frame)

    def _reconstruct(self, frame: Frame) -> None:
        if frame._is_read:
            frame._picture.reconstruct(self._methods[frame.type])
        elif frame.type == "B" and self._needs.on_demand:
            frame._read_late = self._read_late
            return
        frame._picture.release()

    def _read_late(self, frame: Frame, rows: int | None) -> None:
        frame._picture.parse_rows(self._needs.dc, rows)
        frame._is_read = True
        self._reconstruct(frame)
        if self._log.add_concealed(frame):
            self._log.record(frame)

    def _hand_out(self) -> Iterator[Frame]:
        batch, self._batch, self._load = self._batch, [], 0
        if self._threads == 1:
            self._work(batch, None, None)
            return self._deliver(batch)
        if self._pool is None:
            from concurrent.futures import ThreadPoolExecutor

            self._pool = ThreadPoolExecutor(self._threads, "mpegdc")
        turn, self._turn = self._turn, threading.Event()
        self._busy.append((self._pool.submit(self._work, batch, turn, self._turn), batch))
        return self._collect(self._threads * (1 if self._planner else 2))

    def _collect(self, most: int) -> Iterator[Frame]:
        while self._busy and (len(self._busy) > most or self._busy[0][0].done()):
            future, batch = self._busy.popleft()
            future.result()
            yield from self._deliver(batch)

    def _deliver(self, batch: list[Run]) -> Iterator[Frame]:
        batch.reverse()
        while batch:
            yield from self._assessed(batch.pop())

    def _assessed(self, run: Run) -> Iterator[Frame]:
        """In display order."""
        for frame in run:
            self._log.assess(frame)
        for frame in displayed(run):
            self._log.record(frame)
            yield frame
