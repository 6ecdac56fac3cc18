/* Writes an overlay as a spline. It is one smooth rational function in each cell between knots, so
 * each cell gets Bezier pieces of its own that interpolate it. They take the same values on a side
 * that they share unless the overlay jumps there, and then they jump too. */
#include "base/numeric.h"
#include "file/overlay.h"
#include "kernels/kernels.h"
#include "spline/spans.h"

#include <string.h>

/* Of a component's range. The error is only sampled, so this leaves room below the 1e-6 promised.
 */
#define TOLERANCE 3e-7
/* Of the largest value: a smaller error or jump is rounding. */
#define ROUNDING 1e-13

enum {
  EXTRA_DEGREE = 3, /* over the overlay's own; most rational cells then need few pieces */
  MOST_PIECES = 64, /* along one side of a cell */
  MOST_PASSES = 12, /* one to find the range, and then up to MOST_PIECES, with some to spare */
  MOST_NODES = 2 * MFA_MAX_DEGREE + 1
};

typedef struct cell_line {
  double from, to;
  size_t pieces, first_piece;
  bool too_coarse;
} cell_line;

typedef struct converter {
  mfa_overlay *overlay;
  size_t axis[3]; /* the result's u and v, and then the one that is sliced */
  double slice, slice_cell;
  size_t degree, width; /* the net is `width` wide, with degree + 1 for each piece */
  /* Chebyshev's extrema in 0 to 1. Pieces interpolate at the even ones, and are checked at all. */
  double node[MOST_NODES], bernstein[MOST_NODES][MFA_MAX_ORDER],
      inverse[MFA_MAX_ORDER][MFA_MAX_ORDER];
  MFA_ARRAY(cell_line) cells[2];
  mfa_terms terms;
  MFA_ARRAY(double) basis; /* of each term, at the nodes along u and then v */
  double *tolerance;       /* for each component */
  mfa_conversion *out;
} converter;

static void prepare_nodes(converter *c) {
  const size_t q = c->degree;
  double matrix[MFA_MAX_ORDER][MFA_MAX_ORDER];
  for (size_t k = 0; k <= 2 * q; k++) {
    const double t = c->node[k] = (1 - cos(MFA_PI * (double)k / (double)(2 * q))) / 2;
    for (size_t i = 0; i <= q; i++) {
      c->bernstein[k][i] = mfa_binomials[q][i] * pow(t, (double)i) * pow(1 - t, (double)(q - i));
      if (k % 2 == 0) {
        matrix[k / 2][i] = c->bernstein[k][i];
        c->inverse[k / 2][i] = k / 2 == i;
      }
    }
  }
  /* The matrix is totally positive, so elimination needs no pivots. */
  for (size_t k = 0; k <= q; k++)
    for (size_t row = 0; row <= q; row++) {
      const double factor = (matrix[row][k] - (row == k)) / matrix[k][k];
      double from[2][MFA_MAX_ORDER];
      memcpy(from[0], matrix[k], sizeof from[0]);
      memcpy(from[1], c->inverse[k], sizeof from[1]);
      for (size_t i = 0; i <= q; i++) {
        matrix[row][i] -= factor * from[0][i];
        c->inverse[row][i] -= factor * from[1][i];
      }
    }
}

/* A term's B-spline along one axis, as the polynomial that it is around `inside`. */
static double b_spline(const mfa_overlay *o, const mfa_term *term, size_t a, double inside,
                       double t) {
  double knot[MFA_MAX_ORDER + 1] = {0}, value[MFA_MAX_ORDER] = {0};
  const size_t p = o->degree[a];
  for (size_t k = 0; k < p + 2; k++)
    knot[k] = o->knots[a][term->knots->at[a][k]];
  for (size_t k = 0; k <= p; k++)
    value[k] = knot[k] <= inside && inside < knot[k + 1];
  for (size_t d = 1; d <= p; d++)
    for (size_t k = 0; k + d <= p; k++)
      value[k] = (value[k] == 0 ? 0 : value[k] * (t - knot[k]) / (knot[k + d] - knot[k])) +
                 (value[k + 1] == 0
                      ? 0
                      : value[k + 1] * (knot[k + d + 1] - t) / (knot[k + d + 1] - knot[k + 1]));
  return value[0];
}

