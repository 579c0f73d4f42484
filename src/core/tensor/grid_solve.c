#include <math.h>
#include <string.h>

#include "../kernels.h"
#include "grid.h"

enum {
  /* A tile is transposed in strips of rows, so that the part in use stays in cache. */
  STRIP = 64,
  /* Neighbouring lines along a later axis are solved in place, this many at a time. */
  BUNDLE = 512
};

/* The distance between neighbouring coefficients along an axis. */
static size_t stride_of(const bsc_grid_system *system, size_t axis) {
  size_t stride = 1;
  for (size_t k = 0; k < axis; k++) {
    stride *= system->axis[k].band.n;
  }
  return stride;
}

size_t bsc_grid_lines(const bsc_grid_system *system, size_t axis) {
  return stride_of(system, system->n_axes) / system->axis[axis].band.n;
}

static size_t tile_width(const bsc_grid_system *system) {
  return bsc_min_size(BSC_TILE, bsc_grid_lines(system, 0));
}

size_t bsc_grid_workspace(const bsc_grid_system *system, size_t axis) {
  const bsc_axis_system *const along = system->axis + axis;
  size_t picked = 0;
  for (size_t m = 0; m < along->n_maps; m++) {
    picked = along->maps[m].count > picked ? along->maps[m].count : picked;
  }
  return axis == 0 ? tile_width(system) * (along->band.n + picked) : BUNDLE * picked;
}

/* `count` lines of n coefficients, whose row i is at b + i * stride. */
typedef struct {
  double *b;
  size_t n, stride, count;
} bundle;

static void apply_map(const bsc_kernels *kernels, const bsc_line_map *map, bundle lines,
                      double *work) {
  for (size_t p = 0; p < map->count; p++) {
    double *const row = lines.b + (size_t)(map->picked[p] - 1) * lines.stride;
    memcpy(work + p * lines.count, row, lines.count * sizeof *row);
    memset(row, 0, lines.count * sizeof *row);
  }
  for (size_t p = 0; p < map->count; p++) {
    const double *const column = map->columns + p * lines.n;
    for (size_t i = 0; i < lines.n; i++) {
      /* A column dies away from the ends, into subnormal numbers, which are slow. */
      if (!(fabs(column[i]) < 0x1p-900)) {
        kernels->add_multiple(lines.b + i * lines.stride, column[i],
                              work + p * lines.count, lines.count);
      }
    }
  }
}

static void solve_lines(const bsc_kernels *kernels, const bsc_axis_system *axis,
                        bundle lines, double *work) {
  kernels->substitute(&axis->band, lines.b, lines.stride, lines.count);
  for (size_t m = 0; m < axis->n_maps; m++) {
    apply_map(kernels, axis->maps + m, lines, work);
  }
}

static const size_t no_values = (size_t)-1;

/* Where the values of a line along the first axis start. */
static size_t start_of_line(const bsc_grid_system *system, size_t line) {
  size_t start = 0;
  size_t stride = system->axis[0].n_lines;
  for (size_t k = 1; k < system->n_axes; k++) {
    const bsc_axis_system *const axis = system->axis + k;
    const int place = axis->place[line % axis->band.n];
    if (place == 0) {
      return no_values;
    }
    start += (size_t)(place - 1) * stride;
    stride *= axis->n_lines;
    line /= axis->band.n;
  }
  return start;
}

static void load_strip(const bsc_grid_system *system, bsc_span rows, size_t start,
                       double *lane, size_t width) {
  const int *const place = system->axis[0].place;
  if (start == no_values) {
    for (size_t i = rows.begin; i < rows.end; i++) {
      lane[i * width] = 0;
    }
  } else if (system->real != NULL) {
    const double *const line = system->real + start;
    for (size_t i = rows.begin; i < rows.end; i++) {
      lane[i * width] = place[i] == 0 ? 0 : line[place[i] - 1];
    }
  } else {
    const int *const line = system->integer + start;
    for (size_t i = rows.begin; i < rows.end; i++) {
      const int value = place[i] == 0 ? 0 : line[place[i] - 1];
      lane[i * width] = value == system->missing_integer ? (double)NAN : (double)value;
    }
  }
}

static void solve_first_axis(const bsc_grid_system *system, bsc_span lines,
                             double *tile) {
  const size_t n = system->axis[0].band.n;
  const size_t width = tile_width(system);
  for (size_t at = lines.begin; at < lines.end; at += width) {
    const size_t count = bsc_min_size(width, lines.end - at);
    size_t start[BSC_TILE];
    for (size_t c = 0; c < count; c++) {
      start[c] = start_of_line(system, at + c);
    }
    for (size_t top = 0; top < n; top += STRIP) {
      const bsc_span rows = {top, bsc_min_size(top + STRIP, n)};
      for (size_t c = 0; c < count; c++) {
        load_strip(system, rows, start[c], tile + c, width);
      }
    }
    solve_lines(system->kernels, system->axis, (bundle){tile, n, width, count},
                tile + width * n);
    for (size_t top = 0; top < n; top += STRIP) {
      const size_t bottom = bsc_min_size(top + STRIP, n);
      for (size_t c = 0; c < count; c++) {
        double *const out = system->coef + (at + c) * n;
        for (size_t i = top; i < bottom; i++) {
          out[i] = tile[i * width + c];
        }
      }
    }
  }
}

bsc_status bsc_grid_solve(const bsc_grid_system *system, size_t axis, bsc_span lines,
                          double *work) {
  const size_t n = system->axis[axis].band.n;
  /* A missing or infinite value leaves its own coefficient non-finite. */
  const bool is_last = axis + 1 == system->n_axes;
  if (axis == 0) {
    solve_first_axis(system, lines, work);
    return is_last && !bsc_all_finite(system->kernels, system->coef, n) ? BSC_NONFINITE
                                                                        : BSC_OK;
  }
  const size_t stride = stride_of(system, axis);
  for (size_t at = lines.begin, count = 0; at < lines.end; at += count) {
    const size_t within = at % stride;
    count = bsc_min_size(bsc_min_size(BUNDLE, stride - within), lines.end - at);
    double *const b = system->coef + (at - within) * n + within;
    solve_lines(system->kernels, system->axis + axis, (bundle){b, n, stride, count},
                work);
    for (size_t i = 0; is_last && i < n; i++) {
      if (!bsc_all_finite(system->kernels, b + i * stride, count)) {
        return BSC_NONFINITE;
      }
    }
  }
  return BSC_OK;
}
