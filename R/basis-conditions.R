# The words of the conditions that the terms raise from C. Those that splines has too
# keep its words, since scripts match them.

warn_beyond_boundary <- function() {
  warn("some 'x' values beyond boundary knots may cause ill-conditioned bases")
}

warn_knots_shoved <- function() warn("shoving 'interior' knots matching boundary knots to inside")

warn_knots_piled <- function(side) warn("all interior knots match ", side, " boundary knot")

abort_knots_piled <- function(side) {
  abort(
    "knots_multiplicity", "all interior knots match ", side, " boundary knot, because most ",
    "of `x` is tied there.\nGive `knots`, such as quantiles of unique(x). If `x` is constant, ",
    "leave the term out."
  )
}

warn_knots_spread <- function() {
  warn(
    "`x` is so tied that `df` piles knots on one value, so they were placed among its ",
    "distinct values instead."
  )
}

abort_no_room_for_knots <- function() {
  abort(
    "knots_multiplicity", "The values of `x` are too close together to hold the knots that ",
    "`df` asks for.\nUse a smaller `df`, or subtract a constant from `x`."
  )
}

abort_repeated_knot <- function(interior, knot, most) {
  abort(
    "knots_multiplicity", "A knot of this basis can stand ",
    if (most == 1) "only once" else paste("at most", most, "times"), ", but ", show_number(knot),
    " stands ", sum(interior == knot), " times in `knots`."
  )
}

abort_no_boundary <- function() {
  abort(
    "argument", "`x` has no value that is not missing, so it gives no boundary.\n",
    "Give `knots` and `Boundary.knots`."
  )
}

abort_no_point_inside <- function(boundary) {
  abort(
    "argument", "`df` places knots among the values of `x` inside ", show_range(boundary),
    ", but there is none.\nGive `knots`."
  )
}

abort_no_column <- function() {
  abort(
    "knots_count", "This basis has no column.\nGive `df` or `knots`, or set `intercept = TRUE`."
  )
}