static double piece_start(const cell_line *cell, size_t piece) {
  const double t = (double)piece / (double)cell->pieces;
  return (1 - t) * cell->from + t * cell->to;
}

/* The terms' basis along one axis of a piece. Along u it includes that of the sliced axis. */
static void fill_basis(converter *c, size_t a, const cell_line *cell, size_t piece) {
  const double from = piece_start(cell, piece), to = piece_start(cell, piece + 1);
  for (size_t n = 0; n < c->terms.count; n++) {
    const mfa_term *term = &c->terms.at[n];
    const double across = a == 0 && c->overlay->dimension == 3
                              ? b_spline(c->overlay, term, c->axis[2], c->slice_cell, c->slice)
                              : 1;
    for (size_t k = 0; k <= 2 * c->degree; k++)
      c->basis.at[(2 * n + a) * MOST_NODES + k] =
          across * b_spline(c->overlay, term, c->axis[a], (cell->from + cell->to) / 2,
                            (1 - c->node[k]) * from + c->node[k] * to);
  }
}

/* False if some node has no term. */
static bool sample(const converter *c, size_t component, double f[MOST_NODES][MOST_NODES]) {
  for (size_t j = 0; j <= 2 * c->degree; j++)
    for (size_t i = 0; i <= 2 * c->degree; i++) {
      double sum = 0, weights = 0;
      for (size_t n = 0; n < c->terms.count; n++) {
        const double weight =
            c->basis.at[2 * n * MOST_NODES + i] * c->basis.at[(2 * n + 1) * MOST_NODES + j];
        sum += weight * c->terms.at[n].values[component];
        weights += weight;
      }
      if (!isfinite(f[j][i] = sum / weights))
        return false;
    }
  return true;
}

/* Writes a piece's control values, and returns its error. `sum` gains its squares. */
static double interpolate(const converter *c, double f[MOST_NODES][MOST_NODES], double *net,
                          mfa_fit_report *sum) {
  const size_t q = c->degree, step = c->overlay->components;
  double half[MOST_NODES][MFA_MAX_ORDER] = {{0}}, control[MFA_MAX_ORDER][MFA_MAX_ORDER] = {{0}},
         worst = 0;
  for (size_t j = 0; j <= q; j++)
    for (size_t i = 0; i <= q; i++)
      for (size_t k = 0; k <= q; k++) /* less one value, so that a constant stays exact */
        half[j][i] += c->inverse[i][k] * (f[2 * j][2 * k] - f[0][0]);
  for (size_t j = 0; j <= q; j++)
    for (size_t i = 0; i <= q; i++) {
      for (size_t k = 0; k <= q; k++)
        control[j][i] += c->inverse[j][k] * half[k][i];
      net[(j * c->width + i) * step] = f[0][0] + control[j][i];
    }
  memset(half, 0, sizeof half);
  for (size_t j = 0; j <= 2 * q; j++) {
    for (size_t i = 0; i <= q; i++)
      for (size_t k = 0; k <= q; k++)
        half[j][i] += c->bernstein[j][k] * control[k][i];
    for (size_t i = 0; i <= 2 * q; i++) {
      double miss = f[0][0] - f[j][i];
      for (size_t k = 0; k <= q; k++)
        miss += c->bernstein[i][k] * half[j][k];
      worst = mfa_max(worst, isnan(miss) ? INFINITY : fabs(miss));
      sum->rms_error += miss * miss;
      sum->known++;
      sum->low = mfa_min(sum->low, f[j][i]);
      sum->high = mfa_max(sum->high, f[j][i]);
    }
  }
  sum->max_error = mfa_max(sum->max_error, worst);
  return worst;
}

