#include "features/zero/span.h"

/* A derivative over a span has about this many times the rounding error of what it is taken of. */
#define GAIN 4.0

/* Turns the powers into those of a cell with these sides, and measures them. The rounding error
 * must hold each derivative's relative error. */
static void finish(const mfa_zero *zero, const double side[2], mfa_span *span) {
  mfa_evaluator *e = &span->evaluator;
  mfa_span_surface *s = &span->surface;
  const double x = 1 / side[0], y = 1 / side[1],
               factor[MFA_METRIC_PARTS] = {x * x, x * y, y * y, 1};
  s->per_cell *= x * y;
  for (int c = 0; c < MFA_METRIC_PARTS; c++) {
    _Alignas(64) double bound[MFA_FIELD_PATCH];
    for (int k = 0; k < (zero->degree + 1) * MFA_MAX_ORDER; k++)
      e->surface[c][k] *= factor[c];
    mfa_bound_powers(zero, e->surface[c], bound);
    s->scale[c] = s->size[c][MFA_F] = bound[0];
    s->size[c][MFA_FU] = bound[1];
    s->size[c][MFA_FV] = bound[MFA_MAX_ORDER];
  }
  s->scale[MFA_B] = sqrt(s->scale[MFA_A] * s->scale[MFA_C]);
  for (int k = 0; k < MFA_METRIC_PARTS * MFA_FUUU; k++)
    s->roundoff[k / MFA_FUUU][k % MFA_FUUU] = s->slack[k % MFA_FUUU] * s->scale[k / MFA_FUUU];
  const double w = mfa_max(e->surface[MFA_W][0], DBL_EPSILON * s->scale[MFA_W]);
  const double a = fabs(e->surface[MFA_A][0]), b = e->surface[MFA_B][0],
               c = fabs(e->surface[MFA_C][0]);
  e->metric = (mfa_metric){a / w, b / w, c / w, sqrt(fabs(a * c - b * b)) / w};
}

void mfa_surface_load(const mfa_zero *zero, mfa_span *span) {
  const mfa_metric_net *net = &zero->metric;
  const size_t i = span->index[0], j = span->index[1];
  const double(*control)[MFA_METRIC_PARTS] =
      (const double(*)[MFA_METRIC_PARTS])net->control + j * net->axis[0].count + i;
  for (int c = 0; c < MFA_METRIC_PARTS; c++) {
    _Alignas(64) double window[MFA_FIELD_PATCH] = {0};
    for (size_t y = 0; y <= MFA_METRIC_DEGREE; y++)
      for (size_t x = 0; x <= MFA_METRIC_DEGREE; x++)
        window[y * MFA_MAX_ORDER + x] = control[y * net->axis[0].count + x][c] - control[0][c];
    zero->algebra->transform(window, net->spans[0].basis[i].taylor, net->spans[1].basis[j].taylor,
                             span->evaluator.surface[c]);
    span->evaluator.surface[c][0] += control[0][c];
  }
  /* A tangent is a difference of points, so it has their rounding over their distance. */
  const double shortest = mfa_min(sqrt(fabs(span->evaluator.surface[MFA_C][0])) * span->length[0],
                                  sqrt(fabs(span->evaluator.surface[MFA_A][0])) * span->length[1]);
  const double slack = mfa_min(
      MFA_CONTROL_ROUNDING * (1 + net->magnitude / zero->length_unit / shortest), FLT_EPSILON);
  mfa_span_surface *s = &span->surface;
  for (int k = 0; k < MFA_FUUU; k++)
    s->slack[k] = slack * (k == MFA_F ? 1 : k < MFA_FUU ? GAIN : GAIN * GAIN);
  s->error = net->error[j * net->spans[0].count + i];
  s->per_cell = 1;
  finish(zero, span->length, span);
}

void mfa_surface_part(const mfa_zero *zero, const mfa_span *span, const double centre[2],
                      const double size[2], mfa_span *part) {
  part->surface = span->surface;
  for (int c = 0; c < MFA_METRIC_PARTS; c++)
    mfa_shift_powers(zero, span->evaluator.surface[c], centre, size, part->evaluator.surface[c]);
  for (int order = 1, k = MFA_FU; order <= 2; order++)
    for (int j = 0; j <= order; j++)
      part->surface.slack[k++] *= pow(size[0], order - j) * pow(size[1], j);
  finish(zero, size, part);
}
