import io
import sys

import pytest

from mpegdc import Progress
from mpegdc.cli import terminal


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_there_is_no_bar_in_a_log(capsys):
    with terminal.progress() as update:
        assert update is None
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(("total", "shown"), [(4000, " 25%"), (None, "1.00kB")])
def test_a_terminal_gets_a_bar_that_is_wiped_at_the_end(monkeypatch, total, shown):
    monkeypatch.setattr(sys, "stderr", Terminal())
    clock = [0.0]
    monkeypatch.setattr("tqdm.std.time", lambda: clock[0])
    with terminal.progress() as update:
        clock[0] = 5
        update(Progress(frames=12, bytes_read=1000, bytes_total=total))
    *_, bar, wipe, _ = sys.stderr.getvalue().split("\r")
    assert shown in bar
    assert "12 frames" in bar
    assert wipe.strip() == ""
