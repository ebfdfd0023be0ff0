"""The package's tables against those of the tests' writer, whose codes PyAV decodes.

A wrong level for a rare code would hardly show in a DC image, so they are compared row by row.
"""

import pytest

from mpegdc.syntax import tables
from tests.support.bitstream import tables as theirs


def by_meaning(rows):
    return {meaning[0] if len(meaning) == 1 else tuple(meaning): code.replace(" ", "") for code, *meaning in rows}


@pytest.mark.parametrize(("intra_vlc_format", "name"), [(0, "table zero"), (1, "table one")])
def test_dct_coefficients(intra_vlc_format, name):
    others = [(tables.END_OF_BLOCK[intra_vlc_format], "end"), (tables.ESCAPE, "escape")]
    expected = {meaning: code for meaning, code in theirs.TABLES[name].items() if meaning != "first"}
    assert by_meaning([*tables.DCT_COEFFICIENTS[intra_vlc_format], *others]) == expected


@pytest.mark.parametrize(
    ("rows", "name"),
    [
        (tables.CODED_BLOCK_PATTERN, "pattern"),
        (tables.DCT_DC_SIZE_LUMINANCE, "dc luma"),
        (tables.DCT_DC_SIZE_CHROMINANCE, "dc chroma"),
    ],
    ids=["B-9", "B-12", "B-13"],
)
def test_patterns_and_dc_sizes(rows, name):
    assert by_meaning(rows) == theirs.TABLES[name]


@pytest.mark.parametrize(("alternate_scan", "scan"), [(0, theirs.ZIGZAG), (1, theirs.ALTERNATE)])
def test_scans(alternate_scan, scan):
    assert [tables.SCAN_POSITIONS[alternate_scan][at] for at in scan] == list(range(64))


def test_quantisers():
    assert list(tables.DEFAULT_INTRA_MATRIX) == theirs.INTRA_MATRIX
    assert list(tables.QUANTISER_SCALE[1]) == theirs.NON_LINEAR_SCALE
