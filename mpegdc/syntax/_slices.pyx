"""The slice parser (H.262 clauses 6.2.4 and 6.2.5), for MPEG-1 and MPEG-2 and every depth of reading."""

from libc.stdint cimport int16_t, uint8_t, uint32_t
from libc.stdlib cimport free, malloc
from libc.string cimport memchr, memset

from ..container._splitter cimport NOT_CUT, CodedPicture, Piece, Unit
from ._bits cimport Bits, bits_at, drop, lowest_bit, peek, position_of, refill, take, unlikely
from ._blocks cimport read_block, read_dc_differential, walk_intra_block, walk_non_intra
from ._coding cimport D_PICTURE, FRAME_PICTURE, I_PICTURE, P_PICTURE, Coding, Parameters
from ._lookups cimport (
    ADDRESS_ESCAPE, ADDRESS_STUFFING, BACKWARD, FIELD_BASED, FIELD_MODES, FORWARD, FRAME_MODES, FRAME_OR_16X8, INTRA,
    NO_MODES, PATTERN, QUANT, Code, Lookups, Modes, get_lookups
)
from ._macroblocks cimport (
    ALL_COEFFICIENTS, CONCEALED, DC_ONLY, PARSED, TWO_AC, TYPE_INTRA, UNREAD, Macroblock, Macroblocks, predict_plainly
)
from ._tokens cimport Grammar, choose_grammar
from ._vectors cimport Predictors, read_vectors


cdef extern from "specialise.h" nogil:
    ctypedef int (*SliceParser)(void*, int, int) noexcept nogil
    SliceParser mpegdc_slice_parser()

cdef extern from "dequantise.h" nogil:
    ctypedef void (*DequantiseDc)(Macroblock*, int, const int*, int) noexcept nogil
    DequantiseDc mpegdc_dequantise_kernel()

cdef extern from "lanes.h" nogil:
    ctypedef struct LaneSlice:
        uint32_t position, end
        int first, bound, quantiser_scale, reached
    ctypedef void (*WalkLanes)(const Grammar*, const uint8_t*, LaneSlice*, int, Macroblock*) noexcept nogil
    WalkLanes mpegdc_lanes_kernel()

cdef struct Slice:
    const Piece* piece
    size_t position  # of the first macroblock_type, in bits
    int address  # of the first macroblock
    int quantiser_scale
    int bound  # where the next slice begins
    int stop  # no macroblock from here on is wanted

cdef struct Job:
    const Parameters* parameters
    const uint8_t* data
    Macroblock* records
    int16_t* coefficients
    uint32_t* extents
    size_t used, capacity  # of `coefficients`
    Slice slice
    int before_cut  # set by the parser: the end of the macroblocks that lie before any missing data

cdef struct State:  # what passes from one macroblock to the next
    Predictors predictors
    int dc[3]
    int quantiser_scale
    int directions
    bint after_intra  # else `dc` is stale

cdef enum:
    DAMAGED = -1
    FEWEST_LANES = 5  # busy on average while the longest slice is walked; with fewer, the parser is faster

cdef const Lookups* LOOKUPS = get_lookups()
cdef SliceParser parse_specialised = mpegdc_slice_parser()
cdef DequantiseDc dequantise_dc = mpegdc_dequantise_kernel()
cdef WalkLanes walk_lanes = mpegdc_lanes_kernel()


cdef inline int read_address_increment(Bits* bits, const Lookups* lookups) noexcept nogil:
    """0 for a forbidden code. Leaves a full window."""
    cdef int increment = 0
    cdef Code code
    while increment < 1 << 20:
        code = lookups.address_increment[peek(bits, 11)]
        drop(bits, code.length)
        refill(bits)
        if code.value < ADDRESS_ESCAPE:
            return increment + code.value if code.length else 0
        if code.value != ADDRESS_STUFFING:
            increment += 33
    return 0


