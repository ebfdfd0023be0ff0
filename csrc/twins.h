/* Compiles a Cython function `void name(void *job)`, with all that it calls, with and without AVX2. The compiler may
   not reorder sums of floats, so both give the same bits. `name_twin()` returns the one for this CPU. */
#ifndef MPEGDC_TWINS_H
#define MPEGDC_TWINS_H

#include "cpu.h"

typedef void (*Twin)(void *job);

#if MPEGDC_X86
#define TWINS(name)                                                \
    static void name(void *job);                                   \
    FLATTEN AVX2 static void name##_avx2(void *job) { name(job); } \
    static Twin name##_twin(void) { return mpegdc_has_avx2() ? name##_avx2 : name; }
#else
#define TWINS(name)              \
    static void name(void *job); \
    static Twin name##_twin(void) { return name; }
#endif

#endif
