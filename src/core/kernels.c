/* The portable kernels (SSE2 on x86-64, NEON on ARM), and the choice of kernels. */
#define LANES 2
#define TARGET
#define ISA BSC_ISA_PORTABLE
#define TABLE bsc_kernels_portable
#include "kernel/table.h"

#if BSC_HAS_AVX
extern const bsc_kernels bsc_kernels_avx2, bsc_kernels_avx512;
#endif

const bsc_kernels *bsc_kernels_up_to(bsc_isa limit) {
#if BSC_HAS_AVX
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (limit >= BSC_ISA_AVX512 && has_avx2 && __builtin_cpu_supports("avx512f") &&
      __builtin_cpu_supports("avx512dq")) {
    return &bsc_kernels_avx512;
  }
  if (limit >= BSC_ISA_AVX2 && has_avx2) {
    return &bsc_kernels_avx2;
  }
#else
  (void)limit;
#endif
  return &bsc_kernels_portable;
}
