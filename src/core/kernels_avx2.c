#include "kernels.h"

#if BSC_HAS_AVX
#define LANES 4
#define TARGET __attribute__((target("avx2,fma")))
#define ISA BSC_ISA_AVX2
#define TABLE bsc_kernels_avx2
#include "kernel/table.h"
#endif
