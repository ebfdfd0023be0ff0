/* Compiles the one slice parser (syntax/_slices.pyx) for each depth, with and without BMI2 and AVX2. Frame pictures
   read for their DCs alone are most of all work, and get a version of their own. */
#include "cpu.h"

static inline int mpegdc_parse_slice(void *job, int depth, int frame);

typedef int (*SliceParser)(void *job, int depth, int frame);

static inline int parse_at_depth(void *job, int depth, int frame) {
    if (depth == 0) return frame ? mpegdc_parse_slice(job, 0, 1) : mpegdc_parse_slice(job, 0, 0);
    return depth == 1 ? mpegdc_parse_slice(job, 1, frame) : mpegdc_parse_slice(job, 2, frame);
}

FLATTEN static int parse_portable(void *job, int depth, int frame) { return parse_at_depth(job, depth, frame); }

#if MPEGDC_X86
FLATTEN AVX2 static int parse_avx2(void *job, int depth, int frame) { return parse_at_depth(job, depth, frame); }
#endif

static SliceParser mpegdc_slice_parser(void) {
#if MPEGDC_X86
    if (mpegdc_has_avx2()) return parse_avx2;
#endif
    return parse_portable;
}
