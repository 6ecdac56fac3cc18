/* Each feature describes itself with these rules. The rest of the core reads this, and never asks
 * which feature it has.
 *
 * A feature's file is compiled once plainly, for these rules, and once for each instruction set
 * with MFA_ISA defined, for its kernels. For those it defines, before it includes kernels/point.h:
 *   FIELD_COUNT, DERIVATIVES  as below
 *   sample_of  h, its gradient, the labels and the strength, from the fields' jets and the metric
 *   multiply   the Bernstein coefficients of h, from those of the fields
 * One with labels also defines, before it includes kernels/label.h:
 *   enclose    h and the labels on boxes, as polynomials in the fields' derivatives
 *   SEARCHED_LABELS  as below */
#pragma once

#include "kernels/kernels.h"
#include "parallel/halo.h"

struct mfa_zero;
struct mfa_span;

/* What the curves do at a critical point of a field. */
typedef enum mfa_critical_role {
  MFA_CRITICALS_SINGULAR, /* nothing, unless h vanishes there; it is then a singular point */
  MFA_CRITICALS_PASSED,   /* one curve passes through each */
  MFA_CRITICALS_CROSSED   /* two curves cross at each */
} mfa_critical_role;

/* What an arc's significance is taken from. */
typedef enum mfa_weighing { MFA_UNWEIGHED, MFA_BY_BRANCHES, MFA_BY_REGIONS } mfa_weighing;

typedef struct mfa_feature_rules {
  const char *name; /* in the plural, for messages */
  int field_count;
  int derivatives; /* the highest in h; fields need one degree more */
  /* The number of Bernstein coefficients of h along each axis, for fields of these degrees. */
  int (*order)(int f, int g);
  /* h = f - level, for any number of levels. Spans are then filtered by the range of f. */
  bool has_levels;
  mfa_critical_role criticals;
  mfa_node_type singular_type; /* of a singular point of h that is no critical point */

  /* An arc's label has a bit for each of the two label functions. */
  unsigned class_bits;      /* those that make its class; 0 if it has no labels */
  int searched_labels;      /* the others change only at critical points */
  bool selects_classes;     /* whether the options' `classes` applies */
  uint8_t label_of_minimum; /* for a minimum that is on no arc */
  mfa_weighing weighing;
  /* Where h vanishes on a region, the curves on which the gradient does are still drawn. */
  bool has_level_crests;

  /* Sets the units of h and of the strength, from those of the fields and of length. */
  void (*set_units)(struct mfa_zero *zero);
  /* Fills in h on a loaded span, its rounding error and scale, and the labels' rounding error. */
  void (*build)(const struct mfa_zero *zero, struct mfa_span *span);

  /* The following may be null. */
  /* Tries to prove that h has one sign on a loaded span, for less than it costs to build h. It then
   * returns a value that h stays beyond, and leaves the span built but for h. Otherwise it gives 0.
   */
  double (*clearance)(const struct mfa_zero *zero, struct mfa_span *span);
  /* The error of h in a box, less the even rounding error, if that is smaller than on the whole
   * span. */
  double (*local_roundoff)(const struct mfa_zero *zero, const struct mfa_span *span,
                           const double low[2], const double high[2]);
  /* The half sides of a box around a regular critical point in which no label changes. */
  mfa_sizes (*constant_labels)(const struct mfa_zero *zero, const struct mfa_span *span,
                               const double at[2]);
  /* The error of h on a built span, if the fields' derivatives have these errors. */
  double (*error_of_h)(const struct mfa_zero *zero, const struct mfa_span *span,
                       double of[2][MFA_FUUU]);
  /* Of its scale: on the whole, h has been above this in the ordinary fields that were tried. */
  double usual_share;
  /* Whether the fields as a whole have no such curves to find. This uses the halo; may be
   * null. */
  bool (*find_degenerate)(const struct mfa_zero *zero, mfa_halo *halo, bool *degenerate);
  const char *why_degenerate;
  const char *why_flat;      /* why h vanishes on a region */
  const char *why_cancelled; /* why it nearly does */
  /* If h depends on the metric: the rules to follow in place of these where that varies. */
  const struct mfa_feature_rules *on_surface;
  /* If the kernels' h at a point is not the patch's: the factor between them. */
  double (*weight)(const struct mfa_zero *zero, const struct mfa_span *span, const double at[2]);
  /* Corrects the strengths of solved points, if the kernels' own are for flat geometry. */
  void (*restate_strengths)(const struct mfa_zero *zero, const struct mfa_span *span,
                            const mfa_lanes *lanes, size_t count);

  const mfa_feature_kernels *kernels[MFA_ISA_AVX512 + 1]; /* then by degree */
} mfa_feature_rules;
