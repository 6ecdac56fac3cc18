/* On seeded random periodic splines, moving the seam changes nothing.   seams [MODELS [FIRST_SEED]]
 */
#include "invariants.h"
#include "surface.h"

#include <stdio.h>

enum { LONGEST = 19 }; /* spans in a period: more than a tile has */

typedef struct torus {
  int degree;
  size_t period[2];
  bool periodic[2];
  double values[2][LONGEST][LONGEST];
} torus;

static size_t failures, graphs, undecided;

static size_t below(uint64_t *state, size_t count) {
  return (size_t)(random_unit(state) * (double)count);
}

/* Every third has small whole values, and every third is symmetric about the first seam. Both have
 * ties on it. */
static torus random_torus(uint64_t seed, uint64_t *state) {
  torus t = {.degree = 1 + (int)below(state, 5)};
  const size_t axes = 1 + below(state, 3);
  for (int a = 0; a < 2; a++) {
    t.periodic[a] = axes >> a & 1;
    t.period[a] = below(state, 8) == 0 ? LONGEST : 3 + below(state, 4);
  }
  for (size_t k = 0; k < (size_t)2 * LONGEST * LONGEST; k++)
    t.values[k % 2][k / 2 % LONGEST][k / 2 / LONGEST] =
        seed % 3 == 1 ? (double)below(state, 5) - 2 : 2 * random_unit(state) - 1;
  const size_t n = t.period[0];
  for (size_t k = 0; seed % 3 == 2 && k < 2 * n * LONGEST; k++) {
    double *row = t.values[k % 2][k / 2 / n];
    row[(3 * (size_t)t.degree - 1 + 4 * n - k / 2 % n) % n] = row[k / 2 % n];
  }
  return t;
}

/* The part between two parameters, by knot insertion. */
static spline cut_along_u(spline s, double from, double to) {
  const size_t p = (size_t)s.degree[0];
  for (int end = 0; end < 2; end++)
    for (size_t k = (end ? to : from) == floor(end ? to : from); k < p; k++)
      s = spline_with_knot(&s, end ? to : from);
  size_t first = 0, last = 0;
  for (size_t k = 0; k < s.count[0]; k++) {
    first = s.knots[0][k + 1] < from ? k + 1 : first;
    last = s.knots[0][k + 1] < to ? k + 1 : last;
  }
  spline part = s;
  part.count[0] = last - first + 1;
  for (size_t k = 0; k <= part.count[0] + p; k++)
    part.knots[0][k] = fmin(fmax(s.knots[0][first + k], from), to);
  for (size_t k = 0; k < part.count[0] * s.count[1]; k++)
    part.values[k] = s.values[k / part.count[0] * s.count[0] + first + k % part.count[0]];
  return part;
}

/* With its seams this many half spans further on. */
static mfa_field *field_of(const torus *t, int which, const size_t halves[2]) {
  const size_t p = (size_t)t->degree;
  spline s = {.degree = {t->degree, t->degree}};
  for (int a = 0; a < 2; a++) {
    s.count[a] = t->period[a] + 3 * p + 1;
    for (size_t k = 0; k <= s.count[a] + p; k++)
      s.knots[a][k] = fmin(fmax((double)k, (double)p), (double)s.count[a]) - 2 * (double)p;
  }
  for (size_t j = 0; j < s.count[1]; j++)
    for (size_t i = 0; i < s.count[0]; i++)
      s.values[j * s.count[0] + i] =
          t->values[which][(j + halves[1] / 2) % t->period[1]][(i + halves[0] / 2) % t->period[0]];
  for (int a = 0; a < 2; a++) {
    const double from = 0.5 * (double)(halves[a] % 2);
    s = cut_along_u(s, from, from + (double)t->period[a]);
    s = spline_transposed(&s);
  }
  mfa_net net = spline_net(&s);
  memcpy(net.periodic, t->periodic, sizeof net.periodic);
  mfa_field *field;
  assert_ok(mfa_field_create(&net, &field, NULL));
  return field;
}

static void check(uint64_t seed, bool holds, const char *feature, const char *fault) {
  if (!holds)
    printf("seed %llu, %s: %s\n", (unsigned long long)seed, feature, fault);
  failures += !holds;
}

