#include "base/numeric.h"
#include "fit/solve.h"

typedef struct block {
  size_t from[2], to[2];
} block;

/* The samples under a control point's basis function, less `margin` spans on each side. */
static block samples_under(const mfa_problem *problem, size_t n, size_t margin) {
  const size_t index[2] = {n % problem->design[0].axis.count, n / problem->design[0].axis.count};
  block b;
  for (int a = 0; a < 2; a++) {
    const mfa_design *design = &problem->design[a];
    const size_t p = (size_t)design->axis.degree, less = mfa_min_size(margin, (p - 1) / 2);
    const double *at = problem->layout->at[a], *knots = design->knots + index[a];
    b.from[a] = mfa_search(at, design->count, knots[less]);
    b.to[a] = mfa_min_size(mfa_search(at, design->count, knots[p + 1 - less]) + 2, design->count);
  }
  return b;
}

/* Whether any known sample in the block is, or with `equal` unset is not, at the level. */
static bool any_sample(const mfa_problem *problem, block b, double level, bool equal) {
  const mfa_survey *survey = problem->survey;
  const size_t width = problem->design[0].count;
  for (size_t j = b.from[1]; j < b.to[1]; j++)
    for (size_t k = j * width + b.from[0]; k < j * width + b.to[0]; k++)
      if ((survey->values[k] == level) == equal && (!survey->known || survey->known[k]))
        return true;
  return false;
}

/* `beyond` is the side of the level on which no sample lies: 1, -1, or 0 for neither. */
static bool flatten(const mfa_problem *problem, double level, int beyond, double *control) {
  const size_t size = problem->design[0].axis.count * problem->design[1].axis.count;
  bool found = false;
  for (size_t n = 0; n < size; n++) {
    /* A plateau's control values are near its level already, which spares most of the search. */
    if (fabs(control[n] - level) > (problem->survey->high - problem->survey->low) / 8)
      continue;
    const block core = samples_under(problem, n, MFA_MAX_DEGREE);
    if (!any_sample(problem, core, level, false) && any_sample(problem, core, level, true)) {
      control[n] = level;
      found = true;
    }
  }
  for (size_t n = 0; found && n < size; n++)
    if (beyond * (control[n] - level) > 0 &&
        any_sample(problem, samples_under(problem, n, 0), level, true))
      control[n] = level;
  return found;
}

bool mfa_flatten_plateaus(const mfa_problem *problem, double *control) {
  const mfa_survey *survey = problem->survey;
  bool changed = flatten(problem, survey->low, -1, control);
  changed |= flatten(problem, survey->high, 1, control);
  return (survey->low < 0 && survey->high > 0 && flatten(problem, 0, 0, control)) || changed;
}
