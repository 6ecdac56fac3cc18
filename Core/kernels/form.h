/* Bounds quantities on a vector of boxes by first-order Taylor models. With u and v from -1 to 1
 * across its box, a quantity is within `error` of mid + x u + y v. */
#pragma once

#include "kernels/sample.h"

typedef struct form {
  vec mid, x, y, error;
} form;

typedef struct box_vector {
  const mfa_enclosure *span;
  const vec *centre, *radius;
} box_vector;

/* What a feature gives on a vector of boxes. */
typedef struct enclosed {
  form h, label[2]; /* each up to a positive factor */
  form pair[2][2];  /* for each label, two functions that both vanish wherever it changes */
  form also[2];     /* one more that does, or else 0 */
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

/* One component of the gradient (x, y), raised by a metric whose relative rounding error is
 * `slack`. */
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

/* A field's jet on boxes, to the third order at most. The sizes of its Taylor coefficients at a
 * box's centre make a polynomial whose derivatives at the radius bound the field's own, term by
 * term. */
INLINE void enclose_field(int p, int orders, bool with_value, const double *power,
                          const double *roundoff, const vec centre[2], const vec radius[2],
                          form *field) {
  static const double factorial[] = {1, 1, 2, 6};
  vec c[MFA_MAX_ORDER][MFA_MAX_ORDER], most[4][MFA_MAX_ORDER];
  UNROLL
  for (int j = 0; j <= p; j++) {
    vec row[MFA_MAX_ORDER];
    UNROLL
    for (int i = 0; i <= p; i++)
      row[i] = splat(power[j * MFA_MAX_ORDER + i]);
    taylor_shift(p, p, centre[0] - 0.5, row);
    UNROLL
    for (int i = 0; i <= p; i++)
      c[i][j] = row[i];
  }
  UNROLL
  for (int i = 0; i <= p; i++)
    taylor_shift(p, p, centre[1] - 0.5, c[i]);
  UNROLL
  for (int j = 0; j <= p; j++) {
    vec row[MFA_MAX_ORDER];
    UNROLL
    for (int i = 0; i <= p; i++)
      row[i] = vabs(c[i][j]);
    taylor_shift(p, orders, radius[0], row);
    UNROLL
    for (int a = 0; a <= orders; a++)
      most[a][j] = row[a];
  }
  UNROLL
  for (int a = 0; a <= orders; a++) {
    taylor_shift(p, orders - a, radius[1], most[a]);
    UNROLL
    for (int b = a == 0 && !with_value; a + b <= orders; b++) {
      const double by = factorial[a] * factorial[b];
      const vec x = a < p ? by * (a + 1) * radius[0] * c[a + 1][b] : splat(0);
      const vec y = b < p ? by * (b + 1) * radius[1] * c[a][b + 1] : splat(0);
      field[jet_index(a, b)] = (form){by * c[a][b], x, y,
                                      by * (most[a][b] - vabs(c[a][b])) - (vabs(x) + vabs(y)) +
                                          roundoff[jet_index(a, b)]};
    }
  }
}
