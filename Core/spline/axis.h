/* Checks and evaluates the B-spline basis along one axis. */
#pragma once

#include "base/error.h"
#include "base/numeric.h"

typedef struct mfa_axis {
  int degree;
  size_t count;        /* control points */
  const double *knots; /* count + degree + 1 */
} mfa_axis;

/* The third axis of a surface, whose one function is 1. With it, code for volumes serves both. */
extern const mfa_axis MFA_FLAT_AXIS;

mfa_status mfa_axis_check(const mfa_axis *axis, size_t knot_count, char name, mfa_error *error);

bool mfa_axis_equal(const mfa_axis *a, const mfa_axis *b);

/* The first of the degree + 1 control points that act at t. */
size_t mfa_axis_first(const mfa_axis *axis, double t);

/* basis[k][i] is the k-th derivative at t of function first + i, for k below `orders`. */
void mfa_axis_basis(const mfa_axis *axis, size_t first, double t, int orders,
                    double basis[][MFA_MAX_ORDER]);

/* The weights of the control points from `first` on in the blossom of their polynomial, taken as
 * one of degree `count`, which may exceed the axis's. Blossoms give the control values in any
 * finer basis, so this is knot insertion, degree elevation and Bezier extraction in one. */
void mfa_axis_blossom(const mfa_axis *axis, size_t first, const double *arguments, int count,
                      double weights[MFA_MAX_ORDER]);

/* The parameter within the knots that stands for t. */
double mfa_axis_confine(const mfa_axis *axis, bool periodic, double t);

double mfa_axis_greville(const mfa_axis *axis, size_t index);

/* Sums a (degree + 1) x (degree + 1) window of a net against a row of weights for each axis. */
static inline double mfa_contract(const mfa_axis axis[2], const size_t first[2], const double *net,
                                  size_t stride, const double *along_u, const double *along_v) {
  double sum = 0;
  for (int j = 0; j <= axis[1].degree; j++) {
    const double *row = net + ((first[1] + (size_t)j) * axis[0].count + first[0]) * stride;
    double partial = 0;
    for (int i = 0; i <= axis[0].degree; i++)
      partial += along_u[i] * row[(size_t)i * stride];
    sum += along_v[j] * partial;
  }
  return sum;
}

/* The same with a third axis. */
static inline double mfa_contract3(const mfa_axis axis[3], const size_t first[3], const double *net,
                                   size_t stride, const double *const along[3]) {
  const size_t layer = axis[0].count * axis[1].count * stride;
  double sum = 0;
  for (size_t k = 0; k <= (size_t)axis[2].degree; k++)
    sum += along[2][k] *
           mfa_contract(axis, first, net + (first[2] + k) * layer, stride, along[0], along[1]);
  return sum;
}

/* The basis functions that act at a point, and their derivatives, along each axis. */
typedef struct mfa_basis_at {
  size_t first[3];
  double by[3][4][MFA_MAX_ORDER]; /* by axis, then the order of the derivative */
} mfa_basis_at;

static inline void mfa_axes_at(const mfa_axis *axis, int dimension, const double *t, int orders,
                               mfa_basis_at *basis) {
  basis->first[2] = 0;
  for (int a = 0; a < 3 && a < dimension; a++) {
    basis->first[a] = mfa_axis_first(&axis[a], t[a]);
    mfa_axis_basis(&axis[a], basis->first[a], t[a], orders, basis->by[a]);
  }
}

/* The derivative of a net's spline there, of order du by u, dv by v and dw by w. */
static inline double mfa_derivative(const mfa_axis *axis, int dimension, const mfa_basis_at *basis,
                                    const double *net, int du, int dv, int dw) {
  const double *const along[3] = {basis->by[0][du], basis->by[1][dv], basis->by[2][dw]};
  return dimension == 2 ? mfa_contract(axis, basis->first, net, 1, along[0], along[1])
                        : mfa_contract3(axis, basis->first, net, 1, along);
}
