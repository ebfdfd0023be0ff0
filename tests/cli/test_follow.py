import json
import signal
from pathlib import Path

import mpegdc
from tests.support.command import CUTS, FRAMES, PATIENCE, process, recording, run


def starts(lines):
    return [json.loads(line)["start"] for line in lines]


def test_transitions_are_printed_while_the_file_grows(video):
    cuts = [copy * FRAMES + frame for copy in range(2) for frame in (0, *CUTS)][1:]
    with video.open("ab", buffering=0) as file, process("detect", video, "--follow", "--idle", "inf") as child:
        told = [child.stdout.readline()]
        file.write(recording() * 2)
        told += [child.stdout.readline() for _ in cuts[1:]]
        child.send_signal(signal.SIGINT)
        assert child.wait(PATIENCE) == -signal.SIGINT
    assert starts(told) == cuts


def test_a_file_that_stops_growing_ends_the_run_with_the_whole_result(video):
    status, out, _ = run("detect", video, "--follow", "--idle", "0.1", "-o", "whole.json")
    assert (status, starts(out.splitlines())) == (0, CUTS)
    saved = mpegdc.load("whole.json")
    assert saved == mpegdc.detect(video)
    assert saved.source == (str(video.absolute()),)


def test_a_pipe_is_followed_until_it_closes():
    with process("detect", "-", "--follow", "--idle", "inf") as child:
        assert starts(child.communicate(recording(), PATIENCE)[0].splitlines()) == CUTS


def test_a_file_that_is_recorded_over_is_not_read_on_from_the_middle(video):
    with process("detect", video, "--follow", "--idle", "inf") as child:
        child.stdout.readline()
        video.write_bytes(b"")
        assert child.wait(PATIENCE) == 1
        assert b"show.ts: the file became shorter" in child.stderr.read()


def test_a_refusal_names_the_file(video):
    Path("empty.ts").touch()
    assert run("detect", "empty.ts", "--follow", "--idle", "0").refused(1, "empty.ts: ")
