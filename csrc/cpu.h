/* Which instructions may be used. Nothing outside a function marked AVX2 assumes any. */
#ifndef MPEGDC_CPU_H
#define MPEGDC_CPU_H

#if defined(__x86_64__) && defined(__GNUC__)
#define MPEGDC_X86 1
#define AVX2 __attribute__((target("avx2,bmi,bmi2,movbe")))
#include <immintrin.h>
#else
#define MPEGDC_X86 0
#endif

#if defined(__GNUC__) && !defined(__SANITIZE_ADDRESS__) /* under which it only slows the build */
#define FLATTEN __attribute__((flatten))
#else
#define FLATTEN
#endif

/* Whether functions marked AVX2 can run. MPEGDC_PORTABLE=1 in the environment says that they cannot. */
int mpegdc_has_avx2(void);

#endif
