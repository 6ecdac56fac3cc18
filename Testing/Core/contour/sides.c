/* Contours of random grids agree with every sample.   sides [COUNT [FIRST_SEED]]
 *
 * The grids are 2D and 3D, even and uneven, with masks and seams. Their values are smooth, rough,
 * whole numbers or labels, and the level is often a tie. */
#include "sampled.h"

#include <stdio.h>

typedef enum kind { SMOOTH, ROUGH, WHOLE, LABELS, TWO_VALUED, TAILS, KINDS } kind;

typedef struct trial {
  uint64_t seed, state;
  kind kind;
  sampled g;
  double level;
  bool is_tie;
  int steps;
  level_set found;
} trial;

static struct {
  size_t failures;
  size_t sets, undecided, models, ties, spread, gathered;
} tally;

static void check(const trial *t, bool holds, const char *fault) {
  if (!holds)
    printf("seed %llu (%dD, kind %d): %s\n", (unsigned long long)t->seed, t->g.dimension, t->kind,
           fault);
  tally.failures += !holds;
}

static size_t below(trial *t, size_t count) {
  return (size_t)(random_unit(&t->state) * (double)count);
}

static double waves(const double *c, const size_t i[3]) {
  const double x = (double)i[0], y = (double)i[1], z = (double)i[2];
  return sin(c[0] * x + 2 * cos(c[1] * y) + c[4] * z) * cos(c[2] * y + sin(c[3] * x - c[5] * z));
}

static void fill(trial *t) {
  double rate[2][6];
  for (size_t k = 0; k < 12; k++)
    rate[k / 6][k % 6] = 0.1 + 0.8 * random_unit(&t->state);
  const double noise =
      t->kind == SMOOTH || t->kind == TAILS ? 0 : 2 * pow(random_unit(&t->state), 2);
  const size_t holes = below(t, 6);
  for (size_t n = 0, i[3]; n < t->g.total; n++) {
    sampled_index(&t->g, n, i);
    const double value = waves(rate[0], i) + noise * (2 * random_unit(&t->state) - 1);
    const bool missing = holes == 0 ? waves(rate[1], i) > 0.5 : holes == 1 && below(t, 8) == 0;
    t->g.values[n] = missing                 ? NAN
                     : t->kind == WHOLE      ? round(8 * value)
                     : t->kind == LABELS     ? fmin(floor(fabs(3 * value)), 3)
                     : t->kind == TWO_VALUED ? 255.0 * (value > 0.1)
                     : t->kind == TAILS      ? exp(10 * value)
                                             : value;
  }
}

static void make_trial(uint64_t seed, trial *t) {
  *t = (trial){.seed = seed, .state = seed, .kind = (kind)(seed / 2 % KINDS)};
  size_t count[3] = {1, 1, 1};
  const size_t long_axis = below(t, 4); /* which spans several tiles */
  for (size_t a = 0; a < 2 + seed % 2; a++)
    count[a] =
        2 + (seed % 2 ? below(t, a == long_axis ? 40 : 9) : below(t, a == long_axis ? 20 : 90));
  t->g = sampled_create(count[0], count[1], count[2]);
  const size_t spacing = below(t, 4);
  for (int a = 0; a < 3; a++)
    for (size_t k = 1; k < count[a]; k++)
      t->g.at[a][k] = spacing == 0   ? t->g.at[a][k - 1] + exp(3 * random_unit(&t->state))
                      : spacing == 1 ? 0.1 * (double)k
                                     : (double)k;
  if (t->g.dimension == 2 && below(t, 4) == 0)
    t->g.closure = (mfa_closure)(MFA_CLOSE_U + below(t, 3));
  fill(t);
  const double share = random_unit(&t->state);
  t->is_tie = t->kind >= WHOLE && t->kind <= TWO_VALUED && below(t, 3) > 0;
  t->level = t->kind == WHOLE        ? 10 * share - 5
             : t->kind == LABELS     ? 0.3 + 2.7 * share
             : t->kind == TWO_VALUED ? 70 + 184 * share
             : t->kind == TAILS      ? exp(16 * share - 8)
                                     : share - 0.5;
  const double unit = t->kind == TWO_VALUED ? 127.5 : 0.5;
  t->level = t->is_tie ? unit * round(t->level / unit) : t->level;
  t->steps = (int)below(t, 4) + (t->g.dimension == 3);
}

static void check_shape(const trial *t, const level_set *s) {
  tally.sets++;
  tally.undecided += s->undecided > 0;
  check(t, s->undecided == 0, "cells are undecided");
  if (t->g.dimension == 3) {
    const char *fault = mesh_fault(&s->m);
    check(t, !fault, fault);
  } else if (t->g.closure == MFA_CLOSE_AUTOMATIC) {
    assert_counts(&s->c, s->components, (size_t)s->other_count, 0);
  }
}

