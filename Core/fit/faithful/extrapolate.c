/* Extrapolated values are added a layer at a time. Each continues the lines of samples that reach
 * it: by a polynomial if they are smooth, as a tail if they are one, and else by their gentler
 * slope, which is 0 at a step. */
#include "fit/faithful/extrapolate.h"

#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/faithful/tail.h"
#include "fit/shared/notes.h"

/* The error of a continuation, over the change of the samples nearest to it. */
#define FULL_TRUST 0.15
#define NO_TRUST 0.4
/* To leave the samples' range, the error must be this much smaller still. */
#define STRICT 0.2
/* A polynomial is judged by the two terms that would follow it. */
enum { SPARE_TERMS = 2, LEAST_DEGREE = 4, MAX_TERMS = MFA_MAX_DEGREE + SPARE_TERMS + 1 };
enum { BATCH = 1024 };
enum { FILLED = 1, QUEUED = 2 };

typedef MFA_ARRAY(size_t) nodes;

typedef struct estimate {
  double value, error;
} estimate;

typedef struct filling {
  const mfa_gaps *gaps;
  const mfa_layout *grid;
  uint8_t *state;
  double *error; /* of each extrapolated value; later layers inherit it */
  nodes layer, next;
  MFA_ARRAY(estimate) found;
  mfa_notes notes; /* each rank makes its own extrapolated values, and hears of those around */
  bool near;       /* enough to the known samples to have any effect on their spans */
} filling;

/* The node `steps` away in one of six directions, or SIZE_MAX outside the grid. */
static size_t neighbour(const mfa_layout *grid, const size_t index[3], int way, size_t steps) {
  const int a = way / 2;
  size_t to[3] = {index[0], index[1], index[2]};
  to[a] = way % 2 ? to[a] + steps : to[a] - steps;
  return to[a] < grid->count[a] ? mfa_join_index(to, grid->count) : SIZE_MAX;
}

/* The samples on one side of an extrapolated value, nearest first. It is at 0, and the nearest
 * at 1. */
typedef struct line {
  size_t count;
  double at[MAX_TERMS], f[MAX_TERMS];
} line;

static line read_line(const filling *f, const size_t index[3], int way) {
  const size_t degree = (size_t)f->gaps->design[way / 2].axis.degree;
  const double *at = f->grid->at[way / 2] + index[way / 2];
  const ptrdiff_t step = way % 2 ? 1 : -1;
  line l = {0};
  for (; l.count <= mfa_max_size(degree, LEAST_DEGREE) + SPARE_TERMS; l.count++) {
    const size_t node = neighbour(f->grid, index, way, l.count + 1);
    if (node == SIZE_MAX || f->state[node] != FILLED)
      break;
    l.at[l.count] = (at[step * (ptrdiff_t)(l.count + 1)] - at[0]) / (at[step] - at[0]);
    l.f[l.count] = f->gaps->samples[node];
  }
  return l;
}

/* By the degree whose next terms in Newton's form are smallest. *change is that of the samples. */
static estimate by_polynomial(line l, double *change) {
  double *term = l.f;
  for (size_t r = 1; r < l.count; r++)
    for (size_t k = l.count - 1; k >= r; k--)
      term[k] = (term[k - 1] - term[k]) * l.at[r - 1] / (l.at[k] - l.at[k - r]);
  *change = mfa_max(fabs(term[1]), mfa_max(fabs(term[2]), fabs(term[3])));
  estimate best = {0, INFINITY};
  double sum = term[0];
  for (size_t degree = 1; degree + SPARE_TERMS < l.count; degree++) {
    sum += term[degree];
    const double error = mfa_max(fabs(term[degree + 1]), fabs(term[degree + 2]));
    best = error <= best.error ? (estimate){sum, error} : best;
  }
  return best;
}

static double by_gentler_slope(const line *l, mfa_limits range) {
  const double *f = l->f, *at = l->at;
  const double slope =
      l->count < 3 ? 0
                   : mfa_minmod((f[0] - f[1]) / (at[1] - at[0]), (f[1] - f[2]) / (at[2] - at[1]));
  return mfa_clamp(f[0] + slope, mfa_min(f[0], range.low), mfa_max(f[0], range.high));
}

static estimate continue_line(const filling *f, const size_t index[3], int way) {
  const mfa_limits range = f->gaps->range;
  const line l = read_line(f, index, way);
  const double inherited = f->error[neighbour(f->grid, index, way, 1)];
  double change, value = by_gentler_slope(&l, range);
  const estimate smooth = by_polynomial(l, &change);
  const double doubt = smooth.error + inherited;
  if (change > 0 && doubt < NO_TRUST * change) {
    const double within =
        mfa_clamp(smooth.value, mfa_min(value, range.low), mfa_max(value, range.high));
    value +=
        mfa_trust(doubt, change, FULL_TRUST, NO_TRUST) * (within - value) +
        mfa_trust(doubt, change, STRICT * FULL_TRUST, STRICT * NO_TRUST) * (smooth.value - within);
  }
  /* A line that is too short to judge counts only if there is no other. */
  double error = mfa_min(smooth.error, range.high - range.low + change);
  mfa_tail tail = l.count >= MFA_TAIL_SAMPLES ? mfa_tail_of(l.at, l.f) : (mfa_tail){0};
  if (tail.weight > 0) {
    value += tail.weight * (mfa_tail_next(&tail, 0) - value);
    error += tail.weight * (tail.error - error);
  }
  return (estimate){value, error + inherited};
}

