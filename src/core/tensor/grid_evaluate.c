#include <math.h>
#include <string.h>

#include "../kernels.h"
#include "grid.h"

/* Turns the weights at an end into those of the constant or the tangent beyond it. */
static void continue_weights(const bsc_grid_axis *axis, const double *x, size_t n,
                             const bsc_points *points, double *weights) {
  const bsc_knots *const knots = &axis->knots;
  const int tail_degree = axis->outside == BSC_HOLD_SLOPE ? 1 : 0;
  const bool follows_tangent = axis->deriv < tail_degree;
  if (axis->deriv == tail_degree) {
    return;
  }
  double slopes[BSC_BLOCK_CELLS];
  if (follows_tangent) {
    knots->kernels->basis(knots, points, knots->degree, 1, slopes);
  }
  for (size_t i = 0; i < n; i++) {
    const size_t count = bsc_is_beyond(knots, x[i]) ? (size_t)knots->degree + 1 : 0;
    for (size_t r = 0, cell = i; r < count; r++, cell += points->padded) {
      weights[cell] =
          follows_tangent ? weights[cell] + (x[i] - points->x[i]) * slopes[cell] : 0;
    }
  }
}

bsc_status bsc_axis_weights(const bsc_grid_axis *axis, const double *x, size_t n,
                            bsc_points *points, double *weights) {
  const bsc_knots *const knots = &axis->knots;
  const bsc_status status = bsc_locate_near(knots, x, n, axis->outside, points);
  if (status != BSC_OK) {
    return status;
  }
  knots->kernels->basis(knots, points, knots->degree, axis->deriv, weights);
  if (bsc_holds(axis->outside) && bsc_has_outside(knots, points)) {
    continue_weights(axis, x, n, points, weights);
  }
  return BSC_OK;
}

/* Enough for the shortest block on every axis at the highest degree. */
enum { POOL = BSC_MAX_AXES * BSC_MAX_ORDER * BSC_MAX_LANES };

/* A block of points on some axes. Each point has a patch of coefficients in play. */
typedef struct {
  size_t n_axes, longest; /* the most points that fit */
  size_t order[BSC_MAX_AXES], stride[BSC_MAX_AXES];
  double *weights[BSC_MAX_AXES]; /* in the pool */
  bsc_points points[BSC_MAX_AXES];
  size_t corner[BSC_BLOCK]; /* where each patch starts */
  double pool[POOL];
} patches;

static void lay_out(const bsc_grid_evaluation *e, patches *p) {
  size_t stride = 1;
  size_t orders = 0;
  p->n_axes = e->n_axes;
  p->longest = BSC_BLOCK;
  for (size_t k = 0; k < e->n_axes; k++) {
    const bsc_knots *const knots = &e->axis[k].knots;
    p->order[k] = (size_t)knots->degree + 1;
    p->stride[k] = stride;
    stride *= (size_t)bsc_spline_count(knots);
    orders += p->order[k];
    p->longest = bsc_min_size(bsc_block_length(knots->degree, p->longest),
                              POOL / orders / BSC_MAX_LANES * BSC_MAX_LANES);
  }
  p->weights[0] = p->pool;
  for (size_t k = 1; k < e->n_axes; k++) {
    p->weights[k] = p->weights[k - 1] + p->order[k - 1] * p->longest;
  }
}

static bsc_status place_on_axis(const bsc_grid_evaluation *e, size_t k, const double *x,
                                size_t n, patches *p) {
  return bsc_axis_weights(e->axis + k, x, n, p->points + k, p->weights[k]);
}

/* The corners of the n patches that the axes from `first` on span. */
static void find_corners(patches *p, size_t first, size_t n) {
  memset(p->corner, 0, n * sizeof *p->corner);
  for (size_t k = first; k < p->n_axes; k++) {
    const int *const interval = p->points[k].interval;
    const size_t degree = p->order[k] - 1;
    const size_t stride = p->stride[k];
    for (size_t i = 0; i < n; i++) {
      p->corner[i] += ((size_t)interval[i] - degree) * stride;
    }
  }
}

/* A place in a patch, which counts through the axes after the first two. */
typedef struct {
  size_t offset;
  size_t digit[BSC_MAX_AXES];
} odometer;

/* False after the last place, when it is back at the first. */
static inline bool advance(const patches *p, odometer *o) {
  for (size_t k = 2; k < p->n_axes; k++) {
    o->offset += p->stride[k];
    if (++o->digit[k] < p->order[k]) {
      return true;
    }
    o->offset -= p->order[k] * p->stride[k];
    o->digit[k] = 0;
  }
  return false;
}

static inline double weight_at(const patches *p, const odometer *o, size_t i) {
  double weight = 1;
  for (size_t k = 2; k < p->n_axes; k++) {
    weight *= p->weights[k][o->digit[k] * p->points[k].padded + i];
  }
  return weight;
}

