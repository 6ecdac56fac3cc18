/* Seeded random pairs of splines. */
#pragma once

#include "support.h"

/* Generic models have no ties. The others are built to have many: they are symmetric about a knot
 * line or the middle of a span, or have small whole control values on even knots. */
typedef enum kind { GENERIC, SYMMETRIC, WHOLE, KINDS } kind;

/* What is done to a model of any kind. A grid's mask has its edges on the knot lines. */
typedef enum twist { PLAIN, MASK, GRID_MASK, THIN_SPANS, STRETCHED, OFFSET, TWISTS } twist;

typedef struct random_model {
  uint64_t state;
  kind kind;
  twist twist;
  spline f, g;
  double offset; /* is to be added to f, which rounds nothing */
} random_model;

void make_random_model(uint64_t seed, random_model *m);

static inline int random_below(random_model *m, int count) {
  return (int)(random_unit(&m->state) * count);
}

/* Both axes times a factor, and the values times another. A negative stretch mirrors u. */
spline spline_mapped(const spline *s, double stretch, double scale);
spline spline_shifted(const spline *s, double offset);
