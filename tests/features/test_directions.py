import numpy as np
import pytest

from mpegdc import Flow
from mpegdc.features.directions import MotionSignals, circular_variance, direction_histogram


def test_a_pan_to_the_right_is_narrow_though_it_straddles_the_angle_0():
    histogram = direction_histogram(np.complex64([5 + 1j, 5 - 1j, 5 + 3j, 5 - 3j]), at_rest=4)
    assert histogram.tolist() == [2 / 8, 1 / 8, 0, 0, 0, 0, 0, 1 / 8, 4 / 8]
    assert circular_variance(histogram) == pytest.approx(1 - (2 + 2**0.5) / 4)


def test_all_directions_alike_are_as_wide_as_can_be():
    assert circular_variance(np.array([1 / 8] * 8 + [0])) == pytest.approx(1)


def test_the_signals_of_a_flow():
    signals = MotionSignals()
    for lengths in ([2, 6, 1, 0], [2, 2, 2, 0]):
        vectors = np.float32([[(length, 0) for length in lengths]])
        signals.append(Flow(0, 0, vectors, np.array([[True, True, True, False]])))
    assert (signals.undefined[0], signals.moving[0]) == (0.25, 0.5)
    assert signals.length_variance[0] == 0.5 * 4
    assert signals.turn[1] == pytest.approx(1 / 3 + 1 / 3)
