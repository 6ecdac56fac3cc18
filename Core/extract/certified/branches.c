/* About the centre, h = sum of r^k q_k(angle), with r = 1 on an ellipse that holds the unresolved
 * cell's reach. If h / r^m and its derivative by the angle vanish together nowhere, each branch
 * crosses every ring once, no loop fits in, and there are as many branches as q_m has sign changes.
 */
#include "extract/certified/roots.h"
#include "extract/certified/steps.h"

enum { TERMS = 2 * MFA_MAX_PATCH_ORDER - 1 };
/* Orders above the leading one that are evaluated; the rest are only bounded. */
enum { EVALUATED = 4 };
/* Limits on the work. The depth resolves branches that are 1e-10 radians apart. */
enum { MAX_SECTORS = 512, MAX_DEPTH = 48 };
/* Sectors do not start on a line of symmetry. */
#define START 0.1234

typedef struct expansion {
  int order;                                          /* coefficients along each axis */
  double c[MFA_MAX_PATCH_ORDER][MFA_MAX_PATCH_ORDER]; /* of y^j x^i */
  double size[TERMS], roundoff[TERMS];                /* bounds on each q_k, and on its error */
  double on_unresolved[TERMS]; /* and on that term within the unresolved cell's own box */
} expansion;

typedef struct proof {
  const expansion *h;
  int leading, sectors;
  int first_sign, sign, changes; /* of q_m, so far */
} proof;

/* From Bernstein coefficients, `step` apart, to Taylor coefficients at t for a unit of `radius`. */
static void expand_line(int n, double *c, ptrdiff_t step, double t, double radius) {
  double differences[MFA_MAX_PATCH_ORDER], scale = 1;
  for (int k = 0; k < n; k++)
    differences[k] = c[k * step];
  for (int k = 0; k < n; k++) {
    c[k * step] = scale * mfa_binomials[n - 1][k] * mfa_bernstein_value(n - k, differences, t);
    for (int i = 0; i < n - 1 - k; i++)
      differences[i] = differences[i + 1] - differences[i];
    scale *= radius;
  }
}

static void expand(const mfa_zero *zero, const mfa_span *span,
                   const mfa_unresolved_cell *unresolved, const double radius[2], expansion *h) {
  const int n = zero->order;
  *h = (expansion){.order = n};
  double at[2];
  mfa_span_offset(zero, span, unresolved->centre, at);
  double gain[2][MFA_MAX_PATCH_ORDER], share[2][MFA_MAX_PATCH_ORDER];
  for (int a = 0; a < 2; a++) {
    gain[a][0] = share[a][0] = 1;
    for (int k = 1; k < n; k++) {
      gain[a][k] = gain[a][k - 1] * 2 * radius[a] * (n - k) / k;
      share[a][k] =
          share[a][k - 1] * (unresolved->box.high[a] - unresolved->box.low[a]) / 2 / radius[a];
    }
  }
  for (int j = 0; j < n; j++) {
    for (int i = 0; i < n; i++)
      h->c[j][i] = span->h[j * MFA_STRIDE(n) + i];
    expand_line(n, h->c[j], 1, at[0], radius[0]);
  }
  for (int i = 0; i < n; i++) {
    expand_line(n, (double *)h->c + i, MFA_MAX_PATCH_ORDER, at[1], radius[1]);
    for (int j = 0; j < n; j++) {
      h->size[i + j] += fabs(h->c[j][i]);
      h->roundoff[i + j] += span->roundoff * gain[0][i] * gain[1][j];
      h->on_unresolved[i + j] += fabs(h->c[j][i]) * share[0][i] * share[1][j];
    }
  }
}

/* q_k and its derivative, from the powers of the angle's cosine and sine. */
static void evaluate(const expansion *h, int k, const double *x, const double *y, double q[2]) {
  q[0] = q[1] = 0;
  for (int j = k < h->order ? 0 : k - h->order + 1; j <= k && j < h->order; j++) {
    const int i = k - j;
    q[0] += h->c[j][i] * x[i] * y[j];
    q[1] += h->c[j][i] * ((j ? j * x[i + 1] * y[j - 1] : 0) - (i ? i * x[i - 1] * y[j + 1] : 0));
  }
}

/* A quantity's value in the middle of a sector, and how much the radius and the rest can add. */
typedef struct estimate {
  double middle, by_radius, by_rest;
} estimate;

/* Of h / r^m and of its derivative. A trigonometric polynomial of degree k has a derivative of at
 * most k times its size. */
