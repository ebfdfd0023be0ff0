#include "cpu.h"

#include <stdlib.h>
#include <string.h>
#if MPEGDC_X86
#include <cpuid.h>
#endif

int mpegdc_has_avx2(void) {
#if MPEGDC_X86
    const char *portable = getenv("MPEGDC_PORTABLE");
    if (portable && !strcmp(portable, "1")) return 0;
    unsigned a, b, features, d;
    if (!__get_cpuid(1, &a, &b, &features, &d) || !(features & bit_MOVBE)) return 0;
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
#else
    return 0;
#endif
}
