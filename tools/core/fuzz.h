#ifndef BSC_FUZZ_H
#define BSC_FUZZ_H

#include <stddef.h>
#include <stdint.h>

/* Runs the core on a problem made from these bytes; aborts if an invariant fails. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
