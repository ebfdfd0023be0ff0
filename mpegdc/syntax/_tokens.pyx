"""The tables of tokens by which slices are walked in step, derived from the parser's look-up tables.

A code that is too long for one token is split over two, whose values add up. Whatever is forbidden, or rare and
awkward (dual prime, stuffing), leads to TABLE_FAILED and so to the parser.
"""

from libc.stdlib cimport abs
from libc.string cimport memchr, memset

from ._coding cimport B_PICTURE, FRAME_PICTURE, I_PICTURE, P_PICTURE
from ._lookups cimport (
    ADDRESS_ESCAPE, ADDRESS_STUFFING, BACKWARD, BLOCK_START, DUAL_PRIME, FIELD_BASED, FORWARD, INTRA, PATTERN, QUANT,
    SKIP_BITS, SKIP_COVERED, SKIP_LEVEL, SKIP_SLOW, Code, Coefficient, Lookups, Modes, get_lookups
)

cdef enum:
    R_SIZES = 8  # a longer vector does not fit in a token's value
    LONGEST = 13  # bits of a token
    ROOT_BITS = 10
    LEAST_BITS = 8

cdef struct Names:  # of the tables that items begin with
    int modes[4][2]  # by picture_coding_type, and NO_MODES or FRAME_MODES
    int openings[4][2]
    int components[R_SIZES][2]  # without and with motion_vertical_field_select
    int patterns[2]  # 4:2:0, 4:2:2
    int block
    int intra_blocks[2][2]  # by intra_vlc_format; luminance, chrominance

cdef const Lookups* lookups = get_lookups()
cdef uint32_t tokens[TOKENS]
cdef Names names
cdef char taken[256]  # of the places for tables of LEAST_BITS


cdef bint choose_grammar(Grammar* grammar, const Parameters* p) noexcept nogil:
    """False for a picture that the lanes cannot read."""
    cdef int s, i
    if not p.mpeg2 or p.picture_structure != FRAME_PICTURE or p.concealment_motion_vectors:
        return False
    for s in range(2):
        for i in range(2):  # a direction that is not used has an f_code of 15
            grammar.r_size[s][i] = p.r_size[s][i] if p.picture_coding_type >= P_PICTURE + s else 0
            if grammar.r_size[s][i] >= R_SIZES:
                return False
        for i in range(5):
            grammar.roots[ITEM_VECTORS + 5 * s + i] = names.components[grammar.r_size[s][i == 2 or i == 4]][i & 1]
    for i in range(8):
        grammar.roots[ITEM_BLOCKS + i] = names.block
        grammar.roots[ITEM_INTRA_BLOCKS + i] = names.intra_blocks[p.intra_vlc_format][i >= 4]
    grammar.roots[<int>ITEM_PATTERN] = names.patterns[p.blocks == 8]
    grammar.roots[<int>ITEM_MODES] = names.modes[p.picture_coding_type][not p.frame_pred_frame_dct]
    grammar.opening = names.openings[p.picture_coding_type][not p.frame_pred_frame_dct]
    grammar.quantiser_scale = &p.quantiser_scale[0]
    grammar.tokens, grammar.blocks = tokens, p.blocks
    grammar.p_picture, grammar.intra_dc_precision = p.picture_coding_type == P_PICTURE, p.intra_dc_precision
    return True


cdef int new_table(int bits) except -1:
    cdef int size = 1 << bits - LEAST_BITS
    cdef int begin
    for begin in range(0, sizeof(taken), size):
        if not memchr(taken + begin, True, size):
            memset(taken + begin, True, size)
            return ((begin << LEAST_BITS) + (1 << bits - 1)) // TABLE_UNIT
    raise MemoryError("no room for another table of tokens")


cdef inline void put(int table, int bits, uint32_t token) noexcept:
    """For the input that begins with `bits`."""
    cdef int half = (table & -table) * TABLE_UNIT
    tokens[table * TABLE_UNIT - half + (bits ^ half)] = token


cdef inline uint32_t token(int length, int value, int count, int following) noexcept:
    return (value & 4095) | count << TOKEN_COUNT | length << TOKEN_LENGTH | <uint32_t>following << TOKEN_NEXT


cdef uint32_t FAILED = token(0, 0, 0, TABLE_FAILED)


