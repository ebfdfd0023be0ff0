"""The streams that other tests rely on are valid, and cover all the syntax."""

from itertools import combinations, product

import numpy as np
import pytest

from .bitstream.sequence import write
from .bitstream.styles import D_PICTURES, SEEDS, STYLES, stream
from .bitstream.tables import TABLES
from .mux.program import cdxa, program
from .mux.transport import transport
from .mux.units import split
from .oracle import decode


@pytest.fixture(scope="module")
def used():
    return write(0, D_PICTURES).used.union(*(stream(name, seed).used for name in STYLES for seed in SEEDS))


@pytest.mark.parametrize("name", STYLES)
def test_pyav_decodes_the_random_streams_without_complaint_or_clipping(name):
    for seed in SEEDS:
        written = stream(name, seed)
        decoded = decode(written.data, strict=True)
        assert [frame.type for frame in decoded] == [frame.type for frame in written.frames]
        assert np.mean([np.isin(plane, (0, 255)).mean() for frame in decoded for plane in frame.planes]) < 1e-3


def test_pyav_does_complain_of_a_broken_slice():
    written = stream("fields")
    start, end, _, _ = written.frames[0].pictures[0].slices[0]
    with pytest.raises(AssertionError, match="PyAV complains"):
        decode(written.data[: start + 6] + written.data[end:], strict=True)


@pytest.mark.parametrize("table", TABLES)
def test_every_entry_of_every_code_table_is_exercised(table, used):
    assert [meaning for meaning in TABLES[table] if (table, meaning) not in used] == []


@pytest.mark.parametrize("table", TABLES)
def test_no_code_starts_another(table):
    codes = [code for meaning, code in TABLES[table].items() if meaning != "first"]
    assert not any(one.startswith(other) or other.startswith(one) for one, other in combinations(codes, 2))


FEATURES = {
    "alternate_scan": [False, True],
    "concealment vector": product("IPB", ["frame", "field"]),
    "dc_precision": range(4),
    "escape": product([20, 24, 28], [False, True]),
    "f_code": range(1, 10),
    "field DCT": product([False, True], repeat=2),
    "field pair": ["II", "IP", "PP", "BB"],
    "full pel": [(0, True), (1, True)],
    "last coefficient": ["table zero", "table one"],
    "leading B picture": ["open", "closed"],
    "linear scale": range(1, 32),
    "non-linear scale": range(1, 32),
    "matrix": [
        *product(["sequence header", "quant matrix extension"], ["intra", "non-intra"]),
        *product(["quant matrix extension"], ["chroma intra", "chroma non-intra"]),
    ],
    "motion type": [
        *product("PB", ["frame"], ["frame", "field"]),
        *product("PB", ["field"], ["field", "16x8"]),
        *product("P", ["frame", "field"], ["dual prime"]),
    ],
    "repeat_first_field": [(True, 3), (False, 4), (False, 6)],
    "skipped": product("PB", ["frame", "field"]),
    "slice spans rows": [True],
    "slice starts inside a row": [True],
    "vector wraps": [True],
}


@pytest.mark.parametrize("feature", FEATURES)
def test_every_coding_tool_is_exercised(feature, used):
    assert [value for value in FEATURES[feature] if (feature, value) not in used] == []


@pytest.mark.parametrize(
    ("container", "mux"),
    [
        ("mpegts", lambda units: transport(units).bytes(188)),
        ("mpegts", lambda units: transport(units, bounded=True, first_size=7).bytes(192)),
        ("mpegts", lambda units: transport(units).bytes(204)),
        ("mpeg", lambda units: program(units, size=300)),
        ("mpeg", lambda units: program(units, mpeg1=True, aligned=True)),
        ("mpeg", cdxa),
    ],
)
def test_pyav_finds_the_same_pictures_in_what_the_multiplexers_write(container, mux):
    data = stream("frames and fields").data
    for muxed, plain in zip(decode(mux(split(data)), container=container), decode(data), strict=True):
        assert np.array_equal(muxed.planes[0], plain.planes[0])
