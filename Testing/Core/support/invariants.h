/* What must hold of any certified graph. Each returns null, or what is wrong. */
#pragma once

#include "support.h"

typedef struct subject {
  mfa_feature feature;
  const mfa_field *f, *g;
  double level;
  int steps;
  mfa_classification classification;
  bool masked;
  bool thin;  /* it has spans so thin that the parameters' own rounding shows */
  bool noisy; /* its noise reaches far enough to move points on knot lines and around junctions */
} subject;

/* Valence, segment lengths, distance to the curve, no crossing segments, and none in a mask. The
 * field's geometry must be the identity. */
const char *find_fault(const subject *s, const curves *c);
/* Each inner point of a certified arc has the arc's class, by the paper's formulas. */
const char *find_wrong_class(const subject *s, const curves *c);
/* The same numbers of arcs in each class, and of nodes of each type. */
const char *find_other_classes(const curves *a, const curves *b);
/* Every sign change of h on a probe grid has a curve beside it. */
const char *find_missed_piece(const subject *s, const curves *c);
/* Whether a point of a denser drawing is further than `limit` spans from every segment. */
const char *find_stray_point(const subject *s, const curves *c, const curves *dense, double limit);