static void bound_sector(const proof *p, const mfa_box *sector, estimate found[2]) {
  const expansion *h = p->h;
  const double angle = (sector->low[1] + sector->high[1]) / 2, half = sector->high[1] - angle;
  double x[TERMS + 1] = {1, cos(angle)}, y[TERMS + 1] = {1, sin(angle)}, inner = 1, outer = 1;
  for (int k = 2; k <= p->leading + EVALUATED + 1; k++) {
    x[k] = x[k - 1] * x[1];
    y[k] = y[k - 1] * y[1];
  }
  found[0] = found[1] = (estimate){0};
  for (int k = p->leading; k < 2 * h->order - 1; k++) {
    const bool evaluated = k <= p->leading + EVALUATED;
    const double bending = evaluated ? k * k * h->size[k] * half : 0;
    const double unknown = h->roundoff[k] + (evaluated ? 0 : h->size[k]);
    double q[2] = {0, 0};
    if (evaluated)
      evaluate(h, k, x, y, q);
    for (int d = 0; d < 2; d++) {
      found[d].middle += q[d] * (outer + inner) / 2;
      found[d].by_radius += fabs(q[d]) * (outer - inner) / 2;
    }
    found[0].by_rest += outer * (unknown + half * (fabs(q[1]) + bending / 2));
    found[1].by_rest += outer * (k * unknown + bending);
    inner *= sector->low[0];
    outer *= sector->high[0];
  }
}

static bool excludes_zero(estimate e) { return fabs(e.middle) > e.by_radius + e.by_rest; }

/* A sector is a box of radius and angle. Those that start at the centre come in order of angle. */
static bool is_transversal(proof *p, mfa_box sector, int depth) {
  estimate found[2];
  bound_sector(p, &sector, found);
  if (excludes_zero(found[0]) && sector.low[0] == 0) {
    const int sign = found[0].middle > 0 ? 1 : -1;
    p->changes += sign == -p->sign;
    p->first_sign = p->first_sign ? p->first_sign : sign;
    p->sign = sign;
  }
  if (excludes_zero(found[0]) || excludes_zero(found[1]))
    return true;
  if (depth == MAX_DEPTH || ++p->sectors > MAX_SECTORS)
    return false;
  const int axis = found[0].by_rest > found[0].by_radius;
  mfa_box part[2] = {sector, sector};
  part[0].high[axis] = part[1].low[axis] = (sector.low[axis] + sector.high[axis]) / 2;
  return is_transversal(p, part[0], depth + 1) && is_transversal(p, part[1], depth + 1);
}

static int count_on_span(const expansion *h, double tie, int highest) {
  double dropped = h->on_unresolved[0] + h->on_unresolved[1];
  for (int m = 2; m <= highest && dropped <= tie; dropped += h->on_unresolved[m++]) {
    proof p = {.h = h, .leading = m};
    if (is_transversal(&p, (mfa_box){{0, START}, {1, START + 2 * MFA_PI}}, 0))
      return p.changes + (p.sign != p.first_sign);
  }
  return -1;
}

int mfa_count_branches(const mfa_zero *zero, double level, const mfa_unresolved_cell *unresolved,
                       int highest) {
  const double reach = mfa_box_reach(&unresolved->box);
  double radius[2];
  ptrdiff_t first[2], last[2];
  for (int a = 0; a < 2; a++) {
    const mfa_spans *spans = mfa_zero_axis(zero, a);
    const double *at = unresolved->centre, start = -(double)spans->periodic,
                 end = (double)spans->count - !spans->periodic;
    radius[a] = sqrt(2) *
                (mfa_max(at[a] - unresolved->box.low[a], unresolved->box.high[a] - at[a]) + reach);
    first[a] = (ptrdiff_t)floor(mfa_clamp(unresolved->box.low[a] - reach, start, end));
    last[a] = (ptrdiff_t)floor(mfa_clamp(unresolved->box.high[a] + reach, start, end));
  }
  /* Each span's polynomial must do it on all sides; then their pieces do it together. */
  int count = -1;
  for (ptrdiff_t j = first[1]; j <= last[1]; j++)
    for (ptrdiff_t i = first[0]; i <= last[0]; i++) {
      mfa_span span;
      expansion h;
      mfa_span_load(zero, mfa_spans_wrap(mfa_zero_axis(zero, 0), (size_t)i),
                    mfa_spans_wrap(mfa_zero_axis(zero, 1), (size_t)j), level, &span);
      mfa_span_build(zero, &span);
      expand(zero, &span, unresolved, radius, &h);
      const int own = count_on_span(&h, mfa_flat_limit(zero, unresolved->roundoff), highest);
      if (own < 0 || (count >= 0 && own != count))
        return -1;
      count = own;
    }
  return count;
}