/* The number of points on the edge after each sample along each axis. A cube may keep a second
 * point in the same place. */
static size_t *count_on_edges(const trial *t) {
  const sampled *g = &t->g;
  size_t *crossings = calloc(3 * g->total, sizeof *crossings);
  double(*places)[4] = calloc(3 * g->total, sizeof *places);
  for (size_t p = 0; p < t->found.points; p++) {
    size_t sample = 0, between = 0, axis = 0;
    for (int a = g->dimension - 1; a >= 0; a--) {
      const double at = t->found.parameters[(size_t)g->dimension * p + (size_t)a];
      size_t k = 0;
      while (k + 1 < g->count[a] && g->at[a][k + 1] <= at)
        k++;
      if (g->at[a][k] != at)
        between++, axis = (size_t)a;
      sample = sample * g->count[a] + k;
    }
    const double place = t->found.parameters[(size_t)g->dimension * p + axis];
    const size_t edge = 3 * sample + axis;
    bool is_new = between == 1;
    for (size_t k = 0; is_new && k < crossings[edge]; k++)
      is_new = fabs(places[edge][k % 4] - place) > 1e-9 || g->dimension == 2;
    if (is_new)
      places[edge][crossings[edge]++ % 4] = place;
  }
  free(places);
  return crossings;
}

/* Along each line of known samples, the level set passes an odd number of times between two that
 * are on different sides of the level, and an even number between two that are on one side. */
static void check_sides(const trial *t) {
  const sampled *g = &t->g;
  size_t *crossings = count_on_edges(t), wrong = 0;
  for (size_t a = 0, step = 1; a < (size_t)g->dimension; step *= g->count[a++])
    for (size_t n = 0; n < g->total; n++) {
      if (isnan(g->values[n]) || g->values[n] == t->level)
        continue;
      size_t passed = 0, m = n;
      while (m / step % g->count[a] + 1 < g->count[a] && (m == n || g->values[m] == t->level))
        passed += crossings[3 * m + a], m += step;
      if (!isnan(g->values[m]) && g->values[m] != t->level)
        wrong += passed % 2 != ((g->values[n] > t->level) != (g->values[m] > t->level));
    }
  check(t, wrong == 0, "samples are on the wrong side");
  free(crossings);
}

static void check_counts(const trial *t, level_set other, const char *fault) {
  check_shape(t, &other);
  check(t, same_counts(&t->found, &other), fault);
  level_set_free(&other);
}

/* In 2D a plateau at the level may give its outline, which a level just below does not. */
static bool has_plateau(const trial *t) {
  const size_t *count = t->g.count;
  for (size_t n = 0; t->g.dimension == 2 && n < t->g.total; n++) {
    bool all = true;
    for (size_t k = 0; k < 9; k++)
      all &= t->g.values[(n / count[0] + k / 3) % count[1] * count[0] + (n + k % 3) % count[0]] ==
             t->level;
    if (all)
      return true;
  }
  return false;
}

/* Now and then another critical value lies just below a tie, and a nearer level is needed. */
static void check_tie(const trial *t) {
  tally.ties++;
  level_set below_tie = contour_sampled(&t->g, t->level - 1e-9, 1);
  if (!same_counts(&t->found, &below_tie)) {
    level_set_free(&below_tie);
    below_tie = contour_sampled(&t->g, t->level - 1e-12, 1);
  }
  check_counts(t, below_tie, "a level just below has other counts");
}

static void check_model(const trial *t) {
  mfa_model *model = sampled_model(&t->g);
  const mfa_net *net = mfa_model_net(model, 0);
  level_set theirs = contour_model(model, t->level);
  tally.models += theirs.undecided == 0;
  check(t, theirs.undecided > 0 || same_counts(&t->found, &theirs), "the model has other counts");
  level_set_free(&theirs);
  mfa_field *field = NULL;
  mfa_volume *volume = NULL;
  assert_ok(net->w.count ? mfa_volume_create(NULL, net, &volume, NULL)
                         : mfa_field_create(net, &field, NULL));
  double worst = 0, jet[MFA_JET_SIZE];
  for (size_t p = 0; p < t->found.points; p++) {
    const double *at = t->found.parameters + (size_t)t->g.dimension * p;
    if (field)
      mfa_field_evaluate(field, at[0], at[1], jet);
    worst =
        fmax(worst, fabs((field ? jet[MFA_F] : mfa_volume_evaluate(volume, at).value) - t->level));
  }
  check(t, worst <= 1e-12 * mfa_model_report(model, 0)->range, "a point is off the model's level");
  mfa_field_free(field);
  mfa_volume_free(volume);
  mfa_model_free(model);
}

