from libc.stdint cimport int8_t, int16_t, uint8_t, uint32_t

cdef enum:  # the flags of macroblock_type; the first two are also the MacroblockType
    FORWARD = 1
    BACKWARD = 2
    INTRA = 4
    PATTERN = 8
    QUANT = 16

cdef enum:  # values of macroblock_address_increment
    ADDRESS_ESCAPE = 34
    ADDRESS_STUFFING = 35

cdef enum:  # runs that are no runs
    RUN_END = 64
    RUN_ESCAPE = 65

# An entry of a skip table stands for as many DCT codes as fit in SKIP_BITS bits. The parser adds up the entries of a
# block, so each field has room for its sum. The sign bit says that the last code is an end of block.
cdef enum:
    SKIP_BITS = 12
    SKIP_SLOW = 64  # in place of a length in the low byte: the first code must be read on its own
    SKIP_COVERED = 11  # the shift of the number of coefficients that the codes cover
    SKIP_LEVEL = 19  # the shift of the DC's level, of 12 bits
    BLOCK_START = 63  # the count of coefficients starts here, so that the 65th sets a bit

cdef enum:
    CORNER_BITS = 12
    DELTA_BITS = 11
    DC_BITS = 10

cdef enum:  # what follows macroblock_type
    NO_MODES = 0  # frame_pred_frame_dct
    FRAME_MODES = 1
    FIELD_MODES = 2

cdef enum:  # frame_motion_type and field_motion_type, tables 6-17 and 6-18
    FIELD_BASED = 1
    FRAME_OR_16X8 = 2
    DUAL_PRIME = 3

cdef struct Modes:  # macroblock_modes, clause 6.2.5.1
    uint8_t length
    uint8_t flags  # 0 for a forbidden code
    uint8_t motion_type
    uint8_t field_dct

cdef struct Code:  # a length of 0 marks a forbidden code
    uint8_t length
    int8_t value

cdef struct Coefficient:
    uint8_t length  # without the sign
    uint8_t run
    uint8_t level
    uint8_t padding

cdef struct CoefficientTable:
    Coefficient short_codes[256]  # by the first 8 bits
    Coefficient long_codes[1024]  # by the 10 bits after six zeros

cdef struct Corner:  # the levels of the DC and of the first two AC coefficients
    int8_t levels[3]
    uint8_t known  # whether the first CORNER_BITS bits of the block settle them

cdef struct Lookups:
    Code address_increment[2048]
    Modes modes[5][3][512]  # by picture_coding_type
    Code coded_block_pattern[512]  # with block 0 in the lowest bit
    Code motion_code[2048]  # with its sign
    Code dc_size[2][1024]  # luminance, chrominance
    # Short codes with the bits that follow them: 16 times the value plus the length, or 0 if they do not fit.
    int16_t vector_deltas[9][1 << DELTA_BITS]  # by r_size
    int16_t dc_differentials[2][1 << DC_BITS]
    CoefficientTable coefficients[2]
    # [MPEG-2][table B-14, B-14 at the start of a non-intra block, B-15]
    uint32_t skip[2][3][1 << SKIP_BITS]
    Corner corners[2][3][1 << CORNER_BITS]  # [alternate_scan][the same three]

cdef const Lookups* get_lookups() noexcept nogil


cdef inline uint32_t skip_fields(int length, int covered, int dc, bint first) noexcept nogil:
    return length | (covered + BLOCK_START * first) << SKIP_COVERED | (dc & 4095) << SKIP_LEVEL
