# What the package's list objects share: a format version and a check of fields.

# Raise this, and migrate in check_object(), when an object's fields change. Version 2 only
# added classes and optional fields, such as a surface's `periodic`, which version 1 would ignore.
# Version 3 made whole models inherit from lm; upgrade_model() does that to older ones.
# Version 4 gave additive models more fields, which upgrade_gam() supplies, and chunks `margins`.
# A wide model's `spread` has an `own` root in place of a `diagonal`, and own_root() reads either.
format_version <- 4L

package_namespace <- topenv()

# The namespace makes readRDS() load the methods, without which R's defaults would answer.
new_object <- function(fields, class) {
  fields[c("version", "package")] <- list(format_version, package_namespace)
  class(fields) <- class
  fields
}

abort_damaged <- function() {
  abort(
    "argument", "The object is damaged: its fields do not fit together.\n",
    "Build it again rather than edit it."
  )
}

# The bare fields of an object, if this release can read them.
check_object <- function(object) {
  fields <- unclass(object)
  version <- if (is.list(fields)) fields[["version"]]
  if (is.integer(version) && length(version) == 1L && version %in% seq_len(format_version)) {
    return(fields)
  }
  if (is_count(version) && version > format_version) {
    abort(
      "argument", "The object has format version ", version, ", from a newer ",
      "release.\nUpdate bsplinec to use it."
    )
  }
  abort_damaged()
}

is_axis <- function(axis) is.null(axis) || identical(axis, axis_of(axis))

is_finite_double <- function(x) {
  is.double(x) && !is.object(x) && all(is.finite(extent_of(x)[1:2])) && !anyNA(x)
}

is_all_finite <- function(x) is.double(x) && (length(x) == 0L || is_finite_double(x))

check_given <- function(absent, name) {
  if (absent) abort("argument", "The argument `", name, "` is missing.")
}

# For roxygen2: the lines of NAMESPACE that make one function the method of several generics.
s3_methods <- function(class, method, generics) {
  sprintf("S3method(%s, %s, %s)", generics, class, method)
}
