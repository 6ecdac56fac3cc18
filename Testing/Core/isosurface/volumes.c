/* Checks what is promised of isosurfaces on seeded random volumes. Usage: volumes COUNT [FIRST] */
#include "solids.h"

#include <stdio.h>

typedef enum twist { PLAIN, MASK, CREASES, WHOLE, MANY_SPANS, TWISTS } twist;

typedef struct trial {
  uint64_t seed, state;
  twist twist;
  solid f;
  mfa_volume *volume;
  double level;
  mesh first;
} trial;

static struct {
  size_t failures;
  size_t meshes, undecided, critical_values;
} tally;

static int below(trial *t, int count) { return (int)(random_unit(&t->state) * count); }

static void check(const trial *t, bool holds, const char *what) {
  if (!holds)
    printf("seed %llu: %s\n", (unsigned long long)t->seed, what);
  tally.failures += !holds;
}

static void make_axis(trial *t, int a, int degree) {
  solid *f = &t->f;
  const int spans = t->twist == MANY_SPANS && a < 2 ? 9 + below(t, 3) : 1 + below(t, 4);
  size_t count = 0;
  double at = 0;
  f->degree[a] = degree;
  for (int s = 0; s <= spans; s++) {
    const int times = s == 0 || s == spans                 ? degree + 1
                      : t->twist == CREASES && below(t, 2) ? 1 + below(t, degree)
                                                           : 1;
    for (int k = 0; k < times; k++)
      f->knots[a][count++] = at;
    at += t->twist == WHOLE ? 1 : 0.2 + random_unit(&t->state);
  }
  f->count[a] = count - (size_t)degree - 1;
  f->mask_count[a] = t->twist == MASK ? 2 + (size_t)below(t, 3) : 0;
  for (size_t k = 0; k < f->mask_count[a]; k++)
    f->mask_at[a][k] =
        f->knots[a][count - 1] * ((double)k + random_unit(&t->state)) / (double)f->mask_count[a];
}

static void make_trial(uint64_t seed, trial *t) {
  memset(t, 0, sizeof *t);
  t->seed = t->state = seed;
  t->twist = (twist)(seed % TWISTS);
  const int most = t->twist == PLAIN ? MFA_MAX_DEGREE : 4, common = 1 + below(t, most);
  for (int a = 0; a < 3; a++)
    make_axis(t, a, below(t, 4) ? common : 1 + below(t, most));
  for (size_t k = 0; k < t->f.count[0] * t->f.count[1] * t->f.count[2]; k++)
    t->f.values[k] = t->twist == WHOLE ? below(t, 3) - 1 : 2 * random_unit(&t->state) - 1;
  for (size_t k = 0; k < sizeof t->f.mask; k++)
    t->f.mask[k] = below(t, 3) > 0;
  t->level = t->twist == WHOLE ? 0.5 * below(t, 2) : 0.4 * random_unit(&t->state) - 0.2;
  t->volume = solid_volume(&t->f);
}

static mesh checked(const trial *t, mesh m) {
  const char *fault = mesh_fault(&m);
  check(t, !fault, fault);
  check(t, !m.summary.undecided_cells == !*m.warning, "the warning and the undecided cells differ");
  check(t, !m.summary.undecided_cells || t->twist == WHOLE, "a generic volume is undecided");
  tally.meshes++;
  tally.undecided += m.summary.undecided_cells > 0;
  return m;
}

static void compare(const trial *t, mesh m, const char *what) {
  const mfa_isosurface_summary a = t->first.summary, b = checked(t, m).summary;
  check(t,
        a.undecided_cells || b.undecided_cells ||
            (a.components == b.components && a.euler_characteristic == b.euler_characteristic),
        what);
  mesh_free(&m);
}

static double end_of(const solid *f, int axis) { return f->knots[axis][f->count[axis]]; }

/* With a mask, the cells beside those that are known must show that too. */
static void check_border(const trial *t) {
  const mesh *m = &t->first;
  for (size_t k = 0; k < m->summary.point_count; k++) {
    bool known = false, unknown = false;
    for (int corner = 0; corner < 8; corner++) {
      double near[3], value;
      bool inside = true;
      for (int a = 0; a < 3; a++) {
        near[a] = m->data.parameters[3 * k + (size_t)a] + (corner >> a & 1 ? 1e-12 : -1e-12);
        inside &= near[a] > 0 && near[a] < end_of(&t->f, a);
      }
      mfa_volume_values(t->volume, near, 1, &value, 1);
      *(inside && !isnan(value) ? &known : &unknown) = true;
    }
    check(t, known, "a point is outside");
    check(t, unknown || m->data.node_types[k] != MFA_NODE_END, "there is an inner border");
  }
}

