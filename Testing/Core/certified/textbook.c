/* Textbook fields through the default fit. Prints their row of the table of evidence. */
#include "invariants.h"

#include <stdio.h>

#define PI 3.14159265358979323846
#define SQUARE(t) ((t) * (t))

static double gauss(double a, double b) { return exp(-a * a - b * b); }

static double well(double x, double y, const double form[3]) {
  return exp(form[0] * x * x + form[1] * x * y + form[2] * y * y);
}

FORMULA(peaks, 3 * SQUARE(1 - x) * gauss(x, y + 1) -
                   10 * (x / 5 - pow(x, 3) - pow(y, 5)) * gauss(x, y) - gauss(x + 1, y) / 3)
FORMULA(franke, 0.75 * gauss(4.5 * x - 1, 4.5 * y - 1) +
                    0.75 * exp(-SQUARE(9 * x + 1) / 49 - (9 * y + 1) / 10) +
                    0.5 * gauss(4.5 * x - 3.5, 4.5 * y - 1.5) - 0.2 * gauss(9 * x - 4, 9 * y - 7))
FORMULA(himmelblau, SQUARE(x *x + y - 11) + SQUARE(x + y * y - 7))
FORMULA(rosenbrock, SQUARE(1 - x) + 100 * SQUARE(y - x * x))
FORMULA(six_hump_camel, (4 - 2.1 * x * x + pow(x, 4) / 3) * x * x + x * y + (4 * y * y - 4) * y * y)
FORMULA(three_hump_camel, 2 * x * x - 1.05 * pow(x, 4) + pow(x, 6) / 6 + x * y + y * y)
FORMULA(branin, SQUARE(y - 5.1 / (4 * PI * PI) * x * x + 5 / PI * x - 6) +
                    10 * (1 - 1 / (8 * PI)) * cos(x) + 10)
FORMULA(rastrigin, 20 + x * x + y * y - 10 * cos(2 * PI * x) - 10 * cos(2 * PI * y))
FORMULA(styblinski_tang, (pow(x, 4) - 16 * x * x + 5 * x + pow(y, 4) - 16 * y * y + 5 * y) / 2)
FORMULA(booth, SQUARE(x + 2 * y - 7) + SQUARE(2 * x + y - 5))
FORMULA(mueller_brown, -200 * well(x - 1, y, (double[]){-1, 0, -10}) -
                           100 * well(x, y - 0.5, (double[]){-1, 0, -10}) -
                           170 * well(x + 0.5, y - 1.5, (double[]){-6.5, 11, -6.5}) +
                           15 * well(x + 1, y - 1, (double[]){0.7, 0.6, 0.7}))
FORMULA(taylor_green, sin(x) * sin(y))
FORMULA(egg_box, cos(x) + cos(y))
FORMULA(cats_eye, log(cosh(y) + 0.6 * cos(x)))
FORMULA(dipole, 1 / sqrt(SQUARE(x - 0.7) + y * y + 0.02) - 1 / sqrt(SQUARE(x + 0.7) + y * y + 0.02))
FORMULA(split_monkey_saddle, pow(x, 3) - 3 * x * y * y + 0.1 * x)
FORMULA(ackley,
        -20 * exp(-0.2 * hypot(x, y) / sqrt(2)) - exp((cos(2 * PI * x) + cos(2 * PI * y)) / 2))
FORMULA(thin_hill, gauss(2 * x, 6 * y))
FORMULA(round_hill, gauss(2 * x, 2 * y))
FORMULA(two_hills, gauss(6 * x - 1.8, 4 * y) + 0.7 * gauss(5 * x + 2, 5 * y - 1))

