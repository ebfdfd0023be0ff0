"""The code tables of H.262 annex B, from meaning to code. They share nothing with the package's own."""


def _down(first, meanings):
    """Codes of one length that count down from `first`."""
    first = first.replace(" ", "")
    return {meaning: f"{int(first, 2) - step:0{len(first)}b}" for step, meaning in enumerate(meanings)}


def _levels(run, first, last):
    return [(run, level) for level in range(first, last + 1)]


def _runs(first, last, level=1):
    return [(run, level) for run in range(first, last + 1)]


_INCREMENT = {
    1: "1",
    **_down("011", (2, 3)),
    **_down("0011", (4, 5)),
    **_down("0001 1", (6, 7)),
    **_down("0000 111", (8, 9)),
    **_down("0000 1011", range(10, 16)),
    **_down("0000 0101 11", range(16, 22)),
    **_down("0000 0100 011", range(22, 34)),
    "escape": "00000001000",
    "stuffing": "00000001111",  # MPEG-1 only
}

# The letters of a macroblock_type: quant, motion forward, motion backward, pattern, intra.
_TYPE_I = {"i": "1", "qi": "01"}
_TYPE_P = {"fp": "1", "p": "01", "f": "001", "i": "00011", "qfp": "00010", "qp": "00001", "qi": "000001"}
_TYPE_B = {
    **_down("11", ("fbp", "fb")),
    **_down("011", ("bp", "b")),
    **_down("0011", ("fp", "f")),
    **_down("0001 1", ("i", "qfbp")),
    **_down("0000 11", ("qfp", "qbp", "qi")),
}

_PATTERN = {
    60: "111",
    **_down("1101", (4, 8, 16, 32)),
    **_down("1001 1", (12, 48, 20, 40, 28, 44, 52, 56, 1, 61, 2, 62)),
    **_down("0011 11", (24, 36, 3, 63)),
    **_down("0010 111", (5, 9, 17, 33, 6, 10, 18, 34)),
    **_down("0001 1111", (7, 11, 19, 35, 13, 49, 21, 41, 14, 50, 22, 42, 15, 51, 23, 43)),
    **_down("0000 1111", (25, 37, 26, 38, 29, 45, 53, 57, 30, 46, 54, 58)),
    **_down("0000 0011 1", (31, 47, 55, 59, 27, 39, 0)),
}