cdef inline void reset_vectors(State* state) noexcept nogil:
    memset(state.predictors.vector, 0, sizeof(state.predictors.vector))


cdef inline void clear(Job* job, int address, int depth) noexcept nogil:
    memset(&job.records[address], 0, sizeof(Macroblock))
    if depth == TWO_AC:
        memset(job.coefficients + 32 * address, 0, 32 * sizeof(int16_t))
    elif depth == ALL_COEFFICIENTS:
        job.extents[2 * address] = job.extents[2 * address + 1] = 0


cdef inline bint skip_macroblocks(Job* job, const Parameters* p, State* state, int begin, int end,
                                  int depth) noexcept nogil:
    """Clause 7.6.6."""
    cdef Macroblock skipped
    cdef int address, i
    if p.picture_coding_type == P_PICTURE:
        state.directions = FORWARD
        reset_vectors(state)
    elif not state.directions:
        return False
    state.after_intra = False
    memset(&skipped, 0, sizeof(Macroblock))
    predict_plainly(&skipped, p, state.directions)
    skipped.quantiser_scale = state.quantiser_scale
    for i in range(4):
        skipped.vector[i][0] = state.predictors.vector[i & 2][0]
        skipped.vector[i][1] = state.predictors.vector[i & 2][1]
    for address in range(begin, end):
        clear(job, address, depth)
        job.records[address] = skipped
    return True


cdef inline bint read_intra(Bits* bits, const Lookups* lookups, const Parameters* p, bint frame, State* state,
                            Macroblock* macroblock, Bits* starts) noexcept nogil:
    cdef const uint32_t* table = lookups.skip[p.mpeg2][2 * p.intra_vlc_format]
    cdef int scale = 8 >> p.intra_dc_precision
    cdef int block, component
    if p.concealment_motion_vectors:
        refill(bits)
        read_vectors(bits, lookups, p, frame, 0, FRAME_OR_16X8 if frame else FIELD_BASED, &state.predictors,
                     macroblock)
        drop(bits, 1)  # marker_bit
        macroblock.predictions = macroblock.by_field = macroblock.field_select = 0
    else:
        reset_vectors(state)
    macroblock.type = TYPE_INTRA
    if not state.after_intra:
        state.dc[0] = state.dc[1] = state.dc[2] = 128 << p.intra_dc_precision
        state.after_intra = True
    for block in range(p.blocks):
        component = 0x21210000 >> 4 * block & 3  # Y Y Y Y Cb Cr Cb Cr
        state.dc[component] += read_dc_differential(bits, lookups, block >= 4)
        if unlikely(<unsigned>(state.dc[component] * scale + 64) >= 2048 + 128):  # a little over is an encoder's slip
            return False
        macroblock.dc[block] = state.dc[component] * scale
        if starts != NULL:
            starts[block] = bits[0]
        if p.picture_coding_type == D_PICTURE:
            refill(bits)
        elif not walk_intra_block(bits, lookups, p, table):
            return False
    return p.picture_coding_type != D_PICTURE or take(bits, 1)  # end_of_macroblock


