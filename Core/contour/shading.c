/* The direction that a surface is lit by.
 *
 * Where the samples resolve the field, it is the spline's gradient. At a step, the limits on the
 * slopes turn that gradient along the axes, and a label image would look like a pile of bricks.
 * There it gives way to the gradient of the blurred samples. No point moves for this. */
#include "base/numeric.h"
#include "contour/tile.h"

#include <string.h>

/* The squared difference of the spline's gradient from central differences, over its own square.
 * The blur sets in at the first, and has taken over at the second. */
#define RESOLVED 0.01
#define UNRESOLVED 0.06
/* The least cosine between the result and the spline's gradient. It keeps a thin part lit from its
 * own side when the blur sees only the large body beside it. */
#define LEAST_COSINE 0.15

enum { TAPS = 2 * MFA_STENCIL + 2, CUBE = TAPS * TAPS * TAPS };

/* The samples around a cell, from its first corner. */
typedef struct stencil {
  const double *f;
  ptrdiff_t step[3];
  const double *at;   /* the point, in the cell */
  double ratio[3][2]; /* of the cell's width to the mean of those beside each corner */
} stencil;

static stencil stencil_in(double cube[CUBE], stencil s) {
  s.f = cube + MFA_STENCIL * (1 + TAPS + TAPS * TAPS);
  s.step[1] = TAPS, s.step[2] = TAPS * TAPS;
  return s;
}

/* The block has made up values for its missing nodes. The copy has NaN. */
static void copy_samples(const mfa_node_block *block, uint32_t cell, double cube[CUBE]) {
  int first[3];
  for (int a = 0; a < 3; a++)
    first[a] = mfa_index_of_cell(cell, a) - MFA_STENCIL;
  for (int row = 0; row < TAPS * TAPS; row++, cube += TAPS) {
    const int j = first[1] + row % TAPS, k = first[2] + row / TAPS;
    memcpy(cube, block->nodes.term[0] + mfa_block_place(block, first[0], j, k),
           TAPS * sizeof *cube);
    if (!block->has_gaps || j < 0 || k < 0 || j > block->cells[1] || k > block->cells[2])
      continue;
    for (int i = first[0]; i < first[0] + TAPS; i++)
      if (i >= 0 && i <= block->cells[0] && !mfa_block_knows(block, i, j, k))
        cube[i - first[0]] = NAN;
  }
}

/* The squared difference between a gradient and the central differences that can be taken. */
static inline double disagreement(const stencil *s, const double gradient[3]) {
  const double *t = s->at;
  double sum[3] = {0};
  for (int k = t[2] >= 1; k <= (t[2] > 0); k++)
    for (int j = t[1] >= 1; j <= (t[1] > 0); j++)
      for (int i = t[0] >= 1; i <= (t[0] > 0); i++) {
        const double *f = s->f + i + j * s->step[1] + k * s->step[2];
        const double weight = fabs(1 - i - t[0]) * fabs(1 - j - t[1]) * fabs(1 - k - t[2]);
        const int corner[3] = {i, j, k};
        for (int a = 0; a < 3; a++) {
          const double off =
              (f[s->step[a]] - f[-s->step[a]]) / 2 * s->ratio[a][corner[a]] - gradient[a];
          sum[a] += isnan(off) ? 0 : weight * off;
        }
      }
  return mfa_dot3(sum, sum);
}

/* The compiler does not vectorise the blur by itself. */
typedef double pair __attribute__((vector_size(2 * sizeof(double))));

/* The samples under a binomial filter whose deviation is one sample: the gradient, then the value.
 */
static void blur(const stencil *s, double out[4]) {
  static const double FILTERS[2][TAPS + 1] = {{0, 0.0625, 0.25, 0.375, 0.25, 0.0625, 0},
                                              {0, -0.125, -0.25, 0, 0.25, 0.125, 0}};
  double value[3][TAPS], slope[3][TAPS];
  for (int a = 0; a < 3; a++)
    for (int n = 0; n < TAPS; n++) {
      value[a][n] = (1 - s->at[a]) * FILTERS[0][n + 1] + s->at[a] * FILTERS[0][n];
      slope[a][n] = (1 - s->at[a]) * s->ratio[a][0] * FILTERS[1][n + 1] +
                    s->at[a] * s->ratio[a][1] * FILTERS[1][n];
    }
  const double *first = s->f - MFA_STENCIL * (1 + s->step[1] + s->step[2]);
  pair sums[4] = {{0}};
  for (int i = 0; i < TAPS; i += 2) {
    pair line[3] = {{0}}, f;
    for (int k = 0; k < TAPS; k++) {
      pair plain = {0}, sloped = {0};
#pragma GCC unroll 6
      for (int j = 0; j < TAPS; j++) {
        memcpy(&f, first + i + j * s->step[1] + k * s->step[2], sizeof f);
        plain += value[1][j] * f, sloped += slope[1][j] * f;
      }
      line[0] += value[2][k] * plain, line[1] += value[2][k] * sloped;
      line[2] += slope[2][k] * plain;
    }
    const pair along = {value[0][i], value[0][i + 1]};
    sums[0] += (pair){slope[0][i], slope[0][i + 1]} * line[0];
    sums[1] += along * line[1], sums[2] += along * line[2], sums[3] += along * line[0];
  }
  for (int m = 0; m < 4; m++)
    out[m] = sums[m][0] + sums[m][1];
}

/* The gradient of the weighted mean of the known samples in a copy, times a positive factor. */
static void blur_known(double cube[CUBE], const stencil *s, double out[4]) {
  double known[CUBE], weight[4];
  for (int n = 0; n < CUBE; n++)
    known[n] = !isnan(cube[n]), cube[n] = isnan(cube[n]) ? 0 : cube[n];
  const stencil values = stencil_in(cube, *s), weights = stencil_in(known, *s);
  blur(&values, out), blur(&weights, weight);
  for (int a = 0; a < 3; a++)
    out[a] = out[a] * weight[3] - out[3] * weight[a];
}

void mfa_shade_point(const mfa_node_block *block, mfa_tile_point *point) {
  const mfa_nodes *nodes = &block->nodes;
  stencil s = {.f = nodes->term[0], .at = point->place.at};
  for (int a = 0; a < 3; a++) {
    const int n = mfa_index_of_cell(point->cell, a);
    s.f += n * (s.step[a] = nodes->step[a]);
    for (int end = 0; end < 2; end++)
      s.ratio[a][end] = 2 * nodes->along[a].width[n] * nodes->along[a].per_two[n + end];
  }
  double cube[CUBE], *gradient = point->gradient, blurred[4];
  if (block->has_gaps)
    copy_samples(block, point->cell, cube), s = stencil_in(cube, s);
  const double size = mfa_dot3(gradient, gradient), off = disagreement(&s, gradient);
  if (off <= RESOLVED * size)
    return;
  blur(&s, blurred);
  if (isnan(blurred[3])) {
    if (!block->has_gaps) /* the stencil reaches past the border */
      copy_samples(block, point->cell, cube);
    blur_known(cube, &s, blurred);
  }
  if (!mfa_make_unit(blurred))
    return;
  const double share =
      off < UNRESOLVED * size ? (off / size - RESOLVED) / (UNRESOLVED - RESOLVED) : 1;
  if (!mfa_make_unit(gradient))
    gradient[0] = gradient[1] = gradient[2] = 0;
  const double own = 1 - share + share * mfa_max(0, LEAST_COSINE - mfa_dot3(blurred, gradient));
  for (int a = 0; a < 3; a++)
    gradient[a] = own * gradient[a] + share * blurred[a];
}
