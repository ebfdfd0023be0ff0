"""Look-up tables, derived from the code tables when the module is imported."""

from libc.stdlib cimport abs
from libc.string cimport memset

from . import tables

cdef Lookups lookups

FLAGS = {"forward": FORWARD, "backward": BACKWARD, "intra": INTRA, "pattern": PATTERN, "quant": QUANT}


cdef const Lookups* get_lookups() noexcept nogil:
    return &lookups


cdef (int, int, int) span(str code, int width):
    """The length of a code, and the range of the `width`-bit numbers that begin with it."""
    code = code.replace(" ", "")
    cdef int spare = width - len(code)
    cdef int value = int(code, 2)
    return len(code), value << spare, (value + 1) << spare


cdef fill(Code* table, int width, rows):
    cdef int length, begin, end, i, value
    for code, value in rows:
        length, begin, end = span(code, width)
        for i in range(begin, end):
            table[i] = Code(length, value)


cdef fill_coefficients(CoefficientTable* table, rows):
    cdef int length, begin, end, i, run, level
    for code, run, level in rows:
        length, begin, end = span(code, 16)
        if length <= 8:
            for i in range(begin >> 8, end >> 8):
                table.short_codes[i] = Coefficient(length, run, level, 0)
        else:
            for i in range(begin, end):
                table.long_codes[i] = Coefficient(length, run, level, 0)


cdef inline Coefficient code_at(const CoefficientTable* table, int bits, bint first) noexcept:
    """The code with which 16 bits begin."""
    if first and bits >> 15:
        return Coefficient(1, 0, 1, 0)
    return table.short_codes[bits >> 8] if bits >> 10 else table.long_codes[bits]


cdef Corner corner_entry(const CoefficientTable* table, int index, bint first, int horizontal, int vertical) noexcept:
    """`horizontal` and `vertical` are the places of the two AC coefficients in the scan."""
    cdef Corner corner = Corner([0, 0, 0], False)
    cdef int place = -1 if first else 0
    cdef int used = 0
    cdef int bits
    cdef Coefficient code
    while place < max(horizontal, vertical):
        bits = index << (16 - CORNER_BITS) << used & 0xFFFF
        code = code_at(table, bits, place < 0)
        if not code.length or used + code.length > CORNER_BITS or code.run == RUN_ESCAPE:
            return corner
        place += code.run + 1
        used += code.length + 1
        if place == 0 or place == horizontal or place == vertical:
            if used > CORNER_BITS:
                return corner
            corner.levels[(place == horizontal) + 2 * (place == vertical)] = (
                -code.level if bits >> (15 - code.length) & 1 else code.level
            )
    corner.known = True
    return corner


cdef uint32_t skip_entry(const CoefficientTable* table, int index, bint first, bint mpeg2) noexcept:
    cdef int used = 0
    cdef int covered = 0
    cdef int dc = 0
    cdef int bits, length, i
    cdef Coefficient code
    while used < SKIP_BITS:
        bits = index << (16 - SKIP_BITS) << used & 0xFFFF
        code = code_at(table, bits, first and not used)
        if not used and code.length > SKIP_BITS:
            # Its leading zeros give its length. The least run that it may have will do to check the count.
            for i in range(1 << (16 - SKIP_BITS)):
                code.run = min(code.run, table.long_codes[bits + i].run)
            if first and not code.run:
                break
        elif not code.length or used + code.length > SKIP_BITS:
            break
        if code.run == RUN_END:
            return skip_fields(used + code.length, covered, dc, first) | <uint32_t>1 << 31
        length = code.length + 1
        if code.run == RUN_ESCAPE:
            # MPEG-2's has one length, and its run may be in sight.
            code.run, length = bits >> 4 & 63, 24
            if used or not mpeg2 or first and not code.run:
                break
        elif first and not used and not code.run:
            if length > SKIP_BITS:
                break
            dc = -code.level if bits >> (16 - length) & 1 else code.level
        used += length
        covered += code.run + 1
    return skip_fields(used, covered, dc, first) if used else <uint32_t>SKIP_SLOW


