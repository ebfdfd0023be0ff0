import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpegdc.features._thumbnail import contrast, distance, sharpness, sketch, thumbnail


def area_means(image, height, width):
    """Every sample repeated until the sizes divide."""
    rows, columns = image.shape
    taller = np.repeat(image.astype(float), height, 0).reshape(height, rows, columns).mean(1)
    return np.repeat(taller, width, 1).reshape(height, width, columns).mean(2)


def planes(rows, columns, seed=0):
    rng = np.random.default_rng(seed)
    shapes = (rows, columns), *[(-(-rows // 2), -(-columns // 2))] * 2
    return [rng.uniform(0, 255, shape).astype(np.float32) for shape in shapes]


@given(st.integers(1, 140), st.integers(1, 250))
def test_a_thumbnail_holds_the_means_of_the_areas_that_its_cells_cover(rows, columns):
    y, cb, cr = planes(rows, columns)
    expected = np.concatenate([area_means(y, 24, 32), area_means(cb, 12, 16), area_means(cr, 12, 16)], axis=None)
    np.testing.assert_allclose(thumbnail(y, cb, cr), expected, atol=0.01)


def test_a_sketch_holds_area_means_of_the_middle_in_sixteenths():
    images = y, cb, cr = planes(30, 42)
    expected = [area_means(image, 6, 8).ravel() * 16 for image in (y[6:-6, 6:-6], cb[3:-3, 3:-3], cr[3:-3, 3:-3])]
    np.testing.assert_allclose(sketch(*images), expected, atol=0.51)


def test_values_out_of_range_are_clipped():
    y, cb, cr = planes(24, 32)
    small = thumbnail(y + 1000, cb - 1000, cr - 1000)
    assert (small[:768] == 255).all() and (small[768:] == 0).all()


def test_distance_is_the_mean_absolute_difference():
    a, b = thumbnail(*planes(24, 32, 1)), thumbnail(*planes(24, 32, 2))
    assert distance(a, b) == pytest.approx(np.abs(a - b).mean(), abs=0.02)


def test_contrast_and_sharpness_of_stripes():
    y, cb, cr = planes(24, 32)
    y[:] = 100 + 20 * (np.arange(32) % 2)
    assert contrast(thumbnail(y, cb, cr)) == pytest.approx(10)  # 20 across and nothing down
    assert sharpness(y) == pytest.approx(40)
    assert sharpness(y[:, :1]) == 0


def test_arrays_of_the_wrong_shape_are_refused():
    y, cb, cr = planes(24, 32)
    for wrong in (y[:0], y[:, ::2]):
        with pytest.raises(ValueError, match="DC image"):
            thumbnail(wrong, cb, cr)
    for measure in (contrast, lambda row: distance(row, row)):
        with pytest.raises(ValueError, match="not a thumbnail"):
            measure(y[0])