static estimate extrapolate_one(const filling *f, size_t node) {
  size_t index[3];
  mfa_split_index(node, f->grid->count, index);
  estimate lines[6] = {{0}};
  size_t count = 0, best = 0;
  for (int way = 0; way < 2 * mfa_layout_dimension(f->grid); way++) {
    const size_t from = neighbour(f->grid, index, way, 1);
    if (from == SIZE_MAX || f->state[from] != FILLED)
      continue;
    lines[count] = f->near ? continue_line(f, index, way) : (estimate){f->gaps->samples[from], 0};
    best = lines[count].error < lines[best].error ? count : best;
    count++;
  }
  double shift = 0, total = 0;
  for (size_t k = 0; k < count; k++) {
    const double weight =
        lines[k].error > lines[best].error ? mfa_square(lines[best].error / lines[k].error) : 1;
    shift += weight * (lines[k].value - lines[best].value);
    total += weight;
  }
  const mfa_limits allowed = f->near ? f->gaps->limits : f->gaps->range;
  return (estimate){mfa_clamp(lines[best].value + shift / total, allowed.low, allowed.high),
                    lines[best].error};
}

static mfa_status make_batch(void *data, size_t batch) {
  const filling *f = data;
  for (size_t k = batch * BATCH; k < mfa_min_size((batch + 1) * BATCH, f->layer.count); k++)
    f->found.at[k] = extrapolate_one(f, f->layer.at[k]);
  return MFA_OK;
}

static bool queue_around(filling *f, const size_t index[3]) {
  for (int way = 0; way < 2 * mfa_layout_dimension(f->grid); way++) {
    const size_t node = neighbour(f->grid, index, way, 1);
    if (node == SIZE_MAX || f->state[node])
      continue;
    size_t there[3] = {index[0], index[1], index[2]};
    there[way / 2] = way % 2 ? there[way / 2] + 1 : there[way / 2] - 1;
    if (!mfa_layout_owns(f->grid, there))
      continue;
    f->state[node] = QUEUED;
    if (!MFA_PUSH(f->next, node))
      return false;
  }
  return true;
}

static bool settle(filling *f, const mfa_note *extrapolated) {
  const size_t node = mfa_join_index(extrapolated->index, f->grid->count);
  f->gaps->samples[node] = extrapolated->value[0];
  f->error[node] = extrapolated->value[1];
  f->state[node] = FILLED;
  return queue_around(f, extrapolated->index);
}

static mfa_status add_layer(filling *f, mfa_error *error) {
  const nodes spent = {f->layer.at, 0, f->layer.capacity};
  f->layer = f->next;
  f->next = spent;
  if (!MFA_RESERVE(f->found, f->layer.count))
    return MFA_NO_MEMORY(error);
  MFA_TRY(mfa_run(f->gaps->runtime, (f->layer.count + BATCH - 1) / BATCH, make_batch, f,
                  f->gaps->progress, f->gaps->progress, error));
  bool ok = true;
  f->notes.count = 0;
  for (size_t k = 0; ok && k < f->layer.count; k++) {
    mfa_note extrapolated = {.value = {f->found.at[k].value, f->found.at[k].error}};
    mfa_split_index(f->layer.at[k], f->grid->count, extrapolated.index);
    ok = settle(f, &extrapolated) && mfa_notes_add(&f->notes, f->grid, extrapolated);
  }
  ok = ok && mfa_notes_trade(&f->notes, f->grid, f->grid->count);
  for (size_t k = 0; ok && k < f->notes.count; k++)
    ok = settle(f, &f->notes.at[k]);
  return ok ? MFA_OK : MFA_NO_MEMORY(error);
}

static mfa_status fill(filling *f, mfa_error *error) {
  if (!(f->state = mfa_duplicate(f->gaps->known, f->grid->total, 1)) ||
      !MFA_NEW_ZEROED(f->error, f->grid->total))
    return MFA_NO_MEMORY(error);
  const size_t *count = f->grid->count;
  for (size_t row = 0, n = 0; row < count[1] * count[2]; row++)
    for (size_t index[3] = {0, row % count[1], row / count[1]}; index[0] < count[0];
         index[0]++, n++)
      if (f->state[n] == FILLED && !queue_around(f, index))
        return MFA_NO_MEMORY(error);
  /* A span's control points and their stencils reach this far along all axes together. */
  size_t reach = 0;
  for (int a = 0; a < 3; a++)
    reach = mfa_max_size(
        reach, (size_t)(mfa_layout_dimension(f->grid) * (f->gaps->design[a].axis.degree + 1)));
  for (size_t layer = 0;; layer++) {
    bool more = f->next.count > 0;
    if (!mfa_halo_any(f->grid->whole.halo, &more))
      return MFA_NO_MEMORY(error);
    if (!more)
      return MFA_OK;
    f->near = layer < reach;
    MFA_TRY(add_layer(f, error));
  }
}

mfa_status mfa_extrapolate(const mfa_gaps *gaps, mfa_error *error) {
  filling f = {.gaps = gaps, .grid = gaps->grid};
  const mfa_status status = fill(&f, error);
  free(f.state);
  free(f.error);
  free(f.layer.at);
  free(f.next.at);
  free(f.found.at);
  free(f.notes.at);
  return status;
}