cdef Modes read_modes(const Code* types, int index, int variant, bint dual_prime) noexcept:
    cdef Code code = types[index >> 3]
    cdef Modes modes = Modes(code.length, code.value, FRAME_OR_16X8, 0)
    if modes.flags & (FORWARD | BACKWARD) and variant != NO_MODES:
        modes.length += 2
        modes.motion_type = index >> (9 - modes.length) & 3
    if modes.flags & (INTRA | PATTERN) and variant == FRAME_MODES:
        modes.length += 1
        modes.field_dct = index >> (9 - modes.length) & 1
    if not modes.motion_type or modes.motion_type == DUAL_PRIME and not dual_prime:
        modes.flags = 0
    return modes


cdef int16_t delta_entry(int index, int r_size) noexcept:
    """Clause 7.6.3.1."""
    cdef Code code = lookups.motion_code[index << 11 >> DELTA_BITS]
    cdef int length = code.length + (r_size if code.value else 0)
    if not code.value or length > DELTA_BITS:
        return length if length <= DELTA_BITS else 0
    cdef int size = ((abs(code.value) - 1) << r_size) + (index >> (DELTA_BITS - length) & (1 << r_size) - 1) + 1
    return 16 * (size if code.value > 0 else -size) + length


cdef int16_t differential_entry(int index, bint chroma) noexcept:
    """Clause 7.2.1."""
    cdef Code size = lookups.dc_size[chroma][index << 10 >> DC_BITS]
    cdef int length = size.length + size.value
    if length > DC_BITS:
        return 0
    cdef int largest = (1 << size.value) - 1
    cdef int value = index >> (DC_BITS - length) & largest
    return 16 * (value if 2 * value > largest else value - largest) + length


cdef build():
    cdef int i, mpeg2, kind, scan, horizontal, vertical
    cdef Code types[64]
    fill(lookups.address_increment, 11, tables.MACROBLOCK_ADDRESS_INCREMENT)
    fill(lookups.address_increment, 11, [(tables.MACROBLOCK_ESCAPE, ADDRESS_ESCAPE)])
    fill(lookups.address_increment, 11, [(tables.MACROBLOCK_STUFFING, ADDRESS_STUFFING)])
    for kind, rows in tables.MACROBLOCK_TYPE.items():
        memset(types, 0, sizeof(types))
        fill(types, 6, [(code, sum([FLAGS[flag] for flag in flags.split()])) for code, flags in rows])
        for i in range(3 * 512):
            lookups.modes[kind][i >> 9][i & 511] = read_modes(types, i & 511, i >> 9, kind == 2)
    fill(lookups.coded_block_pattern, 9, [(code, int(f"{n:06b}"[::-1], 2)) for code, n in tables.CODED_BLOCK_PATTERN])
    for code, size in tables.MOTION_CODE:
        fill(lookups.motion_code, 11, [(code + "0", size), (code + "1", -size)] if size else [(code, 0)])
    fill(lookups.dc_size[0], 10, tables.DCT_DC_SIZE_LUMINANCE)
    fill(lookups.dc_size[1], 10, tables.DCT_DC_SIZE_CHROMINANCE)
    for kind in range(9):
        for i in range(1 << DELTA_BITS):
            lookups.vector_deltas[kind][i] = delta_entry(i, kind)
    for kind in range(2):
        for i in range(1 << DC_BITS):
            lookups.dc_differentials[kind][i] = differential_entry(i, kind)
    for i in range(2):
        fill_coefficients(&lookups.coefficients[i], tables.DCT_COEFFICIENTS[i])
        fill_coefficients(
            &lookups.coefficients[i], [(tables.END_OF_BLOCK[i], RUN_END, 0), (tables.ESCAPE, RUN_ESCAPE, 0)]
        )
    for mpeg2 in range(2):
        for kind in range(2 + mpeg2):
            for i in range(1 << SKIP_BITS):
                lookups.skip[mpeg2][kind][i] = skip_entry(&lookups.coefficients[kind == 2], i, kind == 1, mpeg2)
    for scan in range(2):
        horizontal, vertical = tables.SCAN_POSITIONS[scan][1], tables.SCAN_POSITIONS[scan][8]
        for kind in range(3):
            for i in range(1 << CORNER_BITS):
                lookups.corners[scan][kind][i] = corner_entry(&lookups.coefficients[kind == 2], i, kind == 1,
                                                              horizontal, vertical)


build()
