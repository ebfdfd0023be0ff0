import numpy as np
import pytest

from mpegdc.features._sketch import distances_from_median, layout_change, sharpness, sketch
from tests.support.means import area_means, interpolated, means_of, random_planes


def random_sketches(count):
    return np.random.default_rng(count).integers(0, 4081, (count, 144), np.intc)


def test_a_sketch_holds_area_means_of_the_middle_in_sixteenths():
    y, cb, cr = random_planes(30, 42)
    expected = [area_means(image, 6, 8).ravel() * 16 for image in (y[6:-6, 6:-6], cb[3:-3, 3:-3], cr[3:-3, 3:-3])]
    np.testing.assert_allclose(np.frombuffer(sketch(means_of(y, cb, cr)), np.intc), np.ravel(expected), atol=0.51)


def test_rows_that_were_not_read_count_as_interpolated():
    planes = random_planes(136, 60)
    sampled, filled = means_of(*planes, 4), means_of(*interpolated(planes, 4))
    np.testing.assert_allclose(*(np.frombuffer(sketch(each), np.intc) for each in (sampled, filled)), atol=1)
    assert sharpness(sampled) == pytest.approx(sharpness(filled), abs=0.01)


def test_sharpness_of_stripes():
    y, cb, cr = random_planes(24, 32)
    y[:] = 100 + 20 * (np.arange(32) % 2)
    assert sharpness(means_of(y, cb, cr)) == pytest.approx(40)
    assert sharpness(means_of(y[:, :1], cb[:, :1], cr[:, :1])) == 0


def test_a_layout_does_not_change_with_brightness_or_colour():
    a, b = random_sketches(2) // 2
    assert layout_change(a.tobytes(), np.append(a[:48] + 500, b[48:]).tobytes()) == 0
    first, second = a[:48] - a[:48].mean(), b[:48] - b[:48].mean()
    expected = np.abs(first - second).mean() / (np.abs(first).mean() + np.abs(second).mean() + 2 * 32)
    assert layout_change(a.tobytes(), b.tobytes()) == pytest.approx(expected)


@pytest.mark.parametrize("count", [1, 2, 7, 50])
def test_distances_are_from_the_upper_median_of_each_cell(count):
    sketches = random_sketches(count)
    expected = np.abs(sketches - np.sort(sketches, 0)[count // 2]).sum(1)
    assert distances_from_median([each.tobytes() for each in sketches]) == expected.tolist()


def test_what_is_no_sketch_is_refused():
    with pytest.raises(ValueError, match="not a sketch"):
        distances_from_median([bytes(144)])
