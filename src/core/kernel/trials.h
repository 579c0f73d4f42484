/* Trials of a penalised problem, one lambda a lane.
 *
 * Give the data a weight m. At m = 1, the derivative of log det(m R'R + lambda P'P) is
 * the trace of the hat matrix, and that of the minimised sum is the residual sum of
 * squares. So one pass of rotations that carries derivatives gives both, and it needs
 * only the triangle's unfinished corner. The rotations are Gentleman's, which take no
 * root: a row is a weight, and entries that start with an implied 1. */

typedef struct {
  vec value, slope;
} dual;

enum { DUAL_CELLS = 2 * LANES };

INLINE dual load_dual(const double *cells, size_t i) {
  return (dual){load(cells + i * DUAL_CELLS), load(cells + i * DUAL_CELLS + LANES)};
}

INLINE void store_dual(double *cells, size_t i, dual a) {
  store(cells + i * DUAL_CELLS, a.value);
  store(cells + i * DUAL_CELLS + LANES, a.slope);
}

INLINE dual constant(double x) { return (dual){splat(x), splat(0)}; }

INLINE dual times(dual a, dual b) {
  return (dual){a.value * b.value, mul_add(a.value, b.slope, a.slope * b.value)};
}

INLINE dual times_plus(dual a, dual b, dual c) {
  return (dual){mul_add(a.value, b.value, c.value),
                mul_add(a.value, b.slope, mul_add(a.slope, b.value, c.slope))};
}

/* The corner has `width` rows with their weights on the diagonal, and one of workspace.
 * Its columns end with a right-hand side for each curve. */
typedef struct {
  double *cells;
  size_t width, columns;
} corner;

/* Returns `minimum` with what the new row adds to it. Its right-hand sides are `stride`
 * apart. */
INLINE dual rotate_into(corner at, const double *row, const double *rhs, size_t stride,
                        dual weight, dual minimum) {
  const size_t width = at.width;
  double *const rest = at.cells + width * at.columns * DUAL_CELLS;
  UNROLL
  for (size_t c = 0; c < at.columns; c++) {
    store_dual(rest, c, constant(c < width ? row[c] : rhs[(c - width) * stride]));
  }
  UNROLL
  for (size_t j = 0; j < width; j++) {
    double *const target = at.cells + j * at.columns * DUAL_CELLS;
    const dual lead = load_dual(rest, j);
    const dual weighted = times(weight, lead);
    const dual before = load_dual(target, j);
    const dual after = times_plus(weighted, lead, before);
    const vec reciprocal = 1 / after.value;
    const dual inverse = {reciprocal, -(after.slope * reciprocal) * reciprocal};
    const dual kept = times(before, inverse);
    const dual taken = times(weighted, inverse);
    store_dual(target, j, after);
    weight = times(weight, kept);
    UNROLL
    for (size_t c = j + 1; c < at.columns; c++) {
      const dual old = load_dual(target, c);
      const dual entry = load_dual(rest, c);
      store_dual(target, c, times_plus(kept, old, times(taken, entry)));
      store_dual(rest, c, times_plus((dual){-lead.value, -lead.slope}, old, entry));
    }
  }
  for (size_t c = width; c < at.columns; c++) {
    const dual residual = load_dual(rest, c);
    minimum = times_plus(times(weight, residual), residual, minimum);
  }
  return minimum;
}

/* Empties a column. Its weight is too small to matter, but can be divided by. */
INLINE void open_column(corner at, size_t c) {
  UNROLL
  for (size_t j = 0; j < c; j++) {
    store_dual(at.cells, j * at.columns + c, constant(0));
  }
  store_dual(at.cells, c * at.columns + c, constant(0x1p-300));
  for (size_t side = at.width; side < at.columns; side++) {
    store_dual(at.cells, c * at.columns + side, constant(0));
  }
}

/* Drops the finished first row and column. */
INLINE void slide_corner(corner at) {
  UNROLL
  for (size_t j = 1; j < at.width; j++) {
    UNROLL
    for (size_t c = j; c < at.columns; c++) {
      store_dual(at.cells, (j - 1) * at.columns + (c < at.width ? c - 1 : c),
                 load_dual(at.cells, j * at.columns + c));
    }
  }
  open_column(at, at.width - 1);
}

/* A product of positive numbers that cannot overflow: a fraction in [1, 2), and the sum
 * of the biased exponents that were taken out of it. */
typedef struct {
  vec fraction;
  vec_bits exponents;
} long_product;

enum { FRACTION_BITS = 52, EXPONENT_BIAS = 1023 };

INLINE long_product extend_product(long_product product, vec factor) {
  const vec_bits bits = (vec_bits)(product.fraction * factor);
  const vec_bits fraction = bits & ((UINT64_C(1) << FRACTION_BITS) - 1);
  return (long_product){(vec)(fraction | (vec_bits)splat(1)),
                        product.exponents + (bits >> FRACTION_BITS)};
}

INLINE void run_trials(const bsc_penalised *problem, size_t width, size_t curves,
                       bsc_span rows, size_t lane, bsc_trials *trials) {
  static const double zero = 0;
  const corner at = {trials->work + bsc_trial_cells(width, curves) / BSC_TRIALS * lane,
                     width, width + curves};
  const bsc_factor data = problem->data;
  for (size_t c = 0; rows.begin == 0 && c < width; c++) {
    open_column(at, c);
  }
  const vec unit = splat(trials->unit);
  const dual stiffness = {load(trials->lambda + lane) * unit, splat(0)};
  vec edf = load(trials->edf + lane);
  dual minimum = constant(0);
  long_product determinant = {.fraction = splat(1)};
  for (size_t i = rows.begin; i < rows.end; i++) {
    minimum = rotate_into(at, problem->penalty + i * width, &zero, 0, stiffness, minimum);
    minimum = rotate_into(at, data.values + i * width, data.rhs + i, data.n,
                          (dual){unit, unit}, minimum);
    const dual pivot = load_dual(at.cells, 0);
    edf += pivot.slope / pivot.value;
    determinant = extend_product(determinant, pivot.value);
    slide_corner(at);
  }
  store(trials->edf + lane, edf);
  store(trials->rss + lane, load(trials->rss + lane) + minimum.slope / unit);
  store(trials->minimum + lane, load(trials->minimum + lane) + minimum.value / unit);
  const double bias = EXPONENT_BIAS * (double)(rows.end - rows.begin);
  for (size_t j = 0; j < LANES; j++) {
    trials->log_det[lane + j] +=
        log(determinant.fraction[j]) + log(2) * ((double)determinant.exponents[j] - bias);
  }
}

KERNEL void try_lambdas(const bsc_penalised *problem, bsc_span rows, bsc_trials *trials) {
  const bsc_factor *const data = &problem->data;
  if (rows.begin == 0) {
    double rss = 0;
    for (size_t k = 0; k < data->curves; k++) {
      rss += data->rss[k];
    }
    for (size_t i = 0; i < BSC_TRIALS; i++) {
      trials->edf[i] = trials->log_det[i] = 0;
      trials->rss[i] = trials->minimum[i] = rss;
    }
  }
  for (size_t lane = 0; lane < BSC_TRIALS; lane += LANES) {
    if (data->width == 4 && data->curves == 1) {
      run_trials(problem, 4, 1, rows, lane, trials);
    } else {
      run_trials(problem, data->width, data->curves, rows, lane, trials);
    }
  }
}
