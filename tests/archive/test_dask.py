"""A real scheduler and real worker processes, all on loopback."""

import contextlib
import os
import subprocess

import pytest

import mpegdc
from tests.support.command import CUTS, PATIENCE, process, recording, written

distributed = pytest.importorskip("distributed")


@pytest.fixture
def scheduler():
    settings = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **settings) as cluster:
        yield cluster


def worker(scheduler, folder):
    flags = ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
    return process(
        scheduler.scheduler_address, *flags, f"--local-directory={folder}",
        program=("-m", "distributed.cli.dask_worker"), stderr=subprocess.DEVNULL,
    )  # fmt: skip


def test_no_result_is_lost_when_a_worker_is_ended_in_mid_file(scheduler, tmp_path):
    videos = [written(tmp_path / f"{number}.ts") for number in range(6)]
    held = tmp_path / "held.ts"
    os.mkfifo(held)  # holds its worker in the middle of the task for as long as the test wants
    videos.insert(3, held)
    with contextlib.ExitStack() as stack:
        first = stack.enter_context(worker(scheduler, tmp_path / "first"))
        words = ["detect", *videos, "-o", tmp_path / "results", "--scheduler", scheduler.scheduler_address]
        command = stack.enter_context(process(*words))
        with held.open("wb"):
            first.kill()
            first.wait()
        stack.enter_context(worker(scheduler, tmp_path / "second"))
        held.write_bytes(recording())
        out, _ = command.communicate(timeout=PATIENCE)
    assert command.returncode == 0
    assert out.endswith(b"7 detected, 0 already done, 0 failed\n")
    for video in videos:
        result = mpegdc.load(tmp_path / "results" / f"{video.name}.json")
        assert [transition.start for transition in result.transitions] == CUTS
