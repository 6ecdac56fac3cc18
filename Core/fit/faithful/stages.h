/* These are the stages of the faithful fit of one field, in their order. */
#pragma once

#include "fit/faithful/limits.h"
#include "fit/shared/design.h"
#include "fit/shared/solve.h"
#include "kernels/kernels.h"
#include "spline/spans.h"

/* One end of an axis, continued by extrapolated lines. If the samples there are a tail, their
 * extrapolated values let the spline go on past the border as if there were none. */
enum { MFA_END_EXTENSION = MFA_MAX_DEGREE, MFA_END_LINES = MFA_END_EXTENSION + MFA_MAX_STENCIL };
typedef struct mfa_end {
  double at[MFA_END_LINES]; /* the extrapolated lines and then the grid's, as distances inwards */
  size_t count;             /* of the control points that have a knot on the border */
  double depth[MFA_MAX_DEGREE]; /* their distances from it, in samples */
  double weight[MFA_MAX_DEGREE][MFA_END_LINES];
} mfa_end;

/* What all fields of a grid share. It depends on the grid's lines alone. Of a surface's third axis,
 * it has only the design. */
typedef struct mfa_scheme {
  const mfa_layout *grid;
  int degree; /* of the spans' Bezier forms */
  mfa_rules rules[3];
  mfa_end ends[3][2];              /* by axis, then low and high */
  mfa_design design[3], midway[3]; /* the basis at the lines, and midway between them */
  mfa_spans spans[3];
  /* The least and the greatest Bezier coefficient of each basis function on each span, by axis:
   * [end][function * (spans + MFA_MAX_WIDTH) + span]. */
  double *hull[3][2];
  mfa_kernels kernels;
  const mfa_runtime *runtime;
} mfa_scheme;

/* A net on its way. All values are over the field's unit. */
typedef struct mfa_draft {
  const mfa_scheme *scheme;
  const uint8_t *known; /* of the samples; null if all are */
  mfa_limits range;     /* of the known samples */
  mfa_limits limits;
  const double *samples; /* in units of their own; see mfa_draft_sample */
  double scale;
  double *filled;  /* holds them if some are missing, with extrapolated values in their place */
  size_t count[3]; /* control points */
  /* The plain net is the samples, interpolated linearly at the control points. Its spline has no
   * feature that they lack, but it is blurred. The control values are the plain ones plus a
   * correction, of which the trusted part is that which smooth samples vouch for. */
  double *plain, *control, *trusted;
  double progress[2]; /* from and to */
} mfa_draft;

static inline double mfa_draft_sample(const mfa_draft *draft, size_t n) {
  return draft->samples[n] * draft->scale;
}
static inline size_t mfa_draft_size(const mfa_draft *draft) {
  return mfa_net_size(draft->scheme->design);
}
static inline int mfa_draft_dimension(const mfa_draft *draft) {
  return mfa_layout_dimension(draft->scheme->grid);
}

/* Knots lie at the lines for an odd degree, and midway between them for an even one. */
static inline size_t mfa_faithful_spans(size_t lines, int degree) {
  return lines - (size_t)degree % 2;
}
void mfa_faithful_knots(const double *at, size_t lines, int degree, double *knots);
/* Free the two arrays even on failure, which is only for want of memory. */
bool mfa_rules_create(const mfa_axis *axis, const mfa_layout *grid, int a, bool smoothed,
                      mfa_rules *rules);
void mfa_end_create(int degree, const double *at, size_t lines, bool high, mfa_end *end);

/* Fills the three nets, one axis after the other. */
mfa_status mfa_correct(const mfa_draft *draft, mfa_error *error);
/* Moves control values until the spline just reaches the narrow peaks and pits. A peak and a pit
 * beside it pull against each other, so one round is not enough. */
enum { MFA_PEAK_ROUNDS = 4 };
/* In lines: beyond this, a grid's end has no effect on its fit. */
static inline size_t mfa_faithful_reach(int degree) {
  enum { EXACT_BEYOND = 3 };
  const size_t p = (size_t)degree, correction = p + MFA_DOUBT_ORDER + 1;
  return EXACT_BEYOND + correction + MFA_PEAK_ROUNDS * (p / 2 + 1);
}
mfa_status mfa_reach_peaks(const mfa_draft *draft, mfa_error *error);
/* Takes corrections back until no span overshoots its samples, or turns where they do not. */
mfa_status mfa_limit_corrections(const mfa_draft *draft, mfa_error *error);

/* Rows of a net or a grid that make one task. Those of a volume are counted through all its layers.
 */
enum { MFA_BAND = 16 };
static inline size_t mfa_bands(size_t rows) { return (rows + MFA_BAND - 1) / MFA_BAND; }
