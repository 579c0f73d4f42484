/* The tests add this file to the example client, to call the API with any input. */
#include <R_ext/Memory.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <bsplinec.h>

/* For .C(): a cubic on the knots t, and its tensor square, at the n points x. */
void call_api(const double *t, const int *count, const double *coef, const double *square,
              const double *x, const int *n, int *status, int *located, int *interval,
              double *values, double *integrals, double *curve, double *surface) {
  const bsplinec_api *const api = bsplinec_get_api();
  const bsplinec_knots knots = {t, (size_t)*count, 3};
  const size_t size = (size_t)*n;
  status[0] = api->version;
  status[1] = (int)api->check_knots(knots);
  status[2] = (int)api->locate(knots, x, size, located);
  status[3] = (int)api->local_basis(knots, x, size, 1, BSPLINEC_NORM_M, interval, values,
                                    integrals);
  status[4] = (int)api->curve(knots, coef, x, size, 0, BSPLINEC_OUTSIDE_ERROR, curve);
  status[5] = (int)api->curve(knots, coef, x, size, 1, BSPLINEC_OUTSIDE_NA, curve);
  status[6] = (int)api->surface(knots, knots, square, x, x, size, 1, 0,
                                BSPLINEC_OUTSIDE_NA, surface);
  status[7] = (int)api->check_knots((bsplinec_knots){t, (size_t)*count, 2});
  status[8] = (int)api->check_knots((bsplinec_knots){t, (size_t)*count, -1});
}

/* For .C(): the cubic's tensor cube at the n points (x, x, x), under three rules. */
void call_grid(const double *t, const int *count, const double *cube, const double *x,
               const int *n, int *status, double *out) {
  const bsplinec_api *const api = bsplinec_get_api();
  const bsplinec_knots knots = {t, (size_t)*count, 3};
  const size_t size = (size_t)*n;
  bsplinec_axis axes[] = {{knots, x, 1, BSPLINEC_OUTSIDE_LINEAR},
                          {knots, x, 0, BSPLINEC_OUTSIDE_CONSTANT},
                          {knots, x, 0, BSPLINEC_OUTSIDE_WRAP}};
  status[0] = (int)api->grid(axes, 3, cube, size, out);
  status[1] = (int)api->grid(axes, 0, cube, size, out);
  status[2] = (int)api->grid(axes, 7, cube, size, out);
  axes[2].outside = BSPLINEC_OUTSIDE_ERROR;
  status[3] = (int)api->grid(axes, 3, cube, size, out + size);
}

static bsplinec_knots knots_of(const double *t, const int *count, const int *degree) {
  return (bsplinec_knots){t, (size_t)*count, *degree};
}

void call_text(const int *status, char **text) {
  (void)snprintf(*text, strlen(*text) + 1, "%s",
                 bsplinec_get_api()->status_text((bsplinec_status)*status));
}

void call_fault(const double *t, const int *count, const int *degree, int *out) {
  size_t position = 0;
  out[0] = (int)bsplinec_get_api()->knot_fault(knots_of(t, count, degree), &position);
  out[1] = (int)position;
}

void call_integral(const double *t, const int *count, const int *degree,
                   const double *coef, const double *lower, const double *upper,
                   const int *n, const int *outside, int *status, double *out) {
  const bsplinec_api *const api = bsplinec_get_api();
  const bsplinec_knots knots = knots_of(t, count, degree);
  const size_t bytes = api->integral_workspace(knots);
  *status = (int)api->integral(knots, coef, lower, upper, (size_t)*n,
                               (bsplinec_outside)*outside, out, R_alloc(bytes, 1), bytes);
}

void call_ppoly(const double *t, const int *count, const int *degree, const double *coef,
                int *status, int *n, double *breaks, double *taylor) {
  size_t pieces = 0;
  *status = (int)bsplinec_get_api()->ppoly(knots_of(t, count, degree), coef, &pieces,
                                           breaks, taylor);
  *n = (int)pieces;
}

void call_knots(const double *x, const int *n, const int *degree, int *status,
                double *t) {
  *status = (int)bsplinec_get_api()->interp_knots(x, (size_t)*n, *degree, t);
}

