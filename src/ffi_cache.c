/* A place in an object for results that are never saved with it. R saves an external
 * pointer without its address, and a weak reference lives as long as its key. */
#include "ffi.h"

static SEXP cache_tag(void) { return Rf_install("bsplinec_cache"); }

SEXP ffi_cache_new(void) { return R_MakeExternalPtr(NULL, cache_tag(), R_NilValue); }

/* The cache's environment, which is `fresh` from now on if it had none. */
SEXP ffi_cache_open(SEXP cache, SEXP fresh) {
  if (TYPEOF(cache) != EXTPTRSXP || R_ExternalPtrTag(cache) != cache_tag()) {
    return fresh;
  }
  if (R_ExternalPtrAddr(cache) == NULL) {
    R_SetExternalPtrAddr(cache, R_MakeWeakRef(cache, fresh, R_NilValue, FALSE));
  }
  return R_WeakRefValue((SEXP)R_ExternalPtrAddr(cache));
}