# Table B-10 has the codes of table B-1, in the order 0, -1, 1, -2, 2, ...
_MOTION = {(row // 2) * (1 if row % 2 else -1): _INCREMENT[row] for row in range(1, 34)}

_DC_LUMA = dict(enumerate(["100", "00", "01", "101", *("1" * ones + "0" for ones in range(2, 9)), "1" * 9]))
_DC_CHROMA = dict(enumerate(["00", "01", *("1" * ones + "0" for ones in range(1, 10)), "1" * 10]))

# (run, level), without the sign bit.
_TABLE_ZERO = {
    "end": "10",
    "first": "1",  # (0, 1) as the first coefficient of a non-intra block
    "escape": "000001",
    (0, 1): "11",
    (1, 1): "011",
    **_down("0101", [(2, 1), (0, 2)]),
    **_down("0011 1", [(3, 1), (4, 1), (0, 3)]),
    **_down("0001 11", [(5, 1), (1, 2), (6, 1), (7, 1)]),
    **_down("0000 111", [(8, 1), (0, 4), (9, 1), (2, 2)]),
    **_down("0010 0111", [(10, 1), (0, 5), (1, 3), (3, 2), (11, 1), (12, 1), (0, 6), (13, 1)]),
    **_down("0000 0011 11", [(4, 2), (14, 1), (15, 1), (1, 4), (2, 3), (0, 7), (5, 2), (16, 1)]),
    **_down("0000 0001 1111", [(17, 1), (6, 2), (0, 8), (3, 3), (1, 5), (18, 1), (19, 1), (0, 9)]),
    **_down("0000 0001 0111", [(20, 1), (21, 1), (7, 2), (2, 4), (0, 10), (4, 3), (8, 2), (0, 11)]),
    **_down("0000 0000 1111 1", [*_runs(22, 26), *_levels(0, 12, 15), (1, 6), (1, 7)]),
    **_down("0000 0000 1010 0", [(2, 5), (3, 4), (5, 3), (9, 2), (10, 2)]),
    **_down("0000 0000 0111 11", _levels(0, 16, 31)),
    **_down("0000 0000 0011 111", [*_levels(1, 8, 14), *_levels(0, 32, 40)]),
    **_down("0000 0000 0001 1111", [*_runs(27, 31), *_runs(11, 16, 2), (6, 3), *_levels(1, 15, 18)]),
}
_TABLE_ONE = {
    **{meaning: code for meaning, code in _TABLE_ZERO.items() if len(code) >= 12},
    "end": "0110",
    "escape": "000001",
    (0, 1): "10",
    (1, 1): "010",
    (0, 2): "110",
    (0, 3): "0111",
    **_down("0011 1", [(3, 1), (1, 2), (2, 1)]),
    **_down("1110 1", [(0, 5), (0, 4)]),
    **_down("0001 11", [(5, 1), (4, 1), (0, 6), (0, 7)]),
    **_down("0000 111", [(2, 2), (6, 1), (8, 1), (7, 1)]),
    **_down("1111 100", [(0, 9), (0, 8), (10, 1), (1, 3), (9, 1)]),
    **_down("0010 0111", [(1, 4), (3, 2), (12, 1), (13, 1), (0, 10), (0, 11), (11, 1), (1, 5)]),
    **_down("1111 1111", [(0, 15), (0, 14), (4, 2), (2, 3), (0, 13), (0, 12)]),
    (15, 1): "000000111",
    **_down("0000 0010 1", [(14, 1), (5, 2)]),
    **_down("0000 0011 01", [(16, 1), (2, 4)]),
}

TABLES = {
    "increment": _INCREMENT,  # B-1
    "type I": _TYPE_I,  # B-2
    "type P": _TYPE_P,  # B-3
    "type B": _TYPE_B,  # B-4
    "type D": {"i": "1"},
    "pattern": _PATTERN,  # B-9
    "motion": _MOTION,  # B-10
    "dmvector": {-1: "11", 0: "0", 1: "10"},  # B-11
    "dc luma": _DC_LUMA,  # B-12
    "dc chroma": _DC_CHROMA,  # B-13
    "table zero": _TABLE_ZERO,  # B-14
    "table one": _TABLE_ONE,  # B-15
}
RUN_LEVELS = [meaning for meaning in _TABLE_ZERO if isinstance(meaning, tuple)]

# Scans, as the place 8 * v + u of each coefficient in turn (figures 7-2 and 7-3).
ZIGZAG = sorted(range(64), key=lambda at: (at // 8 + at % 8, at // 8 if (at // 8 + at % 8) % 2 else at % 8))
_ALTERNATE_FIGURE = """
     0  4  6 20 22 36 38 52
     1  5  7 21 23 37 39 53
     2  8 19 24 34 40 50 54
     3  9 18 25 35 41 51 55
    10 17 26 30 42 46 56 60
    11 16 27 31 43 47 57 61
    12 15 28 32 44 48 58 62
    13 14 29 33 45 49 59 63
"""
ALTERNATE = [_ALTERNATE_FIGURE.split().index(str(turn)) for turn in range(64)]

_INTRA_FIGURE = """
     8 16 19 22 26 27 29 34
    16 16 22 24 27 29 34 37
    19 22 26 27 29 34 34 38
    22 22 26 27 29 34 37 40
    22 26 27 29 32 35 40 48
    26 27 29 32 35 40 48 58
    26 27 29 34 38 46 56 69
    27 29 35 38 46 56 69 83
"""
INTRA_MATRIX = [int(weight) for weight in _INTRA_FIGURE.split()]
NON_LINEAR_SCALE = [*range(8), *range(8, 24, 2), *range(24, 56, 4), *range(56, 113, 8)]  # table 7-6