/* Every instruction set has vectors of two doubles. */
typedef double pair __attribute__((vector_size(2 * sizeof(double))));

static inline pair load_pair(const double *from) {
  pair v;
  memcpy(&v, from, sizeof v);
  return v;
}

/* The weights of the first two axes, for one point; `step` apart. */
typedef struct {
  const double *x, *y;
  size_t step, x_order, y_order, y_stride;
} plane;

static inline double sum_plane(plane w, const double *c) {
  double sum = 0;
  for (size_t b = 0; b < w.y_order; b++) {
    double along_x = 0;
    for (size_t a = 0; a < w.x_order; a++) {
      along_x += c[b * w.y_stride + a] * w.x[a * w.step];
    }
    sum += along_x * w.y[b * w.step];
  }
  return sum;
}

static inline pair sum_cubic_columns(plane w, const double *c) {
  return (load_pair(c) * w.y[0] + load_pair(c + w.y_stride) * w.y[w.step]) +
         (load_pair(c + 2 * w.y_stride) * w.y[2 * w.step] +
          load_pair(c + 3 * w.y_stride) * w.y[3 * w.step]);
}

static inline double sum_cubic_plane(plane w, const double *c) {
  const pair sum = sum_cubic_columns(w, c) * (pair){w.x[0], w.x[w.step]} +
                   sum_cubic_columns(w, c + 2) * (pair){w.x[2 * w.step], w.x[3 * w.step]};
  return sum[0] + sum[1];
}

/* Adds to each point's value the plane of its patch that the odometer shows. A constant
 * `order`, that of both its axes, unrolls the sum; 0 is any. */
static inline __attribute__((always_inline)) void
add_planes(const patches *p, const odometer *o, plane w, size_t order, const double *coef,
           double *restrict out) {
  /* Patches are scattered in memory, so they are fetched some points ahead. */
  enum { AHEAD = 16 };
  const size_t n = p->points[0].n;
  const double *const base = coef + o->offset;
  const bool is_whole = p->n_axes <= 2;
  if (order != 0) {
    w.x_order = w.y_order = order;
  }
  for (size_t i = 0; i < n; i++, w.x++, w.y++) {
    const double *const next = base + p->corner[bsc_min_size(i + AHEAD, n - 1)];
    for (size_t b = 0; b < w.y_order; b++) {
      __builtin_prefetch(next + b * w.y_stride);
      __builtin_prefetch(next + b * w.y_stride + w.x_order - 1);
    }
    const double *const c = base + p->corner[i];
    const double sum = order == 4 ? sum_cubic_plane(w, c) : sum_plane(w, c);
    out[i] += is_whole ? sum : weight_at(p, o, i) * sum;
  }
}

static void sum_patches(const patches *p, const double *coef, double *out) {
  const size_t n = p->points[0].n;
  plane w = {p->weights[0], NULL, p->points[0].padded, p->order[0], 1, 0};
  double ones[BSC_BLOCK];
  if (p->n_axes == 1) {
    for (size_t i = 0; i < n; i++) {
      ones[i] = 1;
    }
    w.y = ones;
  } else {
    w.y = p->weights[1];
    w.y_order = p->order[1];
    w.y_stride = p->stride[1];
  }
  memset(out, 0, n * sizeof *out);
  odometer o = {0};
  do {
    if (w.x_order == 4 && w.y_order == 4) {
      add_planes(p, &o, w, 4, coef, out);
    } else if (w.x_order == 2 && w.y_order == 2) {
      add_planes(p, &o, w, 2, coef, out);
    } else {
      add_planes(p, &o, w, 0, coef, out);
    }
  } while (advance(p, &o));
}

bsc_status bsc_grid_at_points(const bsc_grid_evaluation *evaluation, bsc_span span) {
  const bsc_grid_evaluation *const e = evaluation;
  patches p;
  lay_out(e, &p);
  for (size_t at = span.begin, n = 0; at < span.end; at += n) {
    n = bsc_min_size(p.longest, span.end - at);
    for (size_t k = 0; k < e->n_axes; k++) {
      const bsc_status status = place_on_axis(e, k, e->axis[k].at + at, n, &p);
      if (status != BSC_OK) {
        return status;
      }
    }
    double *const out = e->out + at;
    find_corners(&p, 0, n);
    sum_patches(&p, e->coef, out);
    if (!bsc_all_finite(e->axis[0].knots.kernels, out, n)) {
      return BSC_OVERFLOW;
    }
    for (size_t k = 0; k < e->n_axes; k++) {
      const bsc_grid_axis *const axis = e->axis + k;
      bsc_mark_missing(&axis->knots, p.points + k, axis->at + at, axis->outside,
                       e->missing, out);
    }
  }
  return BSC_OK;
}

/* The rows of coefficients that a block on the first axis needs: one run if that is
 * short, else a window for each point. `packed` gives each point's interval within those
 * rows. */
