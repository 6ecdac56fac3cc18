/* Provides small arithmetic, which the C library lacks or has only in slow, NaN-aware forms. */
#pragma once

#include "mfa/base.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#define MFA_PI 3.14159265358979323846
#define MFA_DEGREE (MFA_PI / 180)

/* The most control points that act on a span, along one axis. */
enum { MFA_MAX_ORDER = MFA_MAX_DEGREE + 1 };

typedef struct mfa_interval {
  double low, high;
} mfa_interval;

static inline bool mfa_excludes_zero(mfa_interval value, double roundoff) {
  return value.low > roundoff || value.high < -roundoff;
}

/* The next loop's iterations do not depend on each other. */
#ifdef __clang__
#define MFA_INDEPENDENT
#else
#define MFA_INDEPENDENT _Pragma("GCC ivdep")
#endif

/* Compiles a static function's loops for wider vectors too, and lets the loader pick a version.
 * Neither fuses operations, so both give the same bits. */
#if defined(MFA_X86_KERNELS) && defined(__GLIBC__)
#define MFA_WIDE_WHERE_POSSIBLE __attribute__((target_clones("avx2", "default")))
#else
#define MFA_WIDE_WHERE_POSSIBLE
#endif

static inline double mfa_min(double a, double b) { return a < b ? a : b; }
static inline double mfa_max(double a, double b) { return a > b ? a : b; }
static inline double mfa_clamp(double x, double low, double high) {
  return mfa_min(mfa_max(x, low), high);
}
static inline size_t mfa_min_size(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t mfa_max_size(size_t a, size_t b) { return a > b ? a : b; }
static inline size_t mfa_gcd(size_t a, size_t b) { return b ? mfa_gcd(b, a % b) : a; }
static inline double mfa_square(double x) { return x * x; }
/* The smaller in size of two numbers of one sign, or else 0. */
static inline double mfa_minmod(double a, double b) {
  return mfa_max(mfa_min(a, b), mfa_min(mfa_max(a, b), 0));
}
/* 1 while `doubt` is up to `full` times `size`, falling to 0 at `none` times. */
static inline double mfa_trust(double doubt, double size, double full, double none) {
  return doubt <= full * size ? 1 : doubt < none * size ? (none - doubt / size) / (none - full) : 0;
}
/* For numbers that have been scaled to about 1, where hypot's care is not needed. */
static inline double mfa_norm(double x, double y) { return sqrt(x * x + y * y); }
static inline double mfa_dot3(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
static inline double mfa_norm3(const double a[3]) { return hypot(hypot(a[0], a[1]), a[2]); }
static inline double mfa_distance3(const double a[3], const double b[3]) {
  return mfa_norm3((double[]){a[0] - b[0], a[1] - b[1], a[2] - b[2]});
}
/* In degrees of arc, between two points whose x and y are a longitude and a latitude. */
static inline double mfa_arc_between(const double a[2], const double b[2]) {
  const double east = sin((b[0] - a[0]) * (MFA_DEGREE / 2)),
               north = sin((b[1] - a[1]) * (MFA_DEGREE / 2));
  const double squared =
      north * north + cos(a[1] * MFA_DEGREE) * cos(b[1] * MFA_DEGREE) * east * east;
  return 2 / MFA_DEGREE * asin(sqrt(mfa_clamp(squared, 0, 1)));
}
static inline void mfa_cross3(const double a[3], const double b[3], double out[3]) {
  for (int k = 0; k < 3; k++)
    out[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}
/* The inverse times the determinant, which is returned. */
static inline double mfa_adjugate3(double m[3][3], double out[3][3]) {
  double column[3][3];
  for (int k = 0; k < 9; k++)
    column[k % 3][k / 3] = m[k / 3][k % 3];
  for (int k = 0; k < 3; k++)
    mfa_cross3(column[(k + 1) % 3], column[(k + 2) % 3], out[k]);
  return mfa_dot3(out[0], column[0]);
}
static inline void mfa_normalise3(double v[3]) {
  const double length = mfa_norm3(v);
  for (int k = 0; k < 3; k++)
    v[k] /= length;
}

/* A faster way for a vector of any size. One of length 0 stays as it is, and gives false. */
static inline bool mfa_make_unit(double v[3]) {
  double square = mfa_dot3(v, v);
  if (!(square > 1e-200 && square < 1e200)) {
    const double size = fabs(v[0]) + fabs(v[1]) + fabs(v[2]);
    if (!(size > 0 && size <= DBL_MAX))
      return false;
    for (int k = 0; k < 3; k++)
      v[k] /= size;
    square = mfa_dot3(v, v);
  }
  const double factor = 1 / sqrt(square);
  for (int k = 0; k < 3; k++)
    v[k] *= factor;
  return true;
}

/* A power of two near x, whose reciprocal is finite too. Scaling by it rounds nothing. */
static inline double mfa_unit_near(double x) {
  return x > 0 ? ldexp(1, (int)mfa_clamp(ilogb(x), -1000, 1000)) : 1;
}

/* The weights of some distinct places in the polynomial through them, at t. */
static inline void mfa_lagrange(const double *at, size_t count, double t, double *weight) {
  for (size_t k = 0; k < count; k++) {
    weight[k] = 1;
    for (size_t m = 0; m < count; m++)
      weight[k] *= m == k ? 1 : (t - at[m]) / (at[k] - at[m]);
  }
}

/* Of an entry in a grid whose first axis runs fastest. */
static inline void mfa_split_index(size_t entry, const size_t count[3], size_t index[3]) {
  const size_t row = entry / count[0];
  index[0] = entry % count[0], index[1] = row % count[1], index[2] = row / count[1];
}
static inline size_t mfa_join_index(const size_t index[3], const size_t count[3]) {
  return (index[2] * count[1] + index[1]) * count[0] + index[0];
}
/* From one entry to the next along an axis. */
static inline size_t mfa_stride(const size_t count[3], int axis) {
  return axis == 0 ? 1 : axis == 1 ? count[0] : count[0] * count[1];
}

/* The first entry of one of the grid's lines along an axis. */
static inline size_t mfa_first_in_line(const size_t count[3], int axis, size_t line) {
  const size_t step = mfa_stride(count, axis);
  return line % step + line / step * step * count[axis];
}

/* The last i below count with at[i] <= t, or 0. */
static inline size_t mfa_search(const double *at, size_t count, double t) {
  size_t low = 0;
  while (count > 1) {
    const size_t half = count / 2;
    low += at[low + half] <= t ? half : 0;
    count -= half;
  }
  return low;
}

static inline bool mfa_all_finite(const double *x, size_t count) {
  bool finite = true;
  for (size_t i = 0; i < count; i++)
    finite &= fabs(x[i]) <= DBL_MAX;
  return finite;
}

/* For qsort: -1, 0 or 1, by the first pair of numbers and then by the second. */
#define MFA_ORDER(a, b) (((a) > (b)) - ((a) < (b)))
#define MFA_ORDER2(a, b, c, d) ((a) != (b) ? MFA_ORDER(a, b) : MFA_ORDER(c, d))
/* The same by the first of some doubles that differ. */
static inline int mfa_compare_runs(const double *a, const double *b, size_t count) {
  size_t k = 0;
  while (k + 1 < count && a[k] == b[k])
    k++;
  return MFA_ORDER(a[k], b[k]);
}
/* For qsort, on doubles or on structs that start with one. */
static inline int mfa_compare_doubles(const void *a, const void *b) {
  return mfa_compare_runs(a, b, 1);
}
