#include "random_model.h"

static double power_of_ten(random_model *m, double from, double to) {
  return pow(10, from + (to - from) * random_unit(&m->state));
}

static void make_axis(random_model *m, int a) {
  const int p = m->f.degree[a] =
      random_below(m, 3) ? 3 + random_below(m, 3) : 1 + random_below(m, 7);
  double *knots = m->f.knots[a], at = 0;
  size_t count = (size_t)p + 1;
  for (int left = 1 + random_below(m, 4); left > 0; left--) {
    const bool thin = m->twist == THIN_SPANS && at > 0 && random_below(m, 2);
    at += thin                 ? power_of_ten(m, -8, -2)
          : m->kind == GENERIC ? 0.25 + 1.5 * random_unit(&m->state)
                               : 1;
    const bool repeats = m->kind == GENERIC && random_below(m, 8) == 0;
    for (int k = left == 1 ? p + 1 : repeats ? 1 + random_below(m, p + 1) : 1; k > 0; k--)
      knots[count++] = at;
  }
  m->f.count[a] = count - (size_t)p - 1;
}

static void make_values(random_model *m, spline *s) {
  const size_t n = s->count[0], size = n * s->count[1];
  const bool both = random_below(m, 2);
  for (size_t k = 0; k < size; k++) {
    const size_t mirror = k - k % n + (n - 1 - k % n), opposite = size - 1 - k;
    s->values[k] = m->kind == WHOLE ? random_below(m, 7) - 3 : 2 * random_unit(&m->state) - 1;
    if (m->kind == SYMMETRIC && (mirror < k || (both && opposite < k)))
      s->values[k] = s->values[mirror < k ? mirror : opposite];
  }
}

static void make_mask(random_model *m, spline *s) {
  for (int a = 0; a < 2; a++) {
    const double end = s->knots[a][s->count[a]];
    const size_t count = s->mask_count[a] =
        m->twist == GRID_MASK ? (size_t)(2 * end) + 1 : 2 + (size_t)random_below(m, 10);
    for (size_t k = 0; k < count; k++)
      s->mask_at[a][k] = m->twist == GRID_MASK
                             ? ((double)k + 0.5) / 2
                             : ((double)k + 0.98 * random_unit(&m->state)) * end / (double)count;
  }
  for (size_t k = 0; k < s->mask_count[0] * s->mask_count[1]; k++)
    s->mask[k] = random_below(m, 4) > 0;
}

void make_random_model(uint64_t seed, random_model *m) {
  static const twist twists[] = {PLAIN, MASK,   PLAIN,     THIN_SPANS,
                                 PLAIN, OFFSET, GRID_MASK, STRETCHED};
  *m = (random_model){.state = seed * 7919,
                      .kind = seed % 5 < 3 ? GENERIC : (kind)(seed % 5 - 2),
                      .twist = twists[seed / 5 % COUNT(twists)]};
  make_axis(m, 0);
  make_axis(m, 1);
  const double stretch = m->twist == STRETCHED ? power_of_ten(m, 1, 6) : 1;
  for (size_t k = 0; k < MOST_KNOTS; k++)
    m->f.knots[0][k] *= stretch;
  m->g = m->f;
  make_values(m, &m->f);
  make_values(m, &m->g);
  if (m->twist == MASK || m->twist == GRID_MASK) {
    make_mask(m, &m->f);
    if (random_below(m, 2))
      make_mask(m, &m->g);
  }
  m->offset = m->twist == OFFSET ? round(power_of_ten(m, 2, 6)) : 0;
  for (size_t k = 0; k < m->f.count[0] * m->f.count[1]; k++)
    m->f.values[k] = (m->f.values[k] + m->offset) - m->offset;
}

spline spline_mapped(const spline *s, double stretch, double scale) {
  spline r = *s;
  const size_t n = s->count[0], last = n + (size_t)s->degree[0];
  for (size_t k = 0; k < MOST_KNOTS; k++)
    r.knots[1][k] *= fabs(stretch);
  for (size_t k = 0; k <= last; k++)
    r.knots[0][k] = stretch * s->knots[0][stretch < 0 ? last - k : k];
  for (size_t k = 0; k < n * s->count[1]; k++)
    r.values[k] = scale * s->values[stretch < 0 ? k - k % n + (n - 1 - k % n) : k];
  const size_t columns = s->mask_count[0];
  for (size_t k = 0; k < MOST_MASK_NODES; k++)
    r.mask_at[1][k] *= fabs(stretch);
  for (size_t k = 0; k < columns; k++)
    r.mask_at[0][k] = stretch * s->mask_at[0][stretch < 0 ? columns - 1 - k : k];
  for (size_t k = 0; stretch < 0 && k < columns * s->mask_count[1]; k++)
    r.mask[k] = s->mask[k - k % columns + (columns - 1 - k % columns)];
  return r;
}

spline spline_shifted(const spline *s, double offset) {
  spline r = *s;
  for (size_t k = 0; k < s->count[0] * s->count[1]; k++)
    r.values[k] += offset;
  return r;
}
