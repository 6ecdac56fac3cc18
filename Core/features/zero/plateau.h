/* Gives an outline to each plateau at a contour's level. f - level vanishes all over one, so it has
 * no curve to find, and the spline leaves it only gradually, some samples away from its rim. For
 * that level alone, its control values are moved to one side and those of its rim made alike. The
 * contour of the result is its outline, and passes between the two. */
#pragma once

#include "base/array.h"
#include "base/numeric.h"
#include "spline/field.h"

typedef struct mfa_plateau {
  double level;
  double sign; /* of the side that its outline faces */
  double step; /* the mean, from it to its rim on that side */
  double
      room[2]; /* how far a control value may go down or up: no contour of another level is met */
} mfa_plateau;

/* Starts out as all zeros. */
typedef struct mfa_plateaus {
  uint8_t *at_level; /* for each level, whether it has one; null if none has */
  const double *levels;
  size_t level_count;
  uint32_t
      *member; /* for each control point: 0, or its plateau's place + 1. Null if there is none */
  MFA_ARRAY(mfa_plateau) list;
} mfa_plateaus;

/* The levels ascend. Free the result even on failure, which is for want of memory. An exchange of
 * the halo, which gives up if a plateau runs from a rank's own spans to the end of its window. */
bool mfa_find_plateaus(const mfa_field *field, const double *levels, size_t count, mfa_halo *halo,
                       mfa_plateaus *plateaus);
void mfa_plateaus_free(mfa_plateaus *plateaus);

/* What to add to a control value for the contour at a level. */
double mfa_plateau_move(const mfa_field *field, const mfa_plateaus *plateaus, double level,
                        size_t i, size_t j);

static inline bool mfa_has_plateau(const mfa_plateaus *plateaus, double level) {
  return plateaus->at_level &&
         plateaus->at_level[mfa_search(plateaus->levels, plateaus->level_count, level)];
}
