/* The Cox-de Boor recurrence. Values, derivatives, integrals and blossoms of
 * B-splines all come from raise_degree(). */

typedef enum { WANT_VALUES, WANT_AREAS, WANT_BLOSSOMS } wanted;

INLINE bool is_near_ends(const bsc_knots *knots, const int *interval, int reach) {
  int signs = 0;
  for (int lane = 0; lane < LANES; lane++) {
    /* The sign bit survives from any distance that is negative. */
    signs |= (interval[lane] + 1 - reach) | (knots->count - 1 - interval[lane] - reach);
  }
  return signs < 0;
}

/* Missing knots repeat the end one. That spoils only B-splines that do not exist. */
KERNEL void gather_knots_near_ends(const bsc_knots *knots, const int *interval, int reach,
                                   vec *window) {
  for (int r = 0; r < 2 * reach; r++) {
    int index[LANES];
    for (int lane = 0; lane < LANES; lane++) {
      index[lane] = bsc_clamp_int(interval[lane] + 1 - reach + r, 0, knots->count - 1);
    }
    window[r] = gather(knots->t, index);
  }
}

/* Turns the B-splines of degree `level - 1` into those of degree `level`. Each one,
 * on knots from `low` to `high`, is split between its two successors:
 *
 *   values       up = B (x - low) / (high - low),   down = B (high - x) / (high - low)
 *   derivatives  up = B level / (high - low),       down = -up
 *
 * The `up` parts are also the terms of Gaffney's formula for the integral, so `area`
 * collects them. t[0] and t[1] are the ends of the point's interval.
 *
 * No subtraction touches a computed value, which gives NAG's relative error bound,
 * and a point on a knot passes the whole of B on, which makes clamped ends exact. */
INLINE void raise_degree(const vec *t, vec x, int level, bool differentiate, vec *value,
                         vec *area) {
  vec carried = splat(0);
  UNROLL
  for (int r = 0; r < level; r++) {
    const vec low = t[r + 1 - level];
    const vec high = t[r + 1];
    const vec density = value[r] / (high - low);
    const vec up = differentiate ? density * (double)level
                                 : if_equal(x, high, value[r], (x - low) * density);
    const vec down =
        differentiate ? -up : if_equal(x, low, value[r], (high - x) * density);
    value[r] = carried + down;
    carried = up;
    if (area != NULL) {
      area[r] += up;
    }
  }
  value[level] = carried;
}

typedef struct {
  vec knot[2 * BSC_MAX_ORDER], value[BSC_MAX_ORDER + 1], area[BSC_MAX_ORDER];
} triangle;

INLINE bool run_recurrence(const bsc_knots *knots, const bsc_points *points, wanted want,
                           int degree, int deriv, const double *x, size_t step,
                           bool runs_out, triangle *work, double *values) {
  const int levels = want == WANT_AREAS ? degree + 1 : degree;
  const size_t padded = points->padded;
  const double *const t = knots->t;
  vec watcher = splat(0);
  for (size_t i = 0; i < padded; i += LANES) {
    if (runs_out && is_near_ends(knots, points->interval + i, levels)) {
      gather_knots_near_ends(knots, points->interval + i, levels, work->knot);
    } else {
      gather_window(t + 1 - levels, points->interval + i, 2 * levels, work->knot);
    }
    work->value[0] = splat(1);
    UNROLL
    for (int level = 1; level <= levels; level++) {
      if (want == WANT_AREAS) {
        work->area[level - 1] = splat(0);
      }
      raise_degree(work->knot + levels - 1, load(x + (size_t)(level - 1) * step + i),
                   level, want == WANT_VALUES && level > degree - deriv, work->value,
                   want == WANT_AREAS ? work->area : NULL);
    }
    UNROLL
    for (int r = 0; r <= degree; r++) {
      const vec result = want == WANT_AREAS ? work->area[r] : work->value[r];
      store(values + (size_t)r * padded + i, result);
      watcher = watch(watcher, result);
    }
  }
  return saw_only_finite(watcher);
}

/* A constant degree lets the compiler unroll the triangle. */
INLINE bool run_specialised(const bsc_knots *knots, const bsc_points *points, wanted want,
                            int degree, int deriv, const double *x, size_t step,
                            double *values) {
  const bool runs_out = knots->runs_out;
  /* With nothing left to decide, the commonest triangle stays in registers. */
  if (degree == 3 && deriv == 0 && !runs_out) {
    triangle cubic;
    return run_recurrence(knots, points, want, 3, 0, x, step, false, &cubic, values);
  }
  triangle work;
  switch (degree) {
  case 1:
    return run_recurrence(knots, points, want, 1, deriv, x, step, runs_out, &work,
                          values);
  case 2:
    return run_recurrence(knots, points, want, 2, deriv, x, step, runs_out, &work,
                          values);
  case 3:
    return run_recurrence(knots, points, want, 3, deriv, x, step, runs_out, &work,
                          values);
  default:
    return run_recurrence(knots, points, want, degree, deriv, x, step, runs_out, &work,
                          values);
  }
}

KERNEL bool basis(const bsc_knots *knots, const bsc_points *points, int degree, int deriv,
                  double *values) {
  if (deriv > degree) {
    memset(values, 0, ((size_t)degree + 1) * points->padded * sizeof *values);
    return true;
  }
  return run_specialised(knots, points, WANT_VALUES, degree, deriv, points->x, 0, values);
}

KERNEL bool areas(const bsc_knots *knots, const bsc_points *points, double *values) {
  return run_specialised(knots, points, WANT_AREAS, knots->degree, 0, points->x, 0,
                         values);
}

KERNEL bool blossoms(const bsc_knots *knots, const bsc_points *points,
                     const double *arguments, size_t step, double *values) {
  return run_specialised(knots, points, WANT_BLOSSOMS, knots->degree, 0, arguments, step,
                         values);
}
