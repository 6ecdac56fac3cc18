/* Checks the extremum graphs of random volumes against samples, and against their isosurfaces.
 *
 *     graphs [SEEDS [FIRST]]
 */
#include "complexes.h"
#include "solids.h"

#include <stdio.h>

/* From PLATEAUS on, the field has level places, whose pairs come from a lattice. */
enum twist {
  PLAIN,
  MASKED,
  FAR_FROM_0,
  SYMMETRIC,
  PLATEAUS,
  EXTRUDED,
  LEVEL_WALL,
  MASKED_PLATEAUS,
  TWISTS
};

static struct {
  uint64_t seed, state;
  enum twist twist;
  solid f;
  mfa_volume *volume;
  mfa_complex *morse;
  double range;
} t;
static size_t failures, pairs;

static void check(bool holds, const char *fault) {
  if (!holds)
    printf("seed %llu, twist %d: %s\n", (unsigned long long)t.seed, (int)t.twist, fault),
        failures++;
}

static size_t below(size_t count) { return (size_t)(random_unit(&t.state) * (double)count); }

static void make_axis(int a) {
  solid *f = &t.f;
  const size_t degree = 2 + below(3), spans = 2 + below(4);
  f->degree[a] = (int)degree, f->count[a] = spans + degree;
  for (size_t k = 1; k <= spans + degree; k++)
    f->knots[a][degree + k] =
        k >= spans
            ? 1
            : ((double)k + (t.twist == SYMMETRIC ? 0 : 0.7 * (random_unit(&t.state) - 0.5))) /
                  (double)spans;
  f->mask_count[a] = t.twist == MASKED || t.twist == MASKED_PLATEAUS ? 2 + below(3) : 0;
  for (size_t k = 0; k < f->mask_count[a]; k++)
    f->mask_at[a][k] = (double)k / (double)(f->mask_count[a] - 1);
}

static void make_solid(void) {
  solid *f = memset(&t.f, 0, sizeof t.f);
  for (int a = 0; a < 3; a++)
    make_axis(a);
  for (size_t k = 0; k < COUNT(f->mask); k++)
    f->mask[k] = k == 0 || random_unit(&t.state) < 0.7;
  const size_t row = f->count[0], layer = row * f->count[1];
  for (size_t k = 0; k < layer * f->count[2]; k++) {
    const size_t i = k % row;
    double *value = &f->values[k];
    *value = random_unit(&t.state) + (t.twist == FAR_FROM_0 ? 1e5 : 0);
    if (t.twist == PLATEAUS || t.twist == MASKED_PLATEAUS)
      *value = *value < 0.93 ? 0 : t.seed % 3 ? random_unit(&t.state) : 1;
    if (t.twist == SYMMETRIC && 2 * i >= row)
      *value = f->values[k + row - 1 - 2 * i];
    if (t.twist == EXTRUDED && k >= layer)
      *value = f->values[k - layer];
    if (t.twist == LEVEL_WALL && i == 0)
      *value = 0;
  }
}

static void check_points(void) {
  check(!strstr(mfa_complex_summarise(t.morse)->warning, "No line"), "an extremum is not joined");
  const mfa_complex_point *point;
  for (size_t k = 0; (point = mfa_complex_point_at(t.morse, k)); k++) {
    const mfa_complex_point *parent = mfa_complex_point_at(t.morse, (size_t)point->parent);
    check(k == 0 || point->threshold <= point[-1].threshold, "the ids are not in order");
    check(isnan(point->persistence) == (point->partner < 0), "only a loop's saddle has no partner");
    check(!parent || (parent->type == point->type && parent->persistence >= point->persistence),
          "a parent does not outlive its child");
  }
}

static void check_lines(void) {
  skeleton s = skeleton_of(t.morse, 0, true, true);
  const mfa_skeleton_buffers *d = &s.data;
  bool is_on_field = true, is_monotone = true;
  for (size_t arc = 0; arc < s.summary.arc_count; arc++)
    for (int64_t k = d->offsets[arc]; k < d->offsets[arc + 1]; k++) {
      const int64_t id = d->connectivity[k], before = d->connectivity[k - (k > d->offsets[arc])];
      is_on_field &=
          fabs(mfa_volume_evaluate(t.volume, d->parameters + 3 * id).value - d->values[id]) < 1e-8;
      is_monotone &= !d->certified[arc] ||
                     (d->ascending[arc] ? 1 : -1) * (d->values[id] - d->values[before]) > -1e-8;
    }
  check(is_on_field, "a point has another value than the field");
  check(is_monotone, "an arc turns back");
  skeleton_free(&s);
  for (int up = 0; t.f.mask_count[0] == 0 && up < 2; up++) {
    s = skeleton_of(t.morse, 0.1 * random_unit(&t.state), up, !up);
    check(count_pieces(&s) <= 1, "a threshold tears the graph");
    skeleton_free(&s);
  }
}

/* Samples are only near the pairs, so finer ones get a second try. */
static void check_diagram(void) {
  const mfa_net net = solid_net(&t.f);
  const diagram found = diagram_of(t.morse);
  const double allowed = (t.twist < PLATEAUS ? 4e-3 : 2e-2) * t.range;
  double distance = INFINITY;
  for (int per_span = 12; per_span <= 24 && distance > allowed; per_span *= 2) {
    const diagram sampled = sampled_diagram(&net, per_span);
    distance = diagram_distance(&found, &sampled);
  }
  check(distance <= allowed, "the diagram is not that of the samples");
}

/* In a box, an isosurface has a component for each pair that its level lies within. */
static void check_isosurfaces(void) {
  const mfa_complex_summary *summary = mfa_complex_summarise(t.morse);
  for (int trial = 0; trial < 4; trial++) {
    const double level = mfa_complex_point_at(t.morse, below(summary->point_count))->value +
                         (trial % 2 ? 1 : -1) * t.range * pow(10, -2 - 3 * random_unit(&t.state));
    size_t wanted = 0;
    const mfa_pair *pair;
    for (size_t k = 0; (pair = mfa_complex_pair_at(t.morse, k)); k++)
      wanted += mfa_complex_point_at(t.morse, (size_t)pair->lower)->value < level &&
                level < mfa_complex_point_at(t.morse, (size_t)pair->upper)->value;
    mesh m = contour_volume(t.volume, level, 1);
    check(m.summary.undecided_cells > 0 || m.summary.components == wanted,
          "the diagram does not predict an isosurface");
    mesh_free(&m);
  }
}

int main(int argc, char **argv) {
  const uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 100;
  const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
  for (t.seed = first; t.seed < first + count; t.seed++) {
    t.state = t.seed, t.twist = (enum twist)(t.seed % TWISTS);
    make_solid();
    t.volume = solid_volume(&t.f);
    assert_ok(mfa_volume_morse_smale(t.volume, NULL, &t.morse, NULL));
    t.range = mfa_complex_summarise(t.morse)->range;
    pairs += mfa_complex_summarise(t.morse)->pair_count;
    check(t.twist > MASKED || is_regular(t.morse), "a generic field has irregular points");
    check_points();
    check_lines();
    check_diagram();
    if (t.f.mask_count[0] == 0 && is_regular(t.morse))
      check_isosurfaces();
    mfa_complex_free(t.morse);
    mfa_volume_free(t.volume);
  }
  printf("%zu failures among %zu pairs\n", failures, pairs);
  return failures > 0;
}
