/* Writes splines in a finer basis, without changing them. */
#pragma once

#include "spline/axis.h"

/* The smallest basis that holds all the given ones, which cover the same interval: the highest
 * degree, and every knot as often as its smoothness needs. Returns the knots, for the caller to
 * free, or null for want of memory. */
double *mfa_common_axis(const mfa_axis *axes, size_t count, mfa_axis *common);

/* Converts control values whose entries lie `stride` apart, in and out. False for want of memory.
 */
bool mfa_refine(const mfa_axis from[3], const double *in, size_t in_stride, const mfa_axis to[3],
                double *out, size_t out_stride);
