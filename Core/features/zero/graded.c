/* Keeps the derivatives accurate on very thin spans. A Bezier form holds a derivative only as a
 * difference of its coefficients, and across a span that is a millionth of its neighbours, rounding
 * is all that is left of the second one. So such a span starts from its Taylor coefficients, each
 * of which is rounded by its own size, and every derivative gets a Bezier form of its own. */
#include "base/numeric.h"
#include "features/zero/span.h"

enum { KEEP_ALL = -1 };

/* The Bezier form of f, or of its derivative by axis `by`. The terms that are constant along the
 * axis `varying` are left out, since they would only round its differences. */
static void bezier_form(const mfa_zero *zero, const double *power, int by, int varying,
                        double *out) {
  _Alignas(64) double terms[MFA_FIELD_PATCH] = {0};
  const int x = by == 0, y = by == 1;
  for (int j = varying == 1; j + y <= zero->degree; j++)
    for (int i = varying == 0; i + x <= zero->degree; i++)
      terms[j * MFA_MAX_ORDER + i] =
          power[(j + y) * MFA_MAX_ORDER + i + x] * (1 + x * i) * (1 + y * j);
  zero->algebra->transform(terms, zero->from_power, zero->from_power, out);
}

void mfa_graded_differentiate(const mfa_zero *zero, mfa_span *span, int which) {
  mfa_span_field *f = &span->field[which];
  double size[2];
  for (int a = 0; a < 2; a++) {
    bezier_form(zero, span->evaluator.power[which], a, KEEP_ALL, f->derivative[a]);
    const mfa_interval range = zero->field_patch->range(f->derivative[a]);
    size[a] = mfa_max(range.high, -range.low);
  }
  f->slope = (mfa_sizes){size[0], size[1]};
}

void mfa_graded_multiply(const mfa_zero *zero, mfa_span *span) {
  _Alignas(64) double patches[2][3][2][MFA_FIELD_PATCH];
  mfa_bezier_forms forms[2] = {0};
  for (int which = 0; which < zero->field_count; which++) {
    for (int form = 0; form < 3; form++)
      for (int a = 0; a < 2; a++) {
        bezier_form(zero, span->evaluator.power[which], form - 1, a, patches[which][form][a]);
        forms[which].varying[form][a] = patches[which][form][a];
      }
    forms[which].by_x = span->field[which].derivative[0];
    forms[which].by_y = span->field[which].derivative[1];
  }
  zero->point->multiply(forms, &span->evaluator.metric, span->h);
}

void mfa_shift_powers(const mfa_zero *zero, const double *power, const double centre[2],
                      const double size[2], double *shifted) {
  _Alignas(64) double shift[2][MFA_MAX_ORDER][MFA_MAX_ORDER] = {{{1}}, {{1}}};
  for (int a = 0; a < 2; a++)
    for (int k = 1; k <= zero->degree; k++)
      for (int i = 0; i <= k; i++)
        shift[a][k][i] =
            (centre[a] - 0.5) * shift[a][k - 1][i] + (i ? size[a] * shift[a][k - 1][i - 1] : 0);
  zero->algebra->transform(power, (double *)shift[0], (double *)shift[1], shifted);
}

void mfa_bound_powers(const mfa_zero *zero, const double *power, double *bound) {
  _Alignas(64) double sizes[MFA_FIELD_PATCH];
  for (int k = 0; k < (zero->degree + 1) * MFA_MAX_ORDER; k++)
    sizes[k] = k % MFA_MAX_ORDER <= zero->degree ? fabs(power[k]) : 0;
  zero->algebra->transform(sizes, zero->power_bounds, zero->power_bounds, bound);
}

void mfa_span_part(const mfa_zero *zero, const mfa_span *span, const mfa_box *box, mfa_span *part) {
  const double size[2] = {box->high[0] - box->low[0], box->high[1] - box->low[1]};
  const double centre[2] = {box->low[0] + size[0] / 2, box->low[1] + size[1] / 2};
  const mfa_metric *m = &span->evaluator.metric;
  const double area = size[0] * size[1];
  part->evaluator.metric = (mfa_metric){m->xx / mfa_square(size[0]), m->xy / area,
                                        m->yy / mfa_square(size[1]), m->per_area / area};
  part->graded = true;
  for (int which = 0; which < zero->field_count; which++) {
    mfa_shift_powers(zero, span->evaluator.power[which], centre, size,
                     part->evaluator.power[which]);
    for (int order = 0, k = 0; order <= zero->rules->derivatives; order++)
      for (int j = 0; j <= order; j++, k++)
        part->field[which].roundoff[k] =
            span->field[which].roundoff[k] * pow(size[0], order - j) * pow(size[1], j);
  }
  if (zero->metric.control)
    mfa_surface_part(zero, span, centre, size, part);
  mfa_span_build(zero, part);
}
