/* Three published examples, through the C API of bsplinec. */
#define R_NO_REMAP
#include <Rinternals.h>
#include <string.h>

#include <bsplinec.h>

/* The API only returns a status. The client decides to raise an R error. */
static void check(const bsplinec_api *api, bsplinec_status status) {
  if (status != BSPLINEC_OK) {
    Rf_error("bsplinec: %s", api->status_text(status));
  }
}

/* HSL TG04, section 5.1. The result has the points, and then a column a B-spline. */
SEXP tg04_example(void) {
  enum { POINTS = 7, ORDER = 3, SPLINES = 4 };
  const bsplinec_api *const api = bsplinec_get_api();
  static const double t[] = {0, 0, 0, 1, 1, 3, 4, 6, 6, 6};
  const bsplinec_knots knots = {t, sizeof t / sizeof *t, ORDER - 1};
  const bsplinec_fault ifail = api->knot_fault(knots, NULL);
  if (ifail != BSPLINEC_FAULT_NONE) {
    Rf_error("IFAIL = %d", (int)ifail);
  }

  SEXP result = PROTECT(Rf_allocMatrix(REALSXP, POINTS, 1 + SPLINES));
  double *const table = REAL(result);
  memset(table, 0, sizeof *table * POINTS * (1 + SPLINES));
  for (int i = 0; i < POINTS; i++) {
    table[i] = i / 4.0;
  }
  int jint[POINTS];
  double v[POINTS * ORDER];
  check(api, api->local_basis(knots, table, POINTS, 0, BSPLINEC_NORM_N, jint, v, NULL));
  for (int i = 0; i < POINTS; i++) {
    for (int j = 0; j < ORDER; j++) {
      const int spline = jint[i] - ORDER + j + 1; /* counted from 1 */
      if (spline <= SPLINES) {
        table[i + POINTS * spline] = v[i + POINTS * j];
      }
    }
  }
  UNPROTECT(1);
  return result;
}

/* NAG e02bcc. The result has a row a point, and a column a derivative. */
SEXP e02bcc_example(SEXP left) {
  enum { POINTS = 7, DERIVS = 4 };
  const bsplinec_api *const api = bsplinec_get_api();
  static const double t[] = {0, 0, 0, 0, 1, 3, 3, 3, 4, 4, 6, 6, 6, 6};
  static const double coef[] = {10, 12, 13, 15, 22, 26, 24, 18, 14, 12};
  static const double x[POINTS] = {0, 1, 2, 3, 4, 5, 6};
  static const int derivs[DERIVS] = {0, 1, 2, 3};
  const bsplinec_knots knots = {t, sizeof t / sizeof *t, 3};
  const bsplinec_side side =
      Rf_asLogical(left) ? BSPLINEC_SIDE_LEFT : BSPLINEC_SIDE_RIGHT;

  SEXP result = PROTECT(Rf_allocMatrix(REALSXP, POINTS, DERIVS));
  check(api, api->curve_derivs(knots, coef, x, POINTS, derivs, DERIVS, side,
                               BSPLINEC_OUTSIDE_ERROR, REAL(result)));
  UNPROTECT(1);
  return result;
}

/* NAG E01DAF, and then E02DFF on a mesh. Both matrices have a row for each x. */
SEXP e01daf_example(void) {
  enum { MX = 7, MY = 6, MESH = 6, DEGREE = 3 };
  const bsplinec_api *const api = bsplinec_get_api();
  static const double x[MX] = {1, 1.1, 1.3, 1.5, 1.6, 1.8, 2};
  static const double y[MY] = {0, 0.1, 0.4, 0.7, 0.9, 1};
  double f[MX * MY];
  for (int j = 0; j < MY; j++) {
    for (int i = 0; i < MX; i++) {
      f[i + MX * j] = x[i] * x[i] + y[j];
    }
  }
  const char *names[] = {"lambda", "mu", "coef", "mesh", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  double *const lambda = REAL(SET_VECTOR_ELT(result, 0, Rf_allocVector(REALSXP, MX + 4)));
  double *const mu = REAL(SET_VECTOR_ELT(result, 1, Rf_allocVector(REALSXP, MY + 4)));
  double *const coef = REAL(SET_VECTOR_ELT(result, 2, Rf_allocMatrix(REALSXP, MX, MY)));
  double *const mesh =
      REAL(SET_VECTOR_ELT(result, 3, Rf_allocMatrix(REALSXP, MESH, MESH)));

  check(api, api->interp_knots(x, MX, DEGREE, lambda));
  check(api, api->interp_knots(y, MY, DEGREE, mu));
  const bsplinec_sites sites[] = {{{lambda, MX + 4, DEGREE}, x, MX},
                                  {{mu, MY + 4, DEGREE}, y, MY}};
  const size_t bytes = api->interp_workspace(sites, 2);
  check(api, api->interp(sites, 2, f, coef, R_alloc(bytes, 1), bytes));

  static const double mesh_x[MESH] = {1, 1.2, 1.4, 1.6, 1.8, 2};
  static const double mesh_y[MESH] = {0, 0.2, 0.4, 0.6, 0.8, 1};
  const bsplinec_axis axes[] = {{sites[0].knots, mesh_x, 0, BSPLINEC_OUTSIDE_ERROR},
                                {sites[1].knots, mesh_y, 0, BSPLINEC_OUTSIDE_ERROR}};
  const size_t counts[] = {MESH, MESH};
  check(api, api->mesh(axes, 2, coef, counts, mesh));
  UNPROTECT(1);
  return result;
}
