/* Seeded random fields on seeded random globes.   globes [MODELS [FIRST_SEED]]
 * Minima less saddles plus maxima is 2, and turning a smooth field changes no count. */
#include "surface.h"

#include <stdio.h>

enum { WAVES = 5 };
/* Of a wave's height: a change that is well above the fit's error, and above what a cap hides. */
#define NUDGE 0.01

typedef struct waves {
  double way[WAVES][3], phase[WAVES], height[WAVES];
} waves;

typedef struct counts {
  size_t of[3 + 3 * 3]; /* critical points by kind; components, loops and junctions by feature */
  size_t undecided;
} counts;

static size_t failures, compared, left_out, near_ties;

static size_t below(uint64_t *state, size_t count) {
  return (size_t)(random_unit(state) * (double)count);
}

static double smooth(const void *data, const double xyz[3]) {
  const waves *w = data;
  double sum = 0;
  for (int k = 0; k < WAVES; k++)
    sum += w->height[k] *
           sin(w->way[k][0] * xyz[0] + w->way[k][1] * xyz[1] + w->way[k][2] * xyz[2] + w->phase[k]);
  return sum;
}

/* The same at the same place, but unlike that at any other. */
static double rough(const void *data, const double xyz[3]) {
  uint64_t state = *(const uint64_t *)data;
  for (int c = 0; c < 3; c++)
    state = state * 1000003 + (uint64_t)llround(1e6 * (xyz[c] + 2));
  return random_unit(&state);
}

static globe random_globe(uint64_t *state, size_t latitudes) {
  static const double gaps[] = {0, 0, 0.5, 0.77, 1};
  return (globe){2 * latitudes - below(state, latitudes / 2),
                 below(state, 3),
                 latitudes,
                 gaps[below(state, COUNT(gaps))],
                 below(state, 2),
                 below(state, 2)};
}

static waves random_waves(uint64_t *state) {
  waves w;
  for (int k = 0; k < WAVES; k++) {
    for (int c = 0; c < 3; c++)
      w.way[k][c] = 4 * random_unit(state) - 2;
    w.phase[k] = 2 * M_PI * random_unit(state);
    w.height[k] = 0.5 + random_unit(state);
  }
  return w;
}

static void turn(waves w[2], int axis, double angle) {
  for (int k = 0; k < 2 * WAVES; k++) {
    double *way = w[k % 2].way[k / 2], *a = &way[(axis + 1) % 3], *b = &way[(axis + 2) % 3];
    const double x = *a, y = *b;
    *a = x * cos(angle) - y * sin(angle);
    *b = x * sin(angle) + y * cos(angle);
  }
}

/* Takes the first critical point, or a point of the first ridge, to the north pole. */
static void turn_onto_pole(const surface *on, waves w[2], bool critical) {
  mfa_field *f = fit_on(on, smooth, &w[0], NULL);
  curves c = extract(MFA_RIDGE_VALLEY, f, NULL, 0, NULL);
  size_t k = c.summary.point_count / 2;
  for (size_t m = 0; critical && m < c.summary.point_count; m++)
    k = c.data.node_types[m] >= MFA_NODE_MINIMUM && c.data.node_types[m] <= MFA_NODE_MAXIMUM ? m
                                                                                             : k;
  const double *p = c.data.points + 3 * k;
  turn(w, 2, -atan2(p[1], p[0]));
  turn(w, 1, -atan2(hypot(p[0], p[1]), p[2]));
  curves_free(&c);
  mfa_field_free(f);
}

static counts count_all(const surface *on, const waves w[2]) {
  mfa_field *f = fit_on(on, smooth, &w[0], NULL), *g = fit_on(on, smooth, &w[1], NULL);
  const census points = count_criticals(f);
  counts found = {{(size_t)points.kinds[0], (size_t)points.kinds[1], (size_t)points.kinds[2]},
                  points.undecided};
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = 0;
  for (size_t feature = 0; feature < 3; feature++) {
    curves c = extract((mfa_feature)feature, f, g, 0.1, &options);
    memcpy(found.of + 3 + 3 * feature,
           (size_t[]){c.summary.components, c.summary.loops, c.summary.junctions},
           3 * sizeof(size_t));
    found.undecided += c.summary.undecided_cells + count_type(&c, MFA_NODE_END);
    failures += count_type(&c, MFA_NODE_END) > 0 && c.summary.undecided_cells == 0;
    curves_free(&c);
  }
  mfa_field_free(f);
  mfa_field_free(g);
  return found;
}

