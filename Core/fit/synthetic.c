/* The four synthetic models of the paper's supplement, with its domains and span counts. */
#include "base/array.h"
#include "base/error.h"
#include "base/numeric.h"
#include "mfa/fit.h"

#define SCHWEFEL_EDGE (10.5 * MFA_PI * 10.5 * MFA_PI)

static double sinc_term(double x) { return x == 0 ? 5 : sin(5 * x) / x; }
static double sinc(double x, double y) { return sinc_term(x) + sinc_term(y); }

static double schwefel(double x, double y) {
  return (2 * 418.9829 - x * sin(sqrt(fabs(x))) - y * sin(sqrt(fabs(y)))) / 2;
}

static double bump(double x, double y, double x_width, double y_width) {
  return exp(-x * x / x_width - y * y / y_width);
}

static double pair_f(double x, double y) { return 0.25 * bump(x - 0.5, y - 0.4, 0.02, 0.02); }
static double pair_g(double x, double y) {
  return 0.25 * (bump(x - 0.3, y - 0.2, 0.02, 0.02) + bump(x - 0.75, y - 0.25, 0.02, 0.0288));
}

static double mixture(double x, double y) {
  static const double centres[4][2] = {{-0.4, 0}, {0.5, 0}, {0, 0.77}, {0, 1.5}};
  double sum = 0.2 * bump(x, y - 0.5, 1 / 0.3, 1 / 0.3);
  for (int k = 0; k < 4; k++)
    sum += bump(x - centres[k][0], y - centres[k][1], 1.0 / 8, 1.0 / 4);
  return sum;
}

/* The paper does not give the sample counts; these are at least four to a span. */
static const struct recipe {
  double box[2][2];
  size_t samples[2], spans[2];
  double (*function[2])(double, double);
} RECIPES[] = {
    [MFA_SINC] = {{{-2 * MFA_PI, 2 * MFA_PI}, {-2 * MFA_PI, 2 * MFA_PI}},
                  {151, 151},
                  {27, 27},
                  {sinc}},
    [MFA_SCHWEFEL] = {{{-SCHWEFEL_EDGE, SCHWEFEL_EDGE}, {-SCHWEFEL_EDGE, SCHWEFEL_EDGE}},
                      {301, 301},
                      {71, 71},
                      {schwefel}},
    [MFA_GAUSSIAN_PAIR] = {{{0.1, 0.9}, {0, 0.6}}, {101, 101}, {17, 11}, {pair_f, pair_g}},
    [MFA_GAUSSIAN_MIXTURE] = {{{-1, 1}, {-0.8, 2.3}}, {201, 301}, {46, 71}, {mixture}}};

mfa_status mfa_fit_synthetic(mfa_synthetic which, mfa_model **model, mfa_error *error) {
  *model = NULL;
  if ((unsigned)which > MFA_GAUSSIAN_MIXTURE)
    return MFA_FAIL(error, MFA_INVALID, "there is no synthetic model %d", (int)which);
  const struct recipe *recipe = &RECIPES[which];
  const size_t *count = recipe->samples, total = count[0] * count[1];
  double *numbers = mfa_allocate(2 * total + count[0] + count[1], sizeof *numbers);
  if (!numbers)
    return MFA_NO_MEMORY(error);
  mfa_samples samples = mfa_samples_defaults();
  mfa_fit_options options = mfa_fit_defaults();
  double *next = numbers + 2 * total;
  for (int a = 0; a < 2; a++) {
    const double *range = recipe->box[a], last = (double)count[a] - 1;
    samples.count[a] = count[a];
    samples.at[a] = next;
    options.spans[a] = recipe->spans[a];
    for (size_t k = 0; k < count[a]; k++)
      *next++ = (range[0] * (last - (double)k) + range[1] * (double)k) / last;
  }
  samples.field_count = recipe->function[1] ? 2 : 1;
  samples.values = (const double *[]){numbers, numbers + total};
  next = numbers;
  for (size_t k = 0; k < samples.field_count; k++)
    for (size_t j = 0; j < count[1]; j++)
      for (size_t i = 0; i < count[0]; i++)
        *next++ = recipe->function[k](samples.at[0][i], samples.at[1][j]);
  const mfa_status status = mfa_fit(&samples, &options, model, error);
  free(numbers);
  return status;
}