cdef int field_table(int bits, int factor, int offset, int following) except -1:
    """Of a plain number of up to LEAST_BITS bits, times `factor`."""
    cdef int table = new_table(LEAST_BITS)
    cdef int i
    for i in range(1 << LEAST_BITS):
        put(table, i, token(bits, (i >> (LEAST_BITS - bits)) * factor + offset, 0, following))
    return table


cdef int constant_table(uint32_t constant) except -1:
    cdef int table = new_table(LEAST_BITS)
    cdef int i
    for i in range(1 << LEAST_BITS):
        put(table, i, constant)
    return table


cdef uint32_t modes_token(Modes modes, int before, int increment, int quantiser) noexcept:
    if not modes.flags or modes.motion_type == DUAL_PRIME:
        return FAILED
    cdef int value = (
        modes.flags & (FORWARD | BACKWARD) | MODES_BY_FIELD * (modes.motion_type == FIELD_BASED)
        | MODES_INTRA * (modes.flags & INTRA != 0) | MODES_PATTERN * (modes.flags & PATTERN != 0)
        | MODES_FIELD_DCT * modes.field_dct
    )
    return token(before + modes.length, value, increment, quantiser if modes.flags & QUANT else 0)


cdef uint32_t address_token(Code code, int before, int table, int opening) noexcept:
    """`before` bits of the code have been read; if any, that has advanced by one."""
    if not code.length or code.value == ADDRESS_STUFFING:
        return FAILED
    if code.value == ADDRESS_ESCAPE:
        return token(code.length - before, 0, 33 - (before > 0), table)
    return token(code.length - before, 0, code.value - (before > 0), opening)


cdef build_modes(int kind, int variant, int quantiser):
    cdef const Modes* modes = lookups.modes[kind][variant]
    cdef int table = new_table(ROOT_BITS)
    cdef int opening = new_table(9)
    cdef int long_addresses = new_table(LEAST_BITS)  # after three zeros
    cdef int i
    cdef Code address
    cdef Modes following
    names.modes[kind][variant], names.openings[kind][variant] = table, opening
    for i in range(1 << 9):
        put(opening, i, modes_token(modes[i], 0, 0, quantiser))
    for i in range(1 << LEAST_BITS):
        put(long_addresses, i, address_token(lookups.address_increment[i], 3, table, opening))
    for i in range(1 << ROOT_BITS):
        address = lookups.address_increment[i << 11 - ROOT_BITS]
        following = modes[(i << address.length & (1 << ROOT_BITS) - 1) >> ROOT_BITS - 9]
        if not i:
            put(table, i, token(0, 0, 0, TABLE_ENDED))
        elif not address.length or address.length > ROOT_BITS:
            put(table, i, token(3, 0, 1, long_addresses))  # every token is stored, so it must leave the last record
        elif following.flags and address.length + following.length <= ROOT_BITS:
            put(table, i, modes_token(following, address.length, address.value, quantiser))
        else:
            put(table, i, address_token(address, 0, table, opening))


cdef uint32_t component_token(int bits, int count, int before, int r_size, const int* residuals) noexcept:
    """`bits` are the `count` that are known of a motion_code and what follows; `before` more are to be passed."""
    cdef Code code = lookups.motion_code[bits << 11 - count]
    cdef int sign = 1 if code.value > 0 else -1
    cdef int spare = count - code.length - r_size
    if not code.length:
        return FAILED
    if not code.value:
        return token(before + code.length, 0, 0, 0)
    cdef int size = ((abs(code.value) - 1) << r_size) + 1
    if spare < 0:
        return token(before + code.length, sign * size, 0, residuals[sign < 0])
    return token(before + code.length + r_size, sign * (size + (bits >> spare & (1 << r_size) - 1)), 0, 0)


cdef build_components(int r_size):
    cdef int[2] residuals = [0, 0]
    cdef int long_codes = new_table(LEAST_BITS)  # after three zeros
    cdef int i, select, count, bits, length, table
    for i in range(2 if r_size else 0):
        residuals[i] = field_table(r_size, 1 - 2 * i, 0, 0)
    for i in range(1 << LEAST_BITS):
        put(long_codes, i, component_token(i, 11, -3, r_size, residuals))
    for select in range(2):
        table = names.components[r_size][select] = new_table(ROOT_BITS)
        count = ROOT_BITS - select
        for i in range(1 << ROOT_BITS):
            bits = i & (1 << count) - 1
            length = lookups.motion_code[bits << 11 - count].length
            put(table, i, TOKEN_BOTTOM_FIELD * (i >> count) | (
                component_token(bits, count, select, r_size, residuals) if 0 < length <= count
                else token(select + 3, 0, 0, long_codes)
            ))


