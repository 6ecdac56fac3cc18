/* First-order Taylor models, for a vector of boxes. With u and v from -1 to 1 across its box, a
 * quantity is within `error` of mid + x u + y v. */
#pragma once

#include "kernels/sample.h"

typedef struct form {
  vec mid, x, y, error;
} form;

/* What a feature gives on a vector of boxes. */
typedef struct enclosed {
  form h, label[2]; /* each up to a positive factor */
  form pair[2][2];  /* for each label, two functions that both vanish wherever it changes */
} enclosed;

INLINE vec swing(form a) { return vabs(a.x) + vabs(a.y) + a.error; }

INLINE form sum(form a, form b) {
  return (form){a.mid + b.mid, a.x + b.x, a.y + b.y, a.error + b.error};
}

INLINE form scaled(double by, form a) {
  return (form){by * a.mid, by * a.x, by * a.y, __builtin_fabs(by) * a.error};
}

INLINE form negated(form a) { return (form){-a.mid, -a.x, -a.y, a.error}; }

/* c + a b */
INLINE form add_product(form c, form a, form b) {
  return (form){c.mid + a.mid * b.mid, c.x + a.mid * b.x + b.mid * a.x,
                c.y + a.mid * b.y + b.mid * a.y,
                c.error + vabs(a.mid) * b.error + vabs(b.mid) * a.error + swing(a) * swing(b)};
}

INLINE form product(form a, form b) {
  const vec nothing = splat(-0.0); /* which the compiler may leave out of a sum, unlike 0 */
  return add_product((form){nothing, nothing, nothing, nothing}, a, b);
}

/* a b + c d, and a b - c d */
INLINE form dot(form a, form b, form c, form d) { return add_product(product(a, b), c, d); }
INLINE form det(form a, form b, form c, form d) { return dot(a, b, negated(c), d); }

/* One component of the gradient (x, y), raised by a metric whose relative noise is `slack`. */
INLINE form raised(const mfa_metric *m, double slack, int axis, form x, form y) {
  const double own = axis ? m->yy : m->xx;
  const form along = axis ? y : x, across = axis ? x : y;
  form r = sum(scaled(own, along), scaled(m->xy, across));
  r.error += slack * own * vabs(along.mid) + slack * m->per_area * vabs(across.mid);
  return r;
}

/* The squared length of a gradient. It is convex, so it lies above its tangent plane. */
INLINE form squared(const mfa_metric *m, double slack, form x, form y) {
  const vec p = m->xx * x.mid + m->xy * y.mid, q = m->xy * x.mid + m->yy * y.mid;
  const vec a = swing(x), b = swing(y), mid = p * x.mid + q * y.mid;
  const vec above = (m->xx / 2 * a + __builtin_fabs(m->xy) * b) * a + m->yy / 2 * b * b;
  return (form){mid + above, 2 * (p * x.x + q * y.x), 2 * (p * x.y + q * y.y),
                2 * (vabs(p) * x.error + vabs(q) * y.error + slack * mid) + above};
}
