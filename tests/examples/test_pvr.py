import json

import numpy as np
import pytest

from examples import pvr
from tests.support.command import CUTS, PATIENCE, process, recording
from tests.support.oracle import decode


@pytest.mark.filterwarnings("ignore::mpegdc.DamageWarning")  # at the join
def test_the_next_shot_is_known_while_recording_and_its_offset_decodes(tmp_path):
    show, data, answers = tmp_path / "show.ts", recording() * 2, []

    def tuner():
        for at in range(0, len(data), 1316):
            yield data[at : at + 1316]
            if not answers and (shot := pvr.next_shot(show, 0.5)):
                answers.append((shot, show.read_bytes()))

    pvr.record(tuner(), show)
    ((shot, recorded),) = answers
    assert show.read_bytes() == data
    assert len(recorded) < 0.6 * len(data)
    assert (shot["frame"], shot["time"]) == (CUTS[0], pytest.approx(CUTS[0] / 25))
    wanted = decode(recording())[CUTS[0]]
    assert any(np.array_equal(frame.y, wanted.y) for frame in decode(recorded[shot["offset"] :])[:12])


def test_it_records_standard_input_and_answers_on_the_command_line(tmp_path):
    def call(*words, data=b""):
        with process(*words, program=[pvr.__file__]) as child:
            return child.communicate(data, PATIENCE)[0], child.returncode

    show = tmp_path / "show.ts"
    assert call("record", show, data=recording()) == (b"", 0)
    assert json.loads(call("next", show, CUTS[0] / 25)[0])["frame"] == CUTS[1]
    assert call("next", show, 3) == (b"", 1)


def test_a_stream_that_cannot_be_indexed_is_recorded_all_the_same(tmp_path, capsys):
    pvr.record([b"not video"] * 1000, tmp_path / "radio.ts")
    assert (tmp_path / "radio.ts").read_bytes() == b"not video" * 1000
    assert "without an index" in capsys.readouterr().err


def test_a_recording_is_not_recorded_over(tmp_path):
    (tmp_path / "show.ts").write_bytes(b"kept")
    with pytest.raises(FileExistsError):
        pvr.record([b"new"], tmp_path / "show.ts")
    assert (tmp_path / "show.ts").read_bytes() == b"kept"