static void check_threads_and_kernels(const trial *t) {
  static const int three = 3;
  const mfa_samples samples = sampled_samples(&t->g);
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = t->steps;
  options.runtime = threads(&three);
  options.isa =
      t->seed % 4 < 2 && mfa_isa_available(MFA_ISA_AVX2) ? MFA_ISA_AVX2 : MFA_ISA_PORTABLE;
  level_set other = contour_samples(&samples, &t->level, 1, &options);
  check(t, same_bits(&t->found, &other), "threads or kernels change the bits");
  level_set_free(&other);
}

typedef struct sharing {
  const trial *t;
  bool in_portions;
  size_t axis;
  mfa_status status[MOST_RANKS];
  level_set shares[MOST_RANKS];
} sharing;

/* A rank is shown only the samples that it needs, through strides. */
static void contour_share(const mfa_extract_options *with_team, void *data) {
  sharing *s = data;
  const sampled *g = &s->t->g;
  const size_t rank = (size_t)with_team->team.rank, size = (size_t)with_team->team.size;
  mfa_extent given = {.end = {g->count[0], g->count[1], g->count[2]}}, needed;
  given.first[s->axis] = g->count[s->axis] * rank / size;
  given.end[s->axis] = g->count[s->axis] * (rank + 1) / size;
  mfa_samples samples = sampled_samples(g);
  mfa_fit_options fit = mfa_fit_defaults();
  fit.method = MFA_FIT_INTERPOLATING;
  mfa_numbers held = {
      .stride = {8, 8 * (ptrdiff_t)g->count[0], 8 * (ptrdiff_t)(g->count[0] * g->count[1])}};
  mfa_interpolant *interpolant;
  if (s->in_portions) {
    assert_ok(mfa_portion_needs(&samples, &fit, &given, &needed, NULL));
    held.data = g->values + (needed.first[2] * g->count[1] + needed.first[1]) * g->count[0] +
                needed.first[0];
    samples.arrays = &held;
    assert_ok(mfa_interpolant_create_portion(&samples, &fit, &with_team->team, &given, &interpolant,
                                             NULL));
  } else {
    assert_ok(mfa_interpolant_create(&samples, &fit, &interpolant, NULL));
  }
  mfa_extract_options options = *with_team;
  options.steps_per_span = s->t->steps;
  mfa_level_set *set;
  s->status[rank] = mfa_interpolant_contour(interpolant, 0, &s->t->level, 1, &options, &set, NULL);
  if (s->status[rank] == MFA_OK)
    s->shares[rank] = level_set_take(set);
  mfa_interpolant_free(interpolant);
}

static void add_rows(rows *r, const level_set *s) {
  rows_add_curves(r, &s->c);
  rows_add_mesh(r, &s->m);
}

static void check_ranks(trial *t) {
  sharing s = {.t = t, .axis = below(t, (size_t)t->g.dimension)};
  s.in_portions = t->g.closure == MFA_CLOSE_AUTOMATIC && below(t, 4) > 0;
  const int size = 2 + (int)below(t, 3);
  run_as_team(size, contour_share, &s);
  rows serial = {0}, together = {0};
  add_rows(&serial, &t->found);
  for (int k = 0; k < size; k++) {
    check(t, s.status[k] == s.status[0], "the ranks differ on their status");
    check(t, s.status[k] != MFA_OK || same_counts(&t->found, &s.shares[k]),
          "a rank has other counts");
    add_rows(&together, &s.shares[k]);
    level_set_free(&s.shares[k]);
  }
  const bool gathers = s.status[0] == MFA_NEEDS_WHOLE && t->is_tie;
  ++*(gathers ? &tally.gathered : &tally.spread);
  check(t, gathers || rows_equal(&serial, &together), "the ranks' union is not the serial result");
  free(serial.at);
  free(together.at);
}

static void run_trial(uint64_t seed) {
  trial t;
  make_trial(seed, &t);
  t.found = contour_sampled(&t.g, t.level, t.steps);
  check_shape(&t, &t.found);
  check_sides(&t);
  check_counts(&t, contour_sampled(&t.g, t.level, t.steps == 1 ? 2 : 1),
               "the step changes the counts");
  sampled turned = sampled_turned(&t.g);
  check_counts(&t, contour_sampled(&turned, t.level, 1), "turning changes the counts");
  sampled_free(&turned);
  if (t.is_tie && !has_plateau(&t))
    check_tie(&t);
  if (!t.is_tie)
    check_model(&t);
  check_threads_and_kernels(&t);
  check_ranks(&t);
  level_set_free(&t.found);
  sampled_free(&t.g);
}

int main(int argc, char **argv) {
  const uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 100;
  const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
  for (uint64_t seed = first; seed < first + count; seed++)
    run_trial(seed);
  printf("%zu failures in %zu level sets, of which %zu are undecided; %zu compared with their "
         "models, %zu ties with a level just below, %zu on ranks (%zu more need the whole grid)\n",
         tally.failures, tally.sets, tally.undecided, tally.models, tally.ties, tally.spread,
         tally.gathered);
  return tally.failures > 0;
}
