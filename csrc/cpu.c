#include "cpu.h"

#include <stdlib.h>
#include <string.h>

int mpegdc_has_avx2(void) {
#if MPEGDC_X86
    const char *portable = getenv("MPEGDC_PORTABLE");
    if (portable && !strcmp(portable, "1")) return 0;
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
#else
    return 0;
#endif
}