cdef inline int read_macroblock(Bits* bits, const Lookups* lookups, const Parameters* p, bint frame, const Modes* table,
                                State* state, Macroblock* macroblock, Bits* starts) noexcept nogil:
    """Returns the coded blocks, one bit each, or DAMAGED. Needs 55 valid bits, and leaves 55."""
    cdef Modes modes = table[peek(bits, 9)]
    cdef int flags = modes.flags
    cdef Code code
    cdef uint32_t pattern
    drop(bits, modes.length)
    macroblock.field_dct = modes.field_dct
    if flags & QUANT:
        state.quantiser_scale = p.quantiser_scale[take(bits, 5)]
        refill(bits)
        if unlikely(not state.quantiser_scale):
            return DAMAGED
    macroblock.quantiser_scale = state.quantiser_scale
    state.directions = flags & (FORWARD | BACKWARD)
    if flags & INTRA:
        return (1 << p.blocks) - 1 if read_intra(bits, lookups, p, frame, state, macroblock, starts) else DAMAGED

    state.after_intra = False
    macroblock.type = state.directions
    if not state.directions:
        if unlikely(not flags):
            return DAMAGED
        reset_vectors(state)
        predict_plainly(macroblock, p, FORWARD)
    if flags & FORWARD:
        read_vectors(bits, lookups, p, frame, 0, modes.motion_type, &state.predictors, macroblock)
    if flags & BACKWARD:
        read_vectors(bits, lookups, p, frame, 1, modes.motion_type, &state.predictors, macroblock)
    if not flags & PATTERN:
        return 0

    code = lookups.coded_block_pattern[peek(bits, 9)]
    drop(bits, code.length)
    pattern = code.value
    if p.blocks == 8:
        pattern |= take(bits, 1) << 6
        pattern |= take(bits, 1) << 7
    if unlikely(not pattern):
        refill(bits)
        return 0 if code.length else DAMAGED
    return <int>pattern if walk_non_intra(bits, lookups, p.mpeg2, pattern, macroblock.dc, starts) else <int>DAMAGED


cdef inline void read_coefficients(Job* job, const Lookups* lookups, const Parameters* p, int address,
                                   uint32_t pattern, const Bits* starts, int depth) noexcept nogil:
    cdef const Macroblock* macroblock = &job.records[address]
    cdef int16_t* out = job.coefficients + job.used
    cdef int block
    while pattern:
        block = lowest_bit(pattern)
        pattern &= pattern - 1
        if depth == TWO_AC:
            out = job.coefficients + 32 * address + 4 * block
        out = read_block(starts[block], lookups, p, block, macroblock.type == TYPE_INTRA,
                         macroblock.dc[block], macroblock.quantiser_scale, depth == ALL_COEFFICIENTS, out)
    if depth == ALL_COEFFICIENTS:
        job.extents[2 * address] = job.used
        job.extents[2 * address + 1] = job.used = out - job.coefficients


cdef inline int parse_slice "mpegdc_parse_slice"(void* untyped_job, int depth, bint frame) noexcept nogil:
    """Returns the address after the last macroblock read, or DAMAGED."""
    cdef Job* job = <Job*>untyped_job
    cdef const Parameters* p = job.parameters
    cdef const Lookups* lookups = LOOKUPS
    cdef Bits bits = bits_at(job.data, job.slice.position)
    cdef size_t end = 8 * <size_t>job.slice.piece.end
    cdef size_t sure = 8 * <size_t>min(job.slice.piece.cut, job.slice.piece.end)
    cdef int address = job.slice.address
    cdef int pattern, increment
    cdef size_t position
    cdef State state
    cdef Bits starts[9]
    cdef const Modes* modes = lookups.modes[p.picture_coding_type][
        FIELD_MODES if not frame else NO_MODES if p.frame_pred_frame_dct else FRAME_MODES
    ]
    memset(&state, 0, sizeof(State))
    state.quantiser_scale = job.slice.quantiser_scale
    job.before_cut = address
    refill(&bits)
    while True:
        clear(job, address, depth)
        pattern = read_macroblock(&bits, lookups, p, frame, modes, &state, &job.records[address],
                                  NULL if depth == DC_ONLY else &starts[0])
        position = position_of(&bits, job.data)
        if unlikely(pattern == DAMAGED or state.predictors.forbidden or position > end):
            return DAMAGED
        if depth == ALL_COEFFICIENTS and job.used + 2 * 520 > job.capacity:
            return DAMAGED
        if depth != DC_ONLY:
            read_coefficients(job, lookups, p, address, pattern, starts, depth)
        address += 1
        if position <= sure:
            job.before_cut = address
        if address >= job.slice.stop and job.slice.stop < job.slice.bound:
            return address
        if peek(&bits, 1):
            drop(&bits, 1)
        elif not peek(&bits, 23):
            return address
        else:
            increment = read_address_increment(&bits, lookups)
            if not increment or address + increment > job.slice.bound:
                return DAMAGED
            increment = min(increment - 1, job.slice.stop - address)
            if increment and not skip_macroblocks(job, p, &state, address, address + increment, depth):
                return DAMAGED
            address += increment
            if address == job.slice.stop:
                return address
        if unlikely(address >= job.slice.bound):
            return DAMAGED


