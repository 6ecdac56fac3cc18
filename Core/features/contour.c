/* Contours: h = f - level. */
#include "features/features.h"

enum { FIELD_COUNT = 1, DERIVATIVES = 0 };

#if defined(MFA_ISA)
#include "kernels/product.h"
#include "kernels/sample.h"

INLINE sample sample_of(const mfa_evaluator *e, const vec at[2], const vec *f, const vec *g) {
  (void)at, (void)g;
  return (sample){
      f[MFA_F] + (e->offset[0] - e->level), f[MFA_FU], f[MFA_FV], {splat(e->level)}, {{0}}, {0}};
}

/* There is nothing to multiply: `build` shifts the field's own patch. */
INLINE void multiply(int p, const mfa_bezier_forms fields[2], const mfa_metric *metric, double *h) {
  (void)p, (void)fields, (void)metric, (void)h;
}

#include "kernels/point.h"
MFA_DEFINE_FEATURE_KERNELS(contour);

#else
#include "features/zero/ball.h"

static int order(int f, int g) {
  (void)g;
  return f + 1;
}

static void set_units(mfa_zero *zero) { zero->residual_unit = zero->field[0]->unit; }

static void build(const mfa_zero *zero, mfa_span *span) {
  const double shift = span->evaluator.offset[0] - span->evaluator.level;
  for (int k = 0; k < zero->order * MFA_MAX_ORDER; k++)
    span->h[k] = span->field[0].bezier[k] + shift;
  span->roundoff = span->even_roundoff =
      span->field[0].roundoff[MFA_F] + 2 * DBL_EPSILON * fabs(shift);
  span->scale = 0;
}

MFA_DECLARE_FEATURE_KERNELS(contour);
#define OF_THE_FIELD                                                                               \
  .field_count = FIELD_COUNT, .derivatives = DERIVATIVES, .order = order, .set_units = set_units,  \
  .kernels = MFA_FEATURE_KERNELS(contour)

const mfa_feature_rules mfa_surface_field_rules = {OF_THE_FIELD,
                                                   .on_surface = &mfa_surface_field_rules};

const mfa_feature_rules mfa_contour_rules = {
    OF_THE_FIELD,
    .build = build,
    .name = "contours",
    .has_levels = true,
    .criticals = MFA_CRITICALS_SINGULAR,
    .singular_type = MFA_NODE_DEGENERATE,
    .why_flat =
        "the field equals the level there (it is constant, or has a plateau at that level)"};
#endif
