# The one tolerance within which two values differ only by rounding. ?bsplinec states it,
# and src/core/core.h has it for C.

rounding_share <- 2^-44

# `magnitude` is the greatest absolute value in play, before any wrapping or differencing.
rounding_tolerance <- function(magnitude) rounding_share * magnitude