/* The picture is cut open at the seams, so no segment crosses it. */
static bool has_long_segment(const curves *c, int steps) {
  bool found = false;
  for (size_t arc = 0; arc < c->summary.arc_count; arc++)
    for (int64_t k = c->data.offsets[arc] + 1; k < c->data.offsets[arc + 1]; k++) {
      const double *a = c->data.points + 3 * c->data.connectivity[k - 1],
                   *b = c->data.points + 3 * c->data.connectivity[k];
      found |=
          hypot(a[0] - b[0], a[1] - b[1]) > 1.0 / steps + (c->summary.undecided_cells ? 0.5 : 1e-3);
    }
  return found;
}

/* Unless the fields are smooth, a critical point on a knot line has no one type. */
static void compare_graphs(uint64_t seed, mfa_feature feature, mfa_field *fields[2][2],
                           double level, bool smooth) {
  static const char *const names[] = {"contour", "Jacobi set", "ridge-valley graph"};
  curves c[2];
  for (int k = 0; k < 2; k++) {
    c[k] = extract(feature, fields[k][0], fields[k][1], level, NULL);
    check(seed, !has_long_segment(&c[k], mfa_extract_defaults().steps_per_span), names[feature],
          "a segment is too long");
    check(seed, !strstr(c[k].warning, "jump"), names[feature], "it jumps at the seam");
  }
  const mfa_graph_summary *a = &c[0].summary, *b = &c[1].summary;
  graphs++;
  undecided += a->undecided_cells + b->undecided_cells > 0;
  if (a->undecided_cells + b->undecided_cells == 0) {
    check(seed,
          a->components == b->components && a->loops == b->loops && a->junctions == b->junctions,
          names[feature], "the counts depend on the seam");
    bool same = fabs(total_length(&c[0]) - total_length(&c[1])) <= 0.02 * total_length(&c[0]) + 0.1;
    for (mfa_node_type type = MFA_NODE_MINIMUM; smooth && type <= MFA_NODE_MAXIMUM; type++)
      same &= count_type(&c[0], type) == count_type(&c[1], type);
    check(seed, same, names[feature], "its length or its nodes depend on the seam");
  }
  curves_free(&c[0]);
  curves_free(&c[1]);
}

static void check_model(uint64_t seed) {
  uint64_t state = seed;
  const torus t = random_torus(seed, &state);
  size_t moved[2];
  for (int a = 0; a < 2; a++)
    moved[a] = t.periodic[a] ? 1 + below(&state, 2 * t.period[a] - 1) : 0;
  mfa_field *fields[2][2];
  for (int k = 0; k < 4; k++)
    fields[k / 2][k % 2] = field_of(&t, k % 2, k / 2 ? moved : (size_t[]){0, 0});
  /* Degree 1 has plateaus at whole levels, and their outlines are not the spline's. */
  const double level = seed % 3 == 1 && t.degree > 2 ? 0 : random_unit(&state) - 0.5;
  for (int feature = 0; feature < 3 && feature < t.degree; feature++)
    compare_graphs(seed, (mfa_feature)feature, fields, level, t.degree > 2);
  if (t.degree > 2) {
    const census a = count_criticals(fields[0][0]), b = count_criticals(fields[1][0]);
    const bool decided = a.undecided + b.undecided == 0;
    check(seed, !decided || memcmp(a.kinds, b.kinds, sizeof a.kinds) == 0, "critical points",
          "they depend on the seam");
    check(seed,
          !decided || !t.periodic[0] || !t.periodic[1] || a.kinds[0] + a.kinds[2] == a.kinds[1],
          "critical points", "they are not those of a torus");
  }
  for (int k = 0; k < 4; k++)
    mfa_field_free(fields[k / 2][k % 2]);
}

int main(int argc, char **argv) {
  const uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 300;
  const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
  for (uint64_t seed = first; seed < first + count; seed++)
    check_model(seed);
  printf("%zu pairs of graphs, of which %zu have undecided cells; %zu failures\n", graphs,
         undecided, failures);
  return failures > 0 || 4 * undecided > graphs;
}