#define NAMED(f) #f, f
static const struct field {
  const char *name;
  formula f;
  double box[4];
  size_t samples;
  size_t minima, saddles,
      maxima; /* of the formula; none if the samples do not determine its ridges */
} FIELDS[] = {{NAMED(peaks), {-3, 3, -3, 3}, 49, 3, 3, 3},
              {NAMED(franke), {0, 1, 0, 1}, 65, 1, 2, 2},
              {NAMED(himmelblau), {-5, 5, -5, 5}, 64, 4, 4, 1},
              {NAMED(rosenbrock), {-2, 2, -1, 3}, 80, 1, 0, 0},
              {NAMED(six_hump_camel), {-2, 2, -1, 1}, 70, 6, 7, 2},
              {NAMED(three_hump_camel), {-2, 2, -2, 2}, 51, 3, 2, 0},
              {NAMED(branin), {-5, 10, 0, 15}, 60, 3, 2, 0},
              {NAMED(rastrigin), {-2.2, 2.2, -2.2, 2.2}, 61, 25, 40, 16},
              {NAMED(styblinski_tang), {-5, 5, -5, 5}, 50, 4, 4, 1},
              {NAMED(booth), {-10, 10, -10, 10}, 41, 1, 0, 0},
              {NAMED(mueller_brown), {-1.5, 1.1, -0.4, 2}, 80, 3, 2, 0},
              {NAMED(taylor_green), {-4, 4, -4, 4}, 65, 2, 9, 2},
              {NAMED(egg_box), {-4, 4, -4, 4}, 64, 4, 4, 1},
              {NAMED(cats_eye), {1, 12, -3, 3}, 60, 2, 1, 0},
              {NAMED(dipole), {-2, 2, -2, 2}, 80, 1, 0, 1},
              {NAMED(split_monkey_saddle), {-1, 1, -1, 1}, 50, 0, 2, 0},
              {NAMED(ackley), {-2.6, 2.6, -2.6, 2.6}, 81, 0, 0, 0},
              {NAMED(thin_hill), {-1, 1, -1, 1}, 51, 0, 0, 0},
              {NAMED(round_hill), {-1, 1, -1, 1}, 41, 0, 0, 0},
              {NAMED(two_hills), {-1, 1, -1, 1}, 51, 0, 0, 0}};

static size_t undecided_graphs, undecided_cells, doubtful_graphs, spans;

static void the_ridges_are_decided_or_a_warning_says_why_not(void **state) {
  const struct field *wanted = *state;
  mfa_field *f = fitted(wanted->f, wanted->box, wanted->samples, NULL, false);
  const subject s = {.feature = MFA_RIDGE_VALLEY, .f = f, .steps = 4};
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = s.steps;
  curves c = extract(s.feature, f, NULL, 0, &options);
  undecided_graphs += c.summary.undecided_cells > 0;
  undecided_cells += c.summary.undecided_cells;
  doubtful_graphs += strstr(c.warning, "not proved") != NULL;
  spans += mfa_field_spans(f, 0, NULL) * mfa_field_spans(f, 1, NULL);
  assert_null(find_wrong_class(&s, &c));
  if (wanted->minima + wanted->saddles + wanted->maxima > 0) {
    assert_string_equal(c.warning, "");
    assert_int_equal(count_type(&c, MFA_NODE_MINIMUM), wanted->minima);
    assert_int_equal(count_type(&c, MFA_NODE_SADDLE), wanted->saddles);
    assert_int_equal(count_type(&c, MFA_NODE_MAXIMUM), wanted->maxima);
  } else {
    assert_true(c.summary.undecided_cells == 0 || *c.warning);
  }
  curves_free(&c);
  mfa_field_free(f);
}

int main(void) {
  struct CMUnitTest tests[COUNT(FIELDS)];
  for (size_t k = 0; k < COUNT(FIELDS); k++)
    tests[k] = (struct CMUnitTest){FIELDS[k].name, the_ridges_are_decided_or_a_warning_says_why_not,
                                   NULL, NULL, (void *)&FIELDS[k]};
  const int failed = cmocka_run_group_tests(tests, NULL, NULL);
  printf("%zu graphs of which %zu have undecided cells; %zu such cells in %zu spans; %zu graphs "
         "have a "
         "class that is not proved\n",
         COUNT(FIELDS), undecided_graphs, undecided_cells, spans, doubtful_graphs);
  return failed;
}
