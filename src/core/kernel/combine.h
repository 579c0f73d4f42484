/* Kernels that combine coefficients into the values of a curve. */

/* Differences the coefficients rather than the B-splines, so that a large constant
 * in them costs a derivative no digits:
 *   c'[j] = p (c[j + 1] - c[j]) / (t[j + p + 1] - t[j + 1]) */
KERNEL void difference(const bsc_knots *knots, const int *interval, int deriv, vec *c) {
  const int degree = knots->degree;
  vec window[2 * BSC_MAX_ORDER];
  gather_window(knots->t + 1 - degree, interval, 2 * degree, window);
  const vec *const t = window + degree - 1;
  for (int p = degree; p > degree - deriv; p--) {
    for (int r = 0; r < p; r++) {
      c[r] = (c[r + 1] - c[r]) / (t[r + 1] - t[r + 1 - p]) * (double)p;
    }
  }
}

INLINE bool run_dot(const bsc_knots *knots, const bsc_points *points, const double *coef,
                    int degree, int deriv, const double *values, double *out) {
  const size_t padded = points->padded;
  vec c[BSC_MAX_ORDER];
  vec watcher = splat(0);
  for (size_t i = 0; i < padded; i += LANES) {
    gather_window(coef - degree, points->interval + i, degree + 1, c);
    if (deriv > 0) {
      difference(knots, points->interval + i, deriv, c);
    }
    vec sum = splat(0);
    UNROLL
    for (int r = 0; r <= degree - deriv; r++) {
      sum = mul_add(c[r], load(values + (size_t)r * padded + i), sum);
    }
    store(out + i, sum);
    watcher = watch(watcher, sum);
  }
  return saw_only_finite(watcher);
}

KERNEL bool dot(const bsc_knots *knots, const bsc_points *points, const double *coef,
                int deriv, const double *values, double *out) {
  if (knots->degree == 3 && deriv == 0) {
    return run_dot(knots, points, coef, 3, 0, values, out);
  }
  return run_dot(knots, points, coef, knots->degree, deriv, values, out);
}

/* sum over r >= deriv of coef[r] h^(r - deriv) / (r - deriv)!, with h = x - break */
KERNEL bool horner(const bsc_knots *breaks, const bsc_points *points, const double *coef,
                   int order, int deriv, double *out) {
  vec c[BSC_MAX_ORDER];
  vec watcher = splat(0);
  for (size_t i = 0; i < points->padded; i += LANES) {
    int start[LANES];
    for (int lane = 0; lane < LANES; lane++) {
      start[lane] = points->interval[i + (size_t)lane] * order;
    }
    gather_window(coef + deriv, start, order - deriv, c);
    const vec h = load(points->x + i) - gather(breaks->t, points->interval + i);
    vec sum = c[order - deriv - 1];
    for (int r = order - deriv - 1; r > 0; r--) {
      sum = mul_add(sum, h / (double)r, c[r - 1]);
    }
    store(out + i, sum);
    watcher = watch(watcher, sum);
  }
  return saw_only_finite(watcher);
}
