"""All that the headers say about how a picture's slices are coded, as the parser wants it."""

cimport cython

from .tables import QUANTISER_SCALE, SCAN_POSITIONS


@cython.final
cdef class Coding:
    def __cinit__(self, sequence, header, bytes matrices not None):
        cdef Parameters* p = &self.parameters
        cdef const uint8_t* matrix
        cdef int i, kind
        p.mpeg2, p.tall = sequence.mpeg2, sequence.mpeg2 and sequence.height > 2800
        p.picture_coding_type, p.picture_structure = header.picture_coding_type, header.picture_structure
        p.columns, p.rows = sequence.columns, sequence.rows >> (p.picture_structure != FRAME_PICTURE)
        p.blocks = 8 if sequence.chroma == "4:2:2" else 6
        p.intra_dc_precision, p.intra_vlc_format = header.intra_dc_precision, header.intra_vlc_format
        p.top_field_first, p.frame_pred_frame_dct = header.top_field_first, header.frame_pred_frame_dct
        p.concealment_motion_vectors, p.alternate_scan = header.concealment_motion_vectors, header.alternate_scan
        p.full_pel = header.full_pel
        for i in range(4):
            p.r_size[i >> 1][i & 1] = min(max(header.f_code[i], 1), 9) - 1
        for i, scale in enumerate(QUANTISER_SCALE[header.q_scale_type]):
            p.quantiser_scale[i] = scale
        for i, place in enumerate(SCAN_POSITIONS[header.alternate_scan]):
            p.scan[<int>place] = i
        for i, weight in enumerate(matrices[:256]):
            p.matrices[i >> 6][i & 63] = weight
        for i in range(8):
            p.dc_weights[i] = p.matrices[1 if i < 4 else 3][0]
            for kind in range(2):
                matrix = p.matrices[kind + 2 * (i >= 4)]
                p.corner_weights[kind][i][:] = [matrix[0], matrix[1], matrix[8], 0]