typedef struct {
  size_t runs, length;
  int interval[BSC_BLOCK]; /* of the point that starts each run */
  bsc_points packed;
} needed_rows;

static void find_needed_rows(const bsc_points *points, int degree, needed_rows *needed) {
  int least = points->interval[0];
  int greatest = least;
  for (size_t i = 1; i < points->n; i++) {
    least = points->interval[i] < least ? points->interval[i] : least;
    greatest = points->interval[i] > greatest ? points->interval[i] : greatest;
  }
  const size_t order = (size_t)degree + 1;
  const size_t spanned = (size_t)(greatest - least) + order;
  const bool one_run = spanned <= points->n * order;
  needed->runs = one_run ? 1 : points->n;
  needed->length = one_run ? spanned : order;
  needed->packed = *points;
  for (size_t i = 0; i < points->n; i++) {
    needed->interval[i] = one_run ? least : points->interval[i];
    needed->packed.interval[i] =
        degree + (one_run ? points->interval[i] - least : (int)(i * order));
  }
  bsc_pad(&needed->packed);
}

/* A block of the result's lines, as points on all axes but the first. */
typedef struct {
  size_t begin, n;
  double is_missing[BSC_BLOCK];
} line_block;

static bsc_status place_lines(const bsc_grid_evaluation *e, line_block *lines,
                              patches *p) {
  memset(lines->is_missing, 0, lines->n * sizeof *lines->is_missing);
  for (size_t k = 1, repeats = 1; k < e->n_axes; repeats *= e->axis[k++].n) {
    const bsc_grid_axis *const axis = e->axis + k;
    double x[BSC_BLOCK];
    size_t place = lines->begin / repeats % axis->n;
    for (size_t j = 0, used = lines->begin % repeats; j < lines->n; j++) {
      x[j] = axis->at[place];
      if (++used == repeats) {
        used = 0;
        place = place + 1 < axis->n ? place + 1 : 0;
      }
    }
    const bsc_status status = place_on_axis(e, k, x, lines->n, p);
    if (status != BSC_OK) {
      return status;
    }
    bsc_mark_missing(&axis->knots, p->points + k, x, axis->outside, 1, lines->is_missing);
  }
  find_corners(p, 1, lines->n);
  return BSC_OK;
}

/* Along each line the spline is a curve, which the curves' kernel evaluates at the block
 * of the first axis's points from `at` on. */
static bool fill_tile(const bsc_grid_evaluation *e, const patches *p, size_t at,
                      const line_block *lines) {
  const bsc_grid_axis *const x = e->axis;
  const bsc_kernels *const kernels = x->knots.kernels;
  const size_t n = p->points[0].n;
  needed_rows needed;
  find_needed_rows(p->points, x->knots.degree, &needed);
  double curve[BSC_BLOCK_CELLS];
  double result[BSC_BLOCK];
  odometer o = {0};
  for (size_t j = 0; j < lines->n; j++) {
    memset(curve, 0, needed.runs * needed.length * sizeof *curve);
    do {
      const double weight = weight_at(p, &o, j);
      for (size_t run = 0; run < needed.runs; run++) {
        const double *const corner =
            e->coef + p->corner[j] + o.offset + (needed.interval[run] - x->knots.degree);
        for (size_t b = 0; b < p->order[1]; b++) {
          kernels->add_multiple(curve + run * needed.length,
                                weight * p->weights[1][b * p->points[1].padded + j],
                                corner + b * p->stride[1], needed.length);
        }
      }
    } while (advance(p, &o));
    if (!kernels->dot(&x->knots, &needed.packed, curve, 0, p->weights[0], result)) {
      return false;
    }
    for (size_t i = 0; lines->is_missing[j] != 0 && i < n; i++) {
      result[i] = e->missing;
    }
    bsc_mark_missing(&x->knots, p->points, x->at + at, x->outside, e->missing, result);
    memcpy(e->out + (lines->begin + j) * x->n + at, result, n * sizeof *result);
  }
  return true;
}

bsc_status bsc_grid_on_mesh(const bsc_grid_evaluation *evaluation, bsc_span lines) {
  const bsc_grid_evaluation *const e = evaluation;
  const bsc_grid_axis *const x = e->axis;
  patches p;
  lay_out(e, &p);
  line_block block = {.begin = lines.begin};
  bsc_status status = BSC_OK;
  for (; status == BSC_OK && block.begin < lines.end; block.begin += block.n) {
    block.n = bsc_min_size(p.longest, lines.end - block.begin);
    status = place_lines(e, &block, &p);
    for (size_t at = 0; status == BSC_OK && at < x->n; at += p.longest) {
      status = place_on_axis(e, 0, x->at + at, bsc_min_size(p.longest, x->n - at), &p);
      if (status == BSC_OK && !fill_tile(e, &p, at, &block)) {
        status = BSC_OVERFLOW;
      }
    }
  }
  return status;
}