cdef bint read_slice_header(const Unit* unit, const Piece* piece, const Parameters* p, Slice* slice) noexcept nogil:
    cdef Bits bits = bits_at(unit.data, 8 * <size_t>piece.begin)
    cdef int row = piece.code - 1
    if not 0x01 <= piece.code <= 0xAF:
        return False
    refill(&bits)
    row += take(&bits, 3 * p.tall) << 7  # slice_vertical_position_extension
    slice.piece, slice.quantiser_scale = piece, p.quantiser_scale[take(&bits, 5)]
    while take(&bits, 1):  # intra_slice and extra_information_slice
        drop(&bits, 8)
        refill(&bits)
    cdef int increment = read_address_increment(&bits, LOOKUPS)
    slice.address, slice.position = row * p.columns + increment - 1, position_of(&bits, unit.data)
    if not increment or not slice.quantiser_scale:
        return False
    return slice.address < p.columns * p.rows and slice.position < 8 * <size_t>piece.end


cdef int find_slices(const Unit* unit, const Parameters* p, Slice* slices) noexcept nogil:
    """Those that begin in ascending order, so that no two can write the same macroblock."""
    cdef int count = 0
    cdef int i
    cdef bint after_loss = False
    cdef Slice found
    for i in range(unit.piece_count):
        if read_slice_header(unit, &unit.pieces[i], p, &found):
            if not count or found.address > slices[count - 1].address:
                slices[count] = found
                count += 1
            elif after_loss:
                break  # the rest is of a later picture, whose header was lost
            elif (slices[count - 2].address if count > 1 else -1) < found.address < slices[count - 1].address:
                slices[count - 1] = found  # the one before had a wrong position
        after_loss |= unit.pieces[i].cut != NOT_CUT
    return count


cdef int keep_wanted(Slice* slices, int count, int macroblocks, const uint8_t* wanted) noexcept nogil:
    """Sets the bounds of the slices, and leaves those that hold something wanted."""
    cdef int kept = 0
    cdef int i
    cdef Slice slice
    for i in range(count):
        slice = slices[i]
        slice.bound = slice.stop = slices[i + 1].address if i + 1 < count else macroblocks
        if wanted != NULL:
            if not memchr(wanted + slice.address, 1, slice.bound - slice.address):
                continue
            while not wanted[slice.stop - 1] and slice.piece.cut == NOT_CUT:  # only its end shows if a cut one survived
                slice.stop -= 1
        slices[kept] = slice
        kept += 1
    return kept


cdef void finish_slice(Macroblocks out, int begin, int end) noexcept nogil:
    """What is cheaper outside the parser's loop."""
    cdef const Parameters* p = &out.coding.parameters
    cdef int i, n
    memset(out.states + begin, PARSED, end - begin)
    if out.depth == DC_ONLY and p.picture_coding_type != I_PICTURE:
        dequantise_dc(out.records + begin, end - begin, p.dc_weights, not p.mpeg2)
    for i in range(begin, end if p.full_pel[0] or p.full_pel[1] else 0):
        for n in range(8):
            out.records[i].vector[n >> 1][n & 1] *= 1 + p.full_pel[n >> 2]