cdef build_patterns():
    cdef int more = new_table(LEAST_BITS)
    cdef int i, table, chroma
    cdef Code code
    for i in range(1 << LEAST_BITS):
        put(more, i, token(2, i >> 1 & 64 | i << 1 & 128, 0, 0))
    for chroma in range(2):
        table = names.patterns[chroma] = new_table(9)
        for i in range(1 << 9):
            code = lookups.coded_block_pattern[i]
            put(table, i, token(code.length, code.value, 0, more * chroma) if code.length else FAILED)


cdef int build_coefficients(int kind, int rest, int level) except -1:
    """`kind` is as in Lookups.skip. The block goes on in table `rest`, or in this one; `level` reads an escaped DC."""
    cdef int table = new_table(SKIP_BITS)
    cdef int long_codes = new_table(10)  # after seven zeros
    cdef bint first = kind == 1
    cdef int i, length, count, value
    cdef uint32_t entry
    cdef Coefficient code
    rest = rest or table
    cdef int passing = constant_table(token(12, 0, 0, rest))
    for i in range(1 << 10):
        code = lookups.coefficients[kind == 2].long_codes[i >> 1]
        value = code.level * (1 - 2 * (i >> 16 - code.length & 1)) if first and not code.run else 0
        put(long_codes, i, token(code.length - 6, value, code.run + 1, rest) if code.length else FAILED)
    for i in range(1 << SKIP_BITS):
        entry = lookups.skip[1][kind][i]
        length, value = entry & 63, entry >> SKIP_LEVEL
        count = (entry >> SKIP_COVERED & 255) - BLOCK_START * first
        if entry & SKIP_SLOW:
            put(table, i, token(7, 0, 0, long_codes) if i < 32 else token(12, 0, 1, level) if i == 64 else FAILED)
        elif count > 63 + first:  # the sum must not overflow its field unseen
            put(table, i, FAILED)
        elif length > LONGEST:
            put(table, i, token(length - 12, value, count, passing))
        else:
            put(table, i, token(length, value, count, 0 if entry >> 31 else rest))
    return table


cdef build_intra(int intra_vlc_format, int coefficients):
    cdef int[12] differentials  # by dct_dc_size
    cdef int low_bits = field_table(8, 1, 0, coefficients)
    cdef int i, size, chroma, table, entry, bits, value
    cdef Code code
    for size in range(4, 12):
        table = differentials[size] = new_table(LEAST_BITS)
        bits = size if size <= 8 else size - 8
        for i in range(1 << LEAST_BITS):
            value = (i >> LEAST_BITS - bits << size - bits) - (0 if i >> LEAST_BITS - 1 else (1 << size) - 1)
            put(table, i, token(bits, value, 0, coefficients if size <= 8 else low_bits))
    for chroma in range(2):
        table = names.intra_blocks[intra_vlc_format][chroma] = new_table(10)
        for i in range(1 << 10):
            entry, code = lookups.dc_differentials[chroma][i], lookups.dc_size[chroma][i]
            put(table, i, token(entry & 15, entry >> 4, 1, coefficients) if entry
                else token(code.length, 0, 1, differentials[code.value]))


cdef build():
    cdef int i
    constant_table(token(0, 0, 0, TABLE_ENDED))  # the first two tables have these names
    constant_table(FAILED)
    cdef int rest = build_coefficients(0, 0, TABLE_FAILED)
    cdef int level = field_table(4, 256, 0, field_table(8, 1, 0, rest))
    names.block = build_coefficients(1, rest, level)
    build_intra(0, rest)
    build_intra(1, build_coefficients(2, 0, TABLE_FAILED))
    build_patterns()
    for i in range(R_SIZES):
        build_components(i)
    cdef int quantiser = field_table(5, 1 << MODES_QUANTISER, 0, 0)
    for i in range(8):
        put(quantiser, i, FAILED)  # quantiser_scale_code 0
    for i in range(2 * I_PICTURE, 2 * B_PICTURE + 2):
        build_modes(i >> 1, i & 1, quantiser)


build()
