/* Compiles the one slice parser (syntax/_slices.pyx) for each depth, with and without BMI2 and AVX2. */
#include "cpu.h"

static inline int mpegdc_parse_slice(void *job, int depth);

typedef int (*SliceParser)(void *job, int depth);

static inline int parse_at_depth(void *job, int depth) {
    if (depth == 0) return mpegdc_parse_slice(job, 0);
    return depth == 1 ? mpegdc_parse_slice(job, 1) : mpegdc_parse_slice(job, 2);
}

FLATTEN static int parse_portable(void *job, int depth) { return parse_at_depth(job, depth); }

#if MPEGDC_X86
FLATTEN AVX2 static int parse_avx2(void *job, int depth) { return parse_at_depth(job, depth); }
#endif

static SliceParser mpegdc_slice_parser(void) {
#if MPEGDC_X86
    if (mpegdc_has_avx2()) return parse_avx2;
#endif
    return parse_portable;
}