cdef void read_in_step(Macroblocks out, const Unit* unit, const Slice* slices, int count, LaneSlice* lanes,
                       int fewest) noexcept nogil:
    """Those of the slices that are whole and wanted whole, if the lanes can read them."""
    cdef Grammar grammar
    cdef const Slice* slice
    cdef int used = 0
    cdef int i
    cdef size_t bits, total = 0, longest = 1
    if walk_lanes == NULL or out.depth != DC_ONLY or not choose_grammar(&grammar, &out.coding.parameters):
        return
    for i in range(count):
        slice = &slices[i]
        if slice.stop == slice.bound and slice.piece.cut == NOT_CUT:
            lanes[used] = LaneSlice(slice.position, 8 * slice.piece.end, slice.address, slice.bound,
                                    slice.quantiser_scale, 0)
            bits = lanes[used].end - lanes[used].position
            used, total, longest = used + 1, total + bits, max(longest, bits)
    if total // longest < <size_t>fewest:
        return
    walk_lanes(&grammar, unit.data, lanes, used, out.records)
    for i in range(used):
        if lanes[i].reached:
            finish_slice(out, lanes[i].first, lanes[i].reached)
            out.slices_in_step += 1


cdef void parse_picture(Macroblocks out, const Unit* unit, const uint8_t* wanted, Slice* slices, LaneSlice* lanes,
                        int fewest_lanes) noexcept nogil:
    cdef const Parameters* p = &out.coding.parameters
    cdef Job job
    cdef int count = keep_wanted(slices, find_slices(unit, p, slices), out.count, wanted)
    cdef int i, end
    read_in_step(out, unit, slices, count, lanes, fewest_lanes)
    job.parameters, job.data, job.records = p, unit.data, out.records
    job.coefficients, job.extents, job.used, job.capacity = out.coefficients, out.extents, 0, out.capacity
    for i in range(count):
        if out.states[slices[i].address] == PARSED:
            continue
        job.slice = slices[i]
        end = parse_specialised(&job, out.depth, p.picture_structure == FRAME_PICTURE)
        if job.slice.piece.cut != NOT_CUT and end != job.slice.bound:
            end = job.before_cut
        if end != DAMAGED:
            finish_slice(out, job.slice.address, end)
    conceal(out, &job, wanted)


cdef void conceal(Macroblocks out, Job* job, const uint8_t* wanted) noexcept nogil:
    """What is wanted and missing is copied from the previous anchor."""
    cdef const uint8_t* states = out.states
    cdef int i
    cdef int missing = 0
    cdef int count = out.count
    if wanted != NULL:
        for i in range(count):
            missing += wanted[i] & ~states[i] & 1  # no state is CONCEALED yet
    elif memchr(states, UNREAD, count):
        for i in range(count):
            missing += states[i] == UNREAD
    out.missing = missing
    for i in range(out.count if missing else 0):
        if states[i] == UNREAD and (wanted == NULL or wanted[i]):
            clear(job, i, out.depth)
            predict_plainly(&out.records[i], job.parameters, FORWARD)
            out.states[i] = CONCEALED


def parse(CodedPicture picture not None, Coding coding not None, int depth, bytes wanted=None,
          int fewest_lanes=FEWEST_LANES):
    """Reads the macroblocks that are `wanted` (0 or 1 each; None for all), and those before them in their slices."""
    if not DC_ONLY <= depth <= ALL_COEFFICIENTS:
        raise ValueError(f"depth {depth}")
    cdef Macroblocks out = Macroblocks(coding, depth, picture.unit.size)
    cdef const uint8_t* mask = NULL
    if wanted is not None:
        if len(wanted) != out.count:
            raise ValueError(f"a region of {len(wanted)} macroblocks for a picture of {out.count}")
        mask = wanted
    cdef size_t most = picture.unit.piece_count + 1
    cdef Slice* slices = <Slice*>malloc(most * (sizeof(Slice) + sizeof(LaneSlice)))
    if slices == NULL:
        raise MemoryError
    with nogil:
        parse_picture(out, picture.unit, mask, slices, <LaneSlice*>(slices + most), fewest_lanes)
    free(slices)
    return out