/* Here and in call_mesh(), `t` and `x` hold one axis after another. */
void call_interp(const double *t, const int *count, const int *degree, const double *x,
                 const int *n, const int *n_axes, const double *values, int *status,
                 double *coef) {
  const bsplinec_api *const api = bsplinec_get_api();
  bsplinec_sites axes[7];
  for (int k = 0; k < *n_axes; t += count[k], x += n[k], k++) {
    axes[k] = (bsplinec_sites){knots_of(t, count + k, degree + k), x, (size_t)n[k]};
  }
  const size_t bytes = api->interp_workspace(axes, (size_t)*n_axes);
  *status =
      (int)api->interp(axes, (size_t)*n_axes, values, coef, R_alloc(bytes, 1), bytes);
}

void call_mesh(const double *t, const int *count, const int *degree, const double *x,
               const int *n, const int *n_axes, const double *coef, const int *deriv,
               int *status, double *out) {
  bsplinec_axis axes[7];
  size_t counts[7];
  for (int k = 0; k < *n_axes; t += count[k], x += n[k], k++) {
    axes[k] = (bsplinec_axis){knots_of(t, count + k, degree + k), x, deriv[k],
                              BSPLINEC_OUTSIDE_ERROR};
    counts[k] = (size_t)n[k];
  }
  *status = (int)bsplinec_get_api()->mesh(axes, (size_t)*n_axes, coef, counts, out);
}

void call_cubic(const double *x, const double *y, const int *n, const int *derivs,
                const double *values, int *status, double *t, double *coef) {
  const bsplinec_api *const api = bsplinec_get_api();
  const size_t bytes = api->interp_cubic_workspace((size_t)*n);
  *status = (int)api->interp_cubic(x, y, (size_t)*n, (bsplinec_end){derivs[0], values[0]},
                                   (bsplinec_end){derivs[1], values[1]}, t, coef,
                                   R_alloc(bytes, 1), bytes);
}

/* Mistakes that only C can make: 5 with a workspace, and then 13 with an argument. */
void call_badly(int *status) {
  const bsplinec_api *const api = bsplinec_get_api();
  const double t[] = {0, 0, 1, 1};
  const double x[] = {0, 1};
  const bsplinec_knots knots = {t, 4, 1};
  const bsplinec_sites sites = {knots, x, 2};
  const bsplinec_outside rule = BSPLINEC_OUTSIDE_ERROR;
  const bsplinec_axis axes[] = {{knots, x, 0, rule}, {knots, x, 0, rule}};
  const bsplinec_end end = {2, 0};
  const size_t huge[] = {SIZE_MAX / 4, SIZE_MAX / 4};
  const int derivs[] = {0, -1};
  char *const work = R_alloc(1024, 1);
  double a[8];
  double b[8];
  const bsplinec_status got[] = {
      api->interp(&sites, 1, x, a, work, api->interp_workspace(&sites, 1) - 1),
      api->interp(&sites, 1, x, a, work + 1, 1000),
      api->interp(&sites, 1, x, a, NULL, 1000),
      api->interp_cubic(x, x, 2, end, end, a, b, work,
                        api->interp_cubic_workspace(2) - 1),
      api->integral(knots, x, x, x, 2, rule, a, work, api->integral_workspace(knots) - 1),
      api->interp(NULL, 1, x, a, work, 1000),
      api->interp(&sites, 1, NULL, a, work, 1000),
      api->interp_cubic(NULL, x, 2, end, end, a, b, work, 1000),
      api->interp_knots(x, SIZE_MAX, 1, a),
      api->integral(knots, x, NULL, x, 2, rule, a, work, 1000),
      api->ppoly(knots, x, NULL, a, b),
      api->mesh(axes, 2, t, NULL, a),
      api->mesh(axes, 2, t, huge, a),
      api->curve_derivs(knots, x, x, 2, derivs, 2, BSPLINEC_SIDE_LEFT, rule, a),
      api->curve_derivs(knots, x, x, 2, derivs, 1, (bsplinec_side)2, rule, a),
      api->curve(knots, x, x, 2, 0, rule, NULL),
      api->locate(knots, x, 2, NULL),
      api->grid(NULL, 1, x, 2, a)};
  for (size_t i = 0; i < sizeof got / sizeof *got; i++) {
    status[i] = (int)got[i];
  }
}
