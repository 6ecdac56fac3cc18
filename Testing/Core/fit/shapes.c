/* The faithful fit keeps the shape of seeded random samples.   shapes COUNT [FIRST_SEED] */
#include "support.h"

#include <stdio.h>

enum { MOST = 40 };

static uint64_t first_seed, seed_count = 100;

typedef struct trial {
  uint64_t seed, state;
  size_t count[2];
  double at[2][MOST], values[MOST * MOST];
  mfa_fit_options options;
} trial;

static double draw(trial *t) { return random_unit(&t->state); }
static size_t pick(trial *t, size_t count) { return (size_t)(draw(t) * (double)count); }

/* Even, graded or wildly uneven lines, at any degree from `least`, and now and then smoothed. */
static void start(trial *t, uint64_t seed, int least) {
  *t = (trial){.seed = seed, .state = seed, .options = mfa_fit_defaults()};
  t->options.method = MFA_FIT_FAITHFUL;
  t->options.detect_fill = false;
  for (int a = 0; a < 2; a++) {
    t->options.degree[a] =
        pick(t, 2) ? 4 : least + (int)pick(t, (size_t)(MFA_MAX_DEGREE + 1 - least));
    t->count[a] = 8 + pick(t, MOST - 8);
    const size_t kind = pick(t, 4);
    for (size_t k = 1; k < t->count[a]; k++)
      t->at[a][k] = t->at[a][k - 1] + (kind == 0   ? pow(1.2, (double)k)
                                       : kind == 1 ? exp(3 * draw(t))
                                                   : 0.1);
  }
}

static mfa_field *fit(trial *t) {
  mfa_samples samples = mfa_samples_defaults();
  for (int a = 0; a < 2; a++) {
    samples.count[a] = t->count[a];
    samples.at[a] = t->at[a];
  }
  samples.field_count = 1;
  samples.values = (const double *[]){t->values};
  mfa_model *model;
  assert_ok(mfa_fit(&samples, &t->options, &model, NULL));
  return take_field(model);
}

/* Each sample is above those before it along both axes, by steps of many sizes. */
static void make_monotone(trial *t) {
  const size_t width = t->count[0], kind = pick(t, 4), flip = pick(t, 4);
  const double slant = draw(t), front = draw(t) * 30;
  double rising[MOST * MOST] = {0};
  for (size_t j = 0; j < t->count[1]; j++)
    for (size_t i = 0; i < width; i++) {
      const size_t n = j * width + i;
      const double before = fmax(i ? rising[n - 1] : 0, j ? rising[n - width] : 0);
      const double along = slant * (double)i + (1 - slant) * (double)j - front;
      rising[n] = kind == 0   ? before + draw(t) + 1e-3
                  : kind == 1 ? before + exp(12 * draw(t))
                  : kind == 2 ? before + (draw(t) < 0.03 ? 100 : 0.01)
                              : along * along * along + 50 * (along > 5) + 1e-3 * (double)(i + j);
      t->values[(flip / 2 ? t->count[1] - 1 - j : j) * width + (flip % 2 ? width - 1 - i : i)] =
          rising[n];
    }
}

static void monotone_samples_give_no_critical_point(void **state) {
  for (uint64_t seed = first_seed; seed < first_seed + seed_count; seed++) {
    trial t;
    start(&t, seed, 2);
    make_monotone(&t);
    mfa_field *field = fit(&t);
    mfa_critical_set *set;
    assert_ok(mfa_critical_points(field, NULL, &set, NULL));
    if (mfa_critical_summarise(set)->count + mfa_critical_summarise(set)->undecided_cells > 0)
      fail_msg("seed %llu has a critical point", (unsigned long long)seed);
    mfa_critical_free(set);
    mfa_field_free(field);
  }
}

/* Discs and bars of any width at a few heights, or noise or waves that are clipped at both ends. */
static void make_steps(trial *t) {
  const size_t kind = pick(t, 4), width = t->count[0], total = width * t->count[1];
  const double ku = draw(t), kv = draw(t), hole = pick(t, 3) ? 0 : 6 * draw(t);
  for (size_t shape = 0; kind < 2 && shape < 8; shape++) {
    const double x = MOST * draw(t), y = MOST * draw(t), size = 12 * pow(draw(t), 2),
                 slant = draw(t);
    const double height = kind ? draw(t) : (double)pick(t, 2);
    for (size_t j = 0; j < t->count[1]; j++)
      for (size_t i = 0; i < width; i++)
        if ((shape % 2 ? hypot((double)i - x, (double)j - y)
                       : fabs(slant * ((double)i - x) + (1 - slant) * ((double)j - y))) < size)
          t->values[j * width + i] = height;
  }
  for (size_t n = 0; n < total; n++) {
    const size_t row = n / width;
    const double x = (double)(n % width), y = (double)row;
    if (kind >= 2)
      t->values[n] =
          fmin(fmax(kind == 2 ? 2 * draw(t) - 0.5 : 0.5 + sin(ku * x) * cos(kv * y + x / 9), 0), 1);
    if (kind >= 2 && x < 6 && y < 3) /* so that there is a plateau at each end */
      t->values[n] = x < 3;
    if (hypot(x - 14, y - 12) < hole)
      t->values[n] = NAN;
  }
}

static void no_step_or_plateau_gives_a_value_outside_the_range(void **state) {
  for (uint64_t seed = first_seed; seed < first_seed + seed_count; seed++) {
    trial t;
    start(&t, seed, 1);
    make_steps(&t);
    t.options.smoothing = pick(&t, 3) ? 0 : 4 * draw(&t);
    double low = INFINITY, high = -INFINITY, range[2];
    for (size_t n = 0; n < t.count[0] * t.count[1]; n++)
      low = fmin(low, t.values[n]), high = fmax(high, t.values[n]);
    mfa_field *field = fit(&t);
    assert_true(mfa_field_range(field, range));
    if (range[0] < low - 1e-14 || range[1] > high + 1e-14)
      fail_msg("seed %llu passes its samples by %g", (unsigned long long)seed,
               fmax(low - range[0], range[1] - high));
    mfa_field_free(field);
  }
}

int main(int argc, char **argv) {
  seed_count = argc > 1 ? strtoull(argv[1], NULL, 10) : seed_count;
  first_seed = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(monotone_samples_give_no_critical_point),
      cmocka_unit_test(no_step_or_plateau_gives_a_value_outside_the_range)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
