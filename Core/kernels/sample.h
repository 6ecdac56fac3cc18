/* Holds the values that a feature gives at a vector of points. */
#pragma once

#include "kernels/jet.h"

#include <float.h>

typedef struct sample {
  vec h, hx, hy;
  vec value[2];
  vec label[2]; /* bit k of the class is set where label[k] is positive */
  vec strength;
} sample;

/* Lanes past the end hold stale numbers; they are given a harmless point that cannot move. */
INLINE vec load_used(const double *at, int used) {
  return choose(below(0, used), load(at), splat(0));
}

/* The inner product of two gradients. */
INLINE vec inner(const mfa_metric *m, vec ax, vec ay, vec bx, vec by) {
  return (m->xx * ax + m->xy * ay) * bx + (m->xy * ax + m->yy * ay) * by;
}