static bool differ(const counts *a, const counts *b) {
  return memcmp(a->of, b->of, sizeof a->of) != 0;
}

/* Whether the field is so near a change of its topology that two grids may well disagree. */
static bool is_near_tie(const surface *on, const waves w[2], const counts *found) {
  for (int k = 0; k < 2 * WAVES; k++) {
    waves nudged[2] = {w[0], w[1]};
    nudged[0].height[k / 2] += k % 2 ? NUDGE : -NUDGE;
    const counts other = count_all(on, nudged);
    if (differ(found, &other))
      return true;
  }
  return false;
}

static void check_turning(uint64_t seed) {
  uint64_t state = seed;
  const globe grids[2] = {random_globe(&state, 48), random_globe(&state, 44)};
  const surface on[2] = {globe_surface(&grids[0]), globe_surface(&grids[1])};
  const waves w[2] = {random_waves(&state), random_waves(&state)};
  waves turned[2] = {w[0], w[1]};
  for (int k = 0; k < 3; k++)
    turn(turned, k, 2 * M_PI * random_unit(&state));
  if (seed % 3 > 0)
    turn_onto_pole(&on[0], turned, seed % 3 == 1);
  const counts a = count_all(&on[0], w), b = count_all(&on[1], turned);
  compared++;
  if (a.undecided + b.undecided > 0) {
    left_out++;
  } else if (differ(&a, &b) && is_near_tie(&on[0], w, &a)) {
    near_ties++;
  } else if (differ(&a, &b)) {
    printf("seed %llu: turning changes the counts:", (unsigned long long)seed);
    for (size_t k = 0; k < COUNT(a.of); k++)
      printf(" %zu/%zu", a.of[k], b.of[k]);
    printf("\n");
    failures++;
  }
}

static void check_euler(uint64_t seed) {
  uint64_t state = ~seed;
  const globe layout = random_globe(&state, 10 + below(&state, 16));
  const surface on = globe_surface(&layout);
  mfa_fit_options options = mfa_fit_defaults();
  options.method = below(&state, 3) ? MFA_FIT_FAITHFUL : MFA_FIT_LEAST_SQUARES;
  options.smoothing = below(&state, 2) ? 3 * random_unit(&state) : 0;
  for (int a = 0; a < 2; a++) {
    options.degree[a] = 2 + (int)below(&state, 6);
    options.spans[a] = below(&state, 2) ? 3 + below(&state, 6) : 0;
  }
  mfa_field *f = fit_on(&on, rough, &seed, &options);
  const census found = count_criticals(f);
  if (found.undecided > 0 || found.kinds[0] - found.kinds[1] + found.kinds[2] != 2) {
    printf("seed %llu: %d minima, %d saddles and %d maxima, with %zu cells undecided\n",
           (unsigned long long)seed, found.kinds[0], found.kinds[1], found.kinds[2],
           found.undecided);
    failures++;
  }
  mfa_field_free(f);
}

int main(int argc, char **argv) {
  enum { ROUGH_FOR_EACH = 10 };
  const uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 12;
  const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
  for (uint64_t seed = first; seed < first + count; seed++) {
    check_turning(seed);
    for (uint64_t k = 0; k < ROUGH_FOR_EACH; k++)
      check_euler(ROUGH_FOR_EACH * seed + k);
  }
  printf("%zu turned fields, of which %zu have undecided cells and %zu a near tie; %zu rough ones; "
         "%zu failures\n",
         compared, left_out, near_ties, ROUGH_FOR_EACH * compared, failures);
  return failures > 0 || 4 * (left_out + near_ties) > compared + 3;
}
