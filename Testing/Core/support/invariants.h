/* What must hold of any certified graph. Each returns null, or what is wrong. */
#pragma once

#include "support.h"

typedef struct subject {
  mfa_feature feature;
  const mfa_field *f, *g;
  double level;
  int steps;
} subject;

/* Valence, segment lengths, distance to the curve, and no crossing segments. The field's
 * geometry must be the identity. */
const char *find_fault(const subject *s, const curves *c);
/* Every sign change of h on a probe grid has a curve beside it. */
const char *find_missed_piece(const subject *s, const curves *c);
/* Whether a point of a denser drawing is further than `limit` spans from every segment. */
const char *find_stray_point(const subject *s, const curves *c, const curves *dense, double limit);
