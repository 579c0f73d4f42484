#include "kernels.h"

#if BSC_HAS_AVX
#define LANES 8
#define TARGET __attribute__((target("avx2,fma,avx512f,avx512dq")))
#define ISA BSC_ISA_AVX512
#define TABLE bsc_kernels_avx512
#include "kernel/table.h"
#endif