/* On the two faces across w, whose control values are a spline of their own. */
static void check_outlines(const trial *t, const mesh *m) {
  const solid *f = &t->f;
  static spline face;
  face = (spline){.degree = {f->degree[0], f->degree[1]}, .count = {f->count[0], f->count[1]}};
  memcpy(face.knots[0], f->knots[0], sizeof f->knots[0]);
  memcpy(face.knots[1], f->knots[1], sizeof f->knots[1]);
  const size_t size = f->count[0] * f->count[1];
  for (size_t high = 0; high < 2; high++) {
    memcpy(face.values, f->values + high * (f->count[2] - 1) * size, size * sizeof(double));
    curves c = extract_spline(MFA_CONTOUR, &face, NULL, t->level);
    size_t components, loops;
    count_outline(m, 2, high ? end_of(f, 2) : 0, &components, &loops);
    check(t, components == c.summary.components && loops == c.summary.loops,
          "an outline is not the contour of its face");
    curves_free(&c);
  }
}

static void check_other_forms(trial *t) {
  const int steps[] = {2, 3 + below(t, 6), t->twist == MANY_SPANS ? 4 : 9 + below(t, 4)};
  for (size_t k = 0; k < COUNT(steps); k++)
    compare(t, contour_volume(t->volume, t->level, steps[k]), "the step changes the counts");
  for (int a = 0; a < 3; a++) {
    solid_turn(&t->f, false);
    const mesh m = contour_solid(&t->f, t->level, 1 + below(t, 3));
    if (t->twist != MASK && t->twist != WHOLE)
      check_outlines(t, &m);
    compare(t, m, "turning the axes changes the counts");
  }
  solid_turn(&t->f, true);
  compare(t, contour_solid(&t->f, t->level, 1), "exchanging two axes changes the counts");
  for (int k = 0; k < 3; k++)
    solid_insert_knot(&t->f, end_of(&t->f, 0) * random_unit(&t->state));
  compare(t, contour_solid(&t->f, t->level, 1), "inserting knots changes the counts");
}

static int64_t euler_at(const trial *t, double level) {
  mesh m = checked(t, contour_volume(t->volume, level, 1));
  mesh_free(&m);
  return m.summary.euler_characteristic;
}

/* Going up, a sphere appears or a handle closes at an even index, and the reverse at an odd one. */
static void check_critical_values(trial *t) {
  const double nudge = 1e-9;
  mfa_volume_criticals *set;
  if (mfa_volume_critical_points(t->volume, NULL, &set, NULL) == MFA_UNSUPPORTED)
    return;
  const mfa_critical_summary *summary = mfa_volume_criticals_summarise(set);
  check(t, summary->undecided_cells == 0, "a generic critical point is undecided");
  for (size_t k = 0; k < summary->count; k += summary->count / 4 + 1) {
    const mfa_volume_critical *c = mfa_volume_criticals_at(set, k);
    const int64_t change = euler_at(t, c->value + nudge) - euler_at(t, c->value - nudge);
    check(t, change == (c->index % 2 ? -2 : 2), "the Euler characteristic does not change by 2");
    tally.critical_values++;
  }
  mfa_volume_criticals_free(set);
}

/* The field is closed off by a border that is lower than all else. So the Euler characteristic is
 * the sum over the critical points above the level, and none may be missed. */
static void check_morse_sum(trial *t) {
  solid *f = &t->f;
  for (size_t k = 0; k < f->count[0] * f->count[1] * f->count[2]; k++)
    for (size_t a = 0, rest = k; a < 3; rest /= f->count[a++])
      f->values[k] -= rest % f->count[a] % (f->count[a] - 1) ? 0 : 3;
  mfa_volume_free(t->volume);
  t->volume = solid_volume(f);
  mfa_volume_criticals *set;
  if (mfa_volume_critical_points(t->volume, NULL, &set, NULL) == MFA_UNSUPPORTED)
    return;
  int64_t sum = 0;
  const mfa_volume_critical *c;
  for (size_t k = 0; (c = mfa_volume_criticals_at(set, k)); k++)
    sum += c->value < t->level ? 0 : c->index % 2 ? 2 : -2;
  check(t, euler_at(t, t->level) == sum, "the critical points do not add up");
  mfa_volume_criticals_free(set);
}

static void run_trial(uint64_t seed) {
  static trial t;
  make_trial(seed, &t);
  t.first = checked(&t, contour_volume(t.volume, t.level, 1));
  check_border(&t);
  check(&t, t.twist == WHOLE || worst_distance(&t.first, t.volume) < 1e-9,
        "a point is off the level");
  check_other_forms(&t);
  if (t.twist != WHOLE)
    check_critical_values(&t);
  if (t.twist == PLAIN || t.twist == MANY_SPANS)
    check_morse_sum(&t);
  mesh_free(&t.first);
  mfa_volume_free(t.volume);
}

int main(int argc, char **argv) {
  const uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 100;
  const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
  for (uint64_t seed = first; seed < first + count; seed++)
    run_trial(seed);
  printf("%zu failures in %zu meshes, of which %zu are undecided; %zu critical values\n",
         tally.failures, tally.meshes, tally.undecided, tally.critical_values);
  return tally.failures > 0;
}
