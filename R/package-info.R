#' The threads and vector instructions in use
#'
#' Reports how the package will run, and documents its two options.
#'
#' * `options(bsplinec.threads = 2)`, the default, is the most threads to use.
#'   The number of cores that the process may use, `OMP_NUM_THREADS` and
#'   `OMP_THREAD_LIMIT` cap it. Small inputs use one thread, and so do children
#'   forked after loading, such as those of [parallel::mclapply()]. No thread
#'   outlives a call. Results do not depend on their number, to the bit.
#' * `options(bsplinec.simd = TRUE)`, the default, uses the widest kernels that
#'   the processor runs. `FALSE` forces the portable ones, and `"avx2"` goes no
#'   wider than AVX2. Kernels can differ in the last bits of a result.
#'
#' @return A list: `threads` (integer, the most that a call will use), `openmp`
#'   (`FALSE`: the threads are POSIX threads), `simd` (logical, are kernels
#'   beyond the portable ones in use?) and `kernel` (`"portable"`, `"avx2"` or
#'   `"avx512"`).
#' @section Errors:
#' `argument` if an option has a value that is not allowed.
#' @examples
#' str(bsplinec_info())
#' @export
bsplinec_info <- function() .Call(ffi_info)

# marginaleffects and ggplot2 choose a model's scale by its class. The generics that let a model
# answer for itself are not exported, so they are used only while they exist.
join_clients <- function(...) {
  register <- function(package, generic, class, method) {
    home <- if (isNamespaceLoaded(package)) asNamespace(package)
    if (is.function(home[[generic]])) registerS3method(generic, class, method, home)
  }
  register("marginaleffects", "sanitize_model_specific", "spline_glm", dispatch_with_fixed_knots)
  register("ggplot2", "predictdf", "spline_gam", smooth_of_gam)
  # marginaleffects takes a new class only from this option of its own.
  if (isNamespaceLoaded("marginaleffects")) {
    known <- getOption("marginaleffects_model_classes")
    options(marginaleffects_model_classes = union(known, "spline_gam"))
  }
}

.onLoad <- function(libname, pkgname) {
  .Call(ffi_load, topenv())
  join_clients()
  for (package in c("marginaleffects", "ggplot2")) {
    setHook(packageEvent(package, "onLoad"), join_clients)
  }
}