static mfa_status convert_cell(converter *c, cell_line *u, cell_line *v, mfa_error *error) {
  const size_t order = c->degree + 1, components = c->overlay->components;
  double middle[MFA_MAX_DIMENSION], f[MOST_NODES][MOST_NODES] = {{0}};
  middle[c->axis[0]] = (u->from + u->to) / 2;
  middle[c->axis[1]] = (v->from + v->to) / 2;
  middle[c->axis[2]] = c->slice_cell;
  if (!mfa_overlay_terms(c->overlay, middle, &c->terms) ||
      !MFA_RESERVE(c->basis, 2 * (size_t)MOST_NODES * c->terms.count))
    return MFA_NO_MEMORY(error);
  for (size_t j = 0; j < v->pieces; j++) {
    fill_basis(c, 1, v, j);
    for (size_t i = 0; i < u->pieces; i++) {
      fill_basis(c, 0, u, i);
      double *net = c->out->values +
                    ((v->first_piece + j) * c->width + u->first_piece + i) * order * components;
      for (size_t k = 0; k < components; k++) {
        if (!sample(c, k, f))
          return MFA_FAIL(error, MFA_INVALID,
                          "the file is corrupt: its patches leave a part of the domain undefined");
        if (!(interpolate(c, f, net + k, &c->out->reports[k]) <= c->tolerance[k]))
          u->too_coarse = v->too_coarse = true;
      }
    }
  }
  return MFA_OK;
}

static double rounding_of(const mfa_fit_report *report) {
  return ROUNDING * mfa_max(fabs(report->low), fabs(report->high));
}

static mfa_status too_intricate(mfa_error *error) {
  return MFA_FAIL(error, MFA_TOO_LARGE,
                  "the overlays are too intricate, or their values too large, to be written as one "
                  "spline within 1e-6 of their range");
}

/* Converts every cell, after halving the pieces that were too coarse. */
static mfa_status convert_cells(converter *c, double most, bool *good, mfa_error *error) {
  const size_t components = c->overlay->components;
  size_t finest = 1;
  for (size_t a = 0; a < 2; a++) {
    size_t pieces = 0;
    for (cell_line *cell = c->cells[a].at; cell < c->cells[a].at + c->cells[a].count; cell++) {
      *cell = (cell_line){cell->from, cell->to, cell->pieces << cell->too_coarse, pieces, false};
      pieces += cell->pieces;
      finest = mfa_max_size(finest, cell->pieces);
    }
    c->out->axis[a] = (mfa_axis){(int)c->degree, pieces * (c->degree + 1), NULL};
  }
  c->width = c->out->axis[0].count;
  if (finest > MOST_PIECES ||
      (double)c->width * (double)c->out->axis[1].count * (double)components > most)
    return too_intricate(error);
  free(c->out->values);
  if (!MFA_NEW(c->out->values, c->width * c->out->axis[1].count * components))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < components; k++)
    c->out->reports[k] = (mfa_fit_report){.fill_value = NAN,
                                          .suspect_value = NAN,
                                          .tolerance_met = true,
                                          .low = INFINITY,
                                          .high = -INFINITY};
  for (size_t j = 0; j < c->cells[1].count; j++)
    for (size_t i = 0; i < c->cells[0].count; i++)
      MFA_TRY(convert_cell(c, &c->cells[0].at[i], &c->cells[1].at[j], error));
  *good = true;
  for (size_t k = 0; k < components; k++) {
    mfa_fit_report *report = &c->out->reports[k];
    report->rms_error = sqrt(report->rms_error / (double)report->known);
    report->range = report->high - report->low;
    c->tolerance[k] = mfa_max(TOLERANCE * report->range, rounding_of(report));
    *good &= report->max_error <= c->tolerance[k];
  }
  return MFA_OK;
}

/* Whether line k of the net along an axis differs from the one before. */
static bool jumps(const converter *c, size_t a, size_t k) {
  const size_t components = c->overlay->components;
  const size_t across = (a ? c->width : 1) * components, along = (a ? 1 : c->width) * components;
  for (size_t line = 0; line < c->out->axis[1 - a].count; line++)
    for (size_t m = 0; m < components; m++) {
      const double *value = c->out->values + k * across + line * along + m;
      if (fabs(*value - *(value - across)) > rounding_of(&c->out->reports[m]))
        return true;
    }
  return false;
}

