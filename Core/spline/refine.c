#include "spline/refine.h"

#include "base/array.h"
#include "base/numeric.h"
#include "spline/spans.h"

typedef struct knot {
  double at;
  size_t multiplicity;
} knot;

static size_t list_inner_knots(const mfa_axis *axis, int degree, knot *knots) {
  size_t count = 0;
  for (size_t k = (size_t)axis->degree + 1; k < axis->count; k++) {
    if (axis->knots[k] > axis->knots[k - 1])
      knots[count++] = (knot){axis->knots[k], (size_t)(degree - axis->degree)};
    knots[count - 1].multiplicity++;
  }
  return count;
}

double *mfa_common_axis(const mfa_axis *axes, size_t count, mfa_axis *common) {
  size_t most = 0, listed = 0, kept = 0, length = 0;
  int degree = 1;
  for (size_t k = 0; k < count; k++) {
    most += axes[k].count;
    degree = axes[k].degree > degree ? axes[k].degree : degree;
  }
  const size_t order = (size_t)degree + 1;
  knot *inner = mfa_allocate(most + 2, sizeof *inner);
  if (!inner)
    return NULL;
  const double from = axes->knots[0], to = axes->knots[axes->count];
  inner[listed++] = (knot){from, order};
  inner[listed++] = (knot){to, order};
  for (size_t k = 0; k < count; k++)
    listed += list_inner_knots(&axes[k], degree, inner + listed);
  qsort(inner, listed, sizeof *inner, mfa_compare_doubles);
  for (size_t k = 1; k < listed; k++)
    if (inner[k].at - inner[kept].at > MFA_SAME_KNOT * (to - from))
      inner[++kept] = inner[k];
    else
      inner[kept].multiplicity = mfa_max_size(inner[kept].multiplicity, inner[k].multiplicity);
  double *knots = mfa_allocate(kept + 1, order * sizeof *knots);
  for (size_t k = 0; knots && k <= kept; k++)
    for (size_t m = 0; m < inner[k].multiplicity; m++)
      knots[length++] = inner[k].at;
  free(inner);
  *common = (mfa_axis){degree, length - order, knots};
  return knots;
}

typedef struct conversion {
  size_t first;
  double weights[MFA_MAX_ORDER];
} conversion;

static conversion convert(const mfa_axis *from, const mfa_axis *to, size_t index) {
  conversion c = {.first = mfa_min_size(index, from->count - (size_t)from->degree - 1)};
  if (from->degree == to->degree && from->count == to->count) {
    c.weights[index - c.first] = 1;
    return c;
  }
  /* Any piece under the new basis function has the right blossom; the widest is the most exact. */
  const double *t = to->knots + index;
  int widest = 0;
  for (int k = 1; k <= to->degree; k++)
    widest = t[k + 1] - t[k] > t[widest + 1] - t[widest] ? k : widest;
  c.first = mfa_axis_first(from, (t[widest] + t[widest + 1]) / 2);
  mfa_axis_blossom(from, c.first, t + 1, to->degree, c.weights);
  return c;
}

bool mfa_refine(const mfa_axis from[3], const double *in, size_t in_stride, const mfa_axis to[3],
                double *out, size_t out_stride) {
  const size_t width = to[0].count;
  conversion *columns = mfa_allocate(width, sizeof *columns);
  if (!columns)
    return false;
  for (size_t i = 0; i < width; i++)
    columns[i] = convert(&from[0], &to[0], i);
  for (size_t j = 0; j < to[1].count * to[2].count; j++) {
    const conversion row = convert(&from[1], &to[1], j % to[1].count);
    const conversion layer = convert(&from[2], &to[2], j / to[1].count);
    for (size_t i = 0; i < width; i++, out += out_stride)
      *out =
          mfa_contract3(from, (size_t[]){columns[i].first, row.first, layer.first}, in, in_stride,
                        (const double *[]){columns[i].weights, row.weights, layer.weights});
  }
  free(columns);
  return true;
}