/* Gives an axis its knots, and lists the lines of the net that remain: neighbours that do not jump
 * share one. */
static size_t write_knots(const converter *c, size_t a, size_t *kept) {
  double *knot = c->out->knots[a];
  size_t count = 0;
  for (const cell_line *cell = c->cells[a].at; cell < c->cells[a].at + c->cells[a].count; cell++)
    for (size_t piece = 0; piece < cell->pieces; piece++) {
      const size_t first = (cell->first_piece + piece) * (c->degree + 1);
      for (size_t k = first > 0 && !jumps(c, a, first); k <= c->degree; k++) {
        knot[count] = piece_start(cell, piece);
        kept[count++] = first + k;
      }
    }
  for (size_t k = 0; k <= c->degree; k++)
    knot[count + k] = 1;
  return count;
}

static bool join_pieces(const converter *c) {
  mfa_conversion *out = c->out;
  const size_t components = c->overlay->components;
  size_t *kept[2] = {NULL, NULL}, count[2] = {0, 0};
  bool ok = true;
  for (size_t a = 0; ok && a < 2; a++) {
    ok = MFA_NEW(kept[a], out->axis[a].count) &&
         MFA_NEW(out->knots[a], out->axis[a].count + c->degree + 1);
    count[a] = ok ? write_knots(c, a, kept[a]) : 0;
  }
  for (size_t j = 0; j < count[1]; j++)
    for (size_t i = 0; i < count[0]; i++)
      memmove(out->values + (j * count[0] + i) * components,
              out->values + (kept[1][j] * c->width + kept[0][i]) * components,
              components * sizeof(double));
  for (size_t a = 0; a < 2; a++) {
    out->axis[a] = (mfa_axis){(int)c->degree, count[a], out->knots[a]};
    free(kept[a]);
  }
  return ok;
}

static mfa_status convert(converter *c, double most, mfa_error *error) {
  const mfa_overlay *o = c->overlay;
  if (!MFA_NEW(c->out->reports, o->components) || !MFA_NEW(c->tolerance, o->components))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < o->components; k++)
    c->tolerance[k] = INFINITY; /* until the range is known */
  for (size_t a = 0; a < o->dimension; a++) {
    const double *knots = o->knots[c->axis[a]];
    for (size_t k = 1; k < o->knot_count[c->axis[a]]; k++) {
      if (knots[k] == knots[k - 1])
        continue;
      if (knots[k] - knots[k - 1] <= MOST_PIECES * MFA_SAME_KNOT)
        return MFA_FAIL(error, MFA_INVALID, "the file is corrupt: two knots nearly coincide");
      if (a == 2 && knots[k - 1] <= c->slice)
        c->slice_cell = (knots[k - 1] + knots[k]) / 2;
      if (a < 2 && !MFA_PUSH(c->cells[a], (cell_line){knots[k - 1], knots[k], 1, 0, false}))
        return MFA_NO_MEMORY(error);
    }
  }
  prepare_nodes(c);
  bool good = false;
  for (int pass = 0; pass < MOST_PASSES && !good; pass++)
    MFA_TRY(convert_cells(c, most, &good, error));
  if (!good)
    return too_intricate(error);
  return join_pieces(c) ? MFA_OK : MFA_NO_MEMORY(error);
}

mfa_status mfa_overlay_convert(mfa_overlay *overlay, int axis, double t, double most,
                               mfa_conversion *result, mfa_error *error) {
  const size_t sliced = overlay->dimension == 3 ? (size_t)axis : 2;
  converter c = {.overlay = overlay,
                 .axis = {sliced == 0, 1 + (sliced < 2), sliced},
                 .slice = t,
                 .out = result};
  c.degree = mfa_min_size(MFA_MAX_DEGREE, EXTRA_DEGREE + mfa_max_size(overlay->degree[c.axis[0]],
                                                                      overlay->degree[c.axis[1]]));
  const mfa_status status = convert(&c, most, error);
  free(c.cells[0].at);
  free(c.cells[1].at);
  free(c.terms.at);
  free(c.basis.at);
  free(c.tolerance);
  return status;
}
